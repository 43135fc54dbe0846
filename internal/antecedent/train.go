package antecedent

import (
	"math"
	"path"
	"slices"

	"github.com/arcmill/arcmill/internal/gaps"
	"github.com/arcmill/arcmill/internal/treebank"
	"github.com/arcmill/arcmill/sentence"
)

var (
	epochs               = 6
	learningRate float32 = 0.08
	// featureDropout is the share of features hidden at each step, so that no one of them has to carry a decision.
	featureDropout float32 = 0.2
)

// example is a choice and the options that are right.
type example struct {
	choice
	right  uint32 // a bit for each option
	weight float32
}

// Train learns from Penn sentences. parsed[i] is the parser's analysis of the words of gold[i].
// Sentences without antecedents, such as those with derived traces, are skipped.
func Train(parsed []*sentence.Sentence, gold []*treebank.Sentence, seed uint64) *Model {
	var (
		t       teacher
		weights = corpusWeights(gold)
	)
	for i, g := range gold {
		if g.HasTraces && g.TraceTypes == nil && len(g.Tokens) == len(parsed[i].Tokens) && len(g.Traces) > 0 {
			t.weight = weights[corpusOf(g)]
			t.addSentence(parsed[i], g.Traces)
		}
	}
	return &Model{weights: fit(t.examples, seed), universal: isUniversal(parsed)}
}

func corpusOf(s *treebank.Sentence) string { return path.Dir(s.Source) }

// corpusWeights keeps a large folder of trees from drowning out a small one.
func corpusWeights(gold []*treebank.Sentence) map[string]float32 {
	sizes, largest := map[string]int{}, 1
	for _, s := range gold {
		sizes[corpusOf(s)] += len(s.Traces)
		largest = max(largest, sizes[corpusOf(s)])
	}
	weights := map[string]float32{}
	for corpus, size := range sizes {
		weights[corpus] = float32(min(math.Sqrt(float64(largest)/float64(max(size, 1))), 3))
	}
	return weights
}

// isUniversal reports whether most labels are UD's.
func isUniversal(parsed []*sentence.Sentence) bool {
	balance := 0
	for _, s := range parsed {
		for i := range s.Tokens {
			if gaps.RelOf(s.Tokens[i].Deprel) != gaps.OtherRel {
				balance++
			} else {
				balance--
			}
		}
	}
	return balance > 0
}

// teacher turns sentences into examples. It takes the gold traces, since the tagger's are too good here to learn from.
type teacher struct {
	view
	weight   float32
	examples []example
}

func (t *teacher) addSentence(parsed *sentence.Sentence, traces []sentence.Trace) {
	traces = slices.Clone(traces)
	slices.SortStableFunc(traces, func(a, b sentence.Trace) int { return int(a.Position - b.Position) })
	t.load(parsed, traces)
	t.hashWords()
	t.findGovernors()
	for i := range t.gaps {
		if !t.gaps[i].bindable() {
			continue
		}
		t.findCandidates(i)
		right, word := t.rightCandidates(traces, i)
		t.addExample(t.describeCandidates(i), right)
		if word != 0 {
			t.addEdge(&t.gaps[i], word, -1, *traces[i].AntecedentStart+1)
			t.addEdge(&t.gaps[i], word, 1, *traces[i].AntecedentEnd)
		}
	}
}

// rightCandidates returns the candidates that lead to the antecedent of trace i, and the word among them that heads most of it.
func (t *teacher) rightCandidates(traces []sentence.Trace, i int) (right uint32, head int32) {
	if traces[i].AntecedentStart == nil || traces[i].AntecedentEnd == nil {
		return 1, 0
	}
	start, end := *traces[i].AntecedentStart, *traces[i].AntecedentEnd
	headRank, leastError := 0, int32(math.MaxInt32)
	for rank, c := range t.candidates {
		if c.gap != 0 {
			if otherStart, otherEnd := spanOrPlace(&traces[c.gap-1]); otherStart == start && otherEnd == end {
				right |= 1 << rank
			}
		} else if start < c.word && c.word <= end {
			left, last := t.ownEdges(&t.gaps[i], c.word)
			if e := max(left-1-start, start-left+1) + max(last-end, end-last); e < leastError {
				head, headRank, leastError = c.word, rank, e
			}
		}
	}
	if head != 0 {
		right |= 1 << headRank
	}
	return right, head
}

func spanOrPlace(t *sentence.Trace) (start, end int32) {
	if t.AntecedentStart == nil || t.AntecedentEnd == nil {
		return t.Position, t.Position
	}
	return *t.AntecedentStart, *t.AntecedentEnd
}

func (t *teacher) addEdge(g *gap, word, step, want int32) {
	c := t.describeEdges(g, word, step)
	if i := slices.Index(t.edges, want); i >= 0 {
		t.addExample(c, 1<<i)
	}
}

func (t *teacher) addExample(c *choice, right uint32) {
	if right != 0 && len(c.ends) > 1 {
		t.examples = append(t.examples, example{choice{features: slices.Clone(c.features), ends: slices.Clone(c.ends)}, right, t.weight})
	}
}
