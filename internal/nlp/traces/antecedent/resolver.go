package antecedent

import (
	"cmp"
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/sentence"
)

// Resolver holds one worker's scratch memory.
type Resolver struct {
	model *Model
	view
	scores []float32
}

// NewResolver returns a resolver for one goroutine.
func (m *Model) NewResolver() *Resolver { return &Resolver{model: m} }

// Resolve takes a parsed sentence whose traces have a type and a position, and the tagger's guesses in any order.
// It corrects the traces where the parse shows the tagger wrong, fills in the rest of each, and appends an arc for
// each link that the graph lacks.
func (r *Resolver) Resolve(s *sentence.Sentence, guesses []Guess) { r.resolve(s, guesses, false) }

// ResolveGiven is Resolve for traces that are known to be right.
func (r *Resolver) ResolveGiven(s *sentence.Sentence) { r.resolve(s, nil, true) }

func (r *Resolver) resolve(s *sentence.Sentence, guesses []Guess, given bool) {
	if len(s.Tokens) == 0 {
		return
	}
	r.load(s, s.Traces, guesses)
	r.style = kernel.ArgMax(r.decide(r.describeStyle()))
	if r.model.universal && !given {
		r.review()
	}
	r.findGovernors()
	for i := range r.gaps {
		if g := &r.gaps[i]; g.family == quoted && r.model.universal {
			r.bindQuotation(g)
		} else if g.bindable() && (!given || g.kind != tracetype.FreeNP) {
			r.bind(i, given || g.family != controlled)
		}
	}
	r.write(r.model.universal)
	r.Sentence = nil
}

func (v *view) load(s *sentence.Sentence, traces []sentence.Trace, guesses []Guess) {
	v.Reset(s)
	v.hashWords()
	v.gaps = v.gaps[:0]
	for _, t := range traces {
		v.gaps = append(v.gaps, newGap(t.Type, min(max(t.Position, 0), v.Len())))
	}
	slices.SortStableFunc(v.gaps, func(a, b gap) int { return cmp.Compare(a.position, b.position) })
	v.guesses = append(v.guesses[:0], guesses...)
	slices.SortStableFunc(v.guesses, func(a, b Guess) int { return cmp.Compare(a.Position, b.Position) })
}

// decide returns the probabilities of a choice's options.
func (r *Resolver) decide(c *Choice) []float32 {
	r.scores = r.model.Score(c, r.scores)
	Softmax(r.scores)
	return r.scores
}

// bind chooses what binds gap i. Unless it must be bound, that may be nothing.
func (r *Resolver) bind(i int, must bool) {
	g := &r.gaps[i]
	if r.findCandidates(i); len(r.candidates) == 1 {
		return
	}
	probabilities := r.decide(r.describeCandidates(i))
	if !must && probabilities[0] > 0.5 {
		g.confidence = probabilities[0]
		return
	}
	best := 1 + kernel.ArgMax(probabilities[1:])
	g.binder, g.confidence = r.candidates[best], probabilities[best]
	if word := g.binder.word; word != 0 {
		g.start, g.end = r.chooseEdge(g, word, -1), r.chooseEdge(g, word, 1)
	}
}

func (r *Resolver) chooseEdge(g *gap, word, step int32) int32 {
	r.scores = r.model.Score(r.describeEdges(g, word, step), r.scores)
	return r.edges[kernel.ArgMax(r.scores)]
}
