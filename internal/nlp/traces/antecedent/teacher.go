package antecedent

import (
	"math"
	"slices"

	"github.com/arcmill/arcmill/sentence"
)

// example is a choice and the options that are right.
type example struct {
	choice
	right  uint32 // a bit for each option
	weight float32
}

// teacher turns sentences into examples.
type teacher struct {
	view
	reviews  bool
	weight   float32
	examples []example
}

// addSentence adds the decisions of the loaded sentence, whose gaps are its gold traces.
func (t *teacher) addSentence(traces []sentence.Trace) {
	traces = slices.Clone(traces)
	slices.SortStableFunc(traces, func(a, b sentence.Trace) int { return int(a.Position - b.Position) })
	if t.reviews {
		t.addReview(traces)
	}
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

func (t *teacher) addReview(traces []sentence.Trace) {
	t.findSites()
	for i := range t.sites {
		if s := &t.sites[i]; t.countGaps(s.kind, s.position) >= s.nth-1 {
			t.addExample(t.describeSite(s), 1<<flag(t.countGaps(s.kind, s.position) >= s.nth))
		}
	}
	t.findOperators()
	for i := range t.operators {
		t.findLandings(&t.operators[i])
		t.addExample(t.describeLandings(&t.operators[i]), t.rightLandings(&t.operators[i], traces))
	}
}

// rightLandings returns the landings that are traces of the operator. If it has a trace that is not among them, none is right.
func (t *teacher) rightLandings(o *operator, traces []sentence.Trace) uint32 {
	right := uint32(1)
	for i := range traces {
		start, end := spanOrPlace(&traces[i])
		binds := start < o.word && o.word <= end || o.word == 0 && start == o.position && end == start
		if !binds || traces[i].AntecedentStart == nil || familyOf(traces[i].Type) != moved {
			continue
		}
		right &^= 1
		if at := slices.IndexFunc(t.landings, func(l landing) bool { return l.kind == traces[i].Type && l.position == traces[i].Position }); at > 0 {
			right |= 1 << at
		}
	}
	return right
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
		kept := choice{features: slices.Clone(c.features), ends: slices.Clone(c.ends), tagger: slices.Clone(c.tagger), blend: c.blend}
		t.examples = append(t.examples, example{kept, right, t.weight})
	}
}
