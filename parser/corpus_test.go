package parser_test

import (
	"testing"

	"github.com/arcmill/arcmill/internal/learn/metric"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/testkit/corpora"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/sentence"
)

func read(t testing.TB, name string) []*sentence.Sentence {
	t.Helper()
	sentences, err := treebank.Read(corpora.Path(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return treebank.Rows(sentences)
}

func learn(t testing.TB, name string) *parser.Scheme {
	t.Helper()
	scheme, err := parser.Learn(read(t, name), parser.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return scheme
}

func TestASchemeKeepsNearlyAllOfUnseenGraphs(t *testing.T) {
	for _, corpus := range []string{"en-ewt", "da-ddt"} {
		scheme, gold := learn(t, corpus+"/train.conllu"), read(t, corpus+"/dev.conllu")
		var restored []*sentence.Sentence
		for _, s := range gold {
			restored = append(restored, new(scheme.RoundTrip(s)))
		}
		kept := metric.Graph(gold, restored)
		t.Logf("%s: labelled F %.2f, beyond the tree %.2f", corpus, kept.Labelled.F(), kept.BeyondTree.F())
		if kept.Labelled.F() < 99.5 || kept.BeyondTree.F() < 97 {
			t.Errorf("%s lost too much", corpus)
		}
	}
}

// replayer scores the oracle's moves highest, and costs almost nothing.
type replayer struct {
	stride int
	moves  [][]int
	next   []int
}

func (r *replayer) Score(states []*parser.State, scores []float32) {
	clear(scores)
	var f parser.Features
	for i, s := range states {
		s.Features(&f)
		scores[i*r.stride+r.moves[s.Sentence][r.next[s.Sentence]]] = 12
		r.next[s.Sentence]++
	}
}

// BenchmarkGreedy measures search and detransform without a learner.
func BenchmarkGreedy(b *testing.B) {
	scheme, gold := learn(b, "en-ewt/dev.conllu"), read(b, "en-ewt/dev.conllu")[:256]
	scorer, words := &replayer{scheme.Stride(), make([][]int, len(gold)), make([]int, len(gold))}, 0
	for i, s := range gold {
		words += len(s.Tokens)
		scheme.Derive(s, func(_ *parser.State, move int) { scorer.moves[i] = append(scorer.moves[i], move) })
	}
	p, err := scheme.NewParser(parser.Search{})
	if err != nil {
		b.Fatal(err)
	}
	b.ReportAllocs()
	for b.Loop() {
		clear(scorer.next)
		p.Parse(scorer, gold)
		for i, s := range gold {
			p.Detransform(i, s)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*words), "ns/word")
	b.ReportMetric(float64(words), "words/op")
}
