package antecedent

import (
	"math"
	"slices"

	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/sentence"
)

// Example is a decision and the options that are right.
type Example struct {
	Choice
	// Right has a bit for each option.
	Right uint32
}

// teacher turns a sentence into examples.
type teacher struct {
	*Resolver
	examples []Example
	// heldOut keeps to the decisions that resolving would really take.
	heldOut bool
}

// Examples returns the decisions that a parsed sentence calls for, with the answers that its gold traces give.
// The model needs no weights yet.
func (r *Resolver) Examples(parsed *sentence.Sentence, gold []sentence.Trace, guesses []Guess, convention Convention) []Example {
	t := teacher{Resolver: r}
	r.load(parsed, gold, guesses)
	r.convention = convention
	t.addExample(r.describeStyle(), 1<<r.style())
	t.addSentence(gold)
	return t.examples
}

// HeldOutExamples is Examples for a sentence whose style the model's weights have to guess.
func (r *Resolver) HeldOutExamples(parsed *sentence.Sentence, gold []sentence.Trace, guesses []Guess) []Example {
	t := teacher{Resolver: r, heldOut: true}
	r.load(parsed, gold, guesses)
	r.convention = Convention(flag(r.model.ParseScore(r.describeStyle(), secondStyle) > 0))
	t.addSentence(gold)
	return t.examples
}

// addSentence adds the decisions of the loaded sentence, whose gaps are its gold traces.
func (t *teacher) addSentence(traces []sentence.Trace) {
	traces = slices.Clone(traces)
	slices.SortStableFunc(traces, func(a, b sentence.Trace) int { return int(a.Position - b.Position) })
	if t.model.universal {
		t.addReview(traces)
	}
	t.findGovernors()
	for i := range t.gaps {
		if !t.gaps[i].bindable() {
			continue
		}
		if t.convention == Sparing && t.isLooselyControlled(&t.gaps[i]) {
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
		if s := &t.sites[i]; t.countGaps(s.kind, s.position) >= s.nth-1 && (!t.heldOut || t.isWorthAsking(s)) {
			t.addExample(t.describeSite(s), 1<<flag(t.countGaps(s.kind, s.position) >= s.nth))
		}
	}
	t.addSharing()
	t.findOperators()
	for i := range t.operators {
		t.findLandings(&t.operators[i])
		t.addExample(t.describeLandings(&t.operators[i]), t.rightLandings(&t.operators[i], traces))
	}
}

func (t *teacher) addSharing() {
	for w := int32(2); w < t.Len(); w++ {
		first := t.firstGapBefore(w)
		if first == 0 || t.heldOut && !t.mayShare(first, w) {
			continue
		}
		c, right := t.describeSharing(first, w), uint32(1)
		if t.countGaps(tracetype.RightNode, first) > 0 {
			right = 0
			if second := slices.IndexFunc(t.edges, func(p int32) bool { return p > 0 && t.countGaps(tracetype.RightNode, p) > 0 }); second > 0 {
				right = 1 << second
			}
		}
		t.addExample(c, right)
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

func (t *teacher) addExample(c *Choice, right uint32) {
	if right != 0 && len(c.Ends) > 1 {
		kept := Choice{Features: slices.Clone(c.Features), Ends: slices.Clone(c.Ends), Tagger: slices.Clone(c.Tagger), Blend: c.Blend}
		t.examples = append(t.examples, Example{kept, right})
	}
}
