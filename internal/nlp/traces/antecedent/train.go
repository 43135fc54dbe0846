package antecedent

import (
	"maps"
	"math"
	"path"
	"slices"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/traces/gaps"
	"github.com/arcmill/arcmill/sentence"
)

// mostWeight bounds how much more a sentence of a small corpus counts.
const mostWeight = 3

// Sample is a Penn sentence with the model's analysis of its words, up to but without this package.
type Sample struct {
	Gold    *treebank.Sentence
	Parsed  *sentence.Sentence
	Guesses []Guess
}

// Train learns from the sentences that the tagger was trained on, and weighs the tagger on held-out ones, if there are any.
func Train(seen, heldOut []Sample, seed uint64) *Model {
	m := &Model{universal: isUniversal(seen)}
	sizes := corpusSizes(seen)
	largest := slices.MaxFunc(append(slices.Sorted(maps.Keys(sizes)), ""), func(a, b string) int { return sizes[a] - sizes[b] })
	t := teacher{reviews: m.universal}
	for _, s := range seen {
		corpus := corpusOf(s.Gold)
		t.style = int(flag(corpus == largest))
		// The square root keeps a large folder of trees from drowning out a small one.
		t.weight = float32(min(math.Sqrt(float64(sizes[largest])/float64(sizes[corpus])), mostWeight))
		t.load(s.Parsed, s.Gold.Traces, s.Guesses)
		t.hashWords()
		t.addExample(t.describeStyle(), 1<<t.style)
		t.addSentence(s.Gold.Traces)
	}
	m.weights = fit(t.examples, seed)

	t.examples, t.weight = nil, 1
	for _, s := range heldOut {
		t.load(s.Parsed, s.Gold.Traces, s.Guesses)
		t.hashWords()
		t.style = int(flag(m.parseScore(t.describeStyle(), likeLargest) > 0))
		t.addSentence(s.Gold.Traces)
	}
	m.calibrate(t.examples)
	return m
}

func corpusOf(s *treebank.Sentence) string { return path.Dir(s.Source) }

func corpusSizes(samples []Sample) map[string]int {
	sizes := map[string]int{}
	for _, s := range samples {
		sizes[corpusOf(s.Gold)] += len(s.Gold.Tokens)
	}
	return sizes
}

// isUniversal reports whether most labels are UD's.
func isUniversal(samples []Sample) bool {
	balance := 0
	for _, s := range samples {
		for _, t := range s.Parsed.Tokens {
			if gaps.RelOf(t.Deprel) != gaps.OtherRel {
				balance++
			} else {
				balance--
			}
		}
	}
	return balance > 0
}
