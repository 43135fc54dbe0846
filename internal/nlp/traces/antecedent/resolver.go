package antecedent

import (
	"cmp"
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
	"github.com/arcmill/arcmill/sentence"
)

// Resolver holds one worker's scratch memory.
type Resolver struct {
	// Observe, if it is set, is shown each link that the graph lacks, with the evidence for it. Calibration learns from that.
	Observe func(sentence.Arc, Evidence)

	model *Model
	view
	scores []float32
	// given says that the sentence's traces are known to be right.
	given bool
}

// NewResolver returns a resolver for one goroutine.
func (m *Model) NewResolver() *Resolver {
	return &Resolver{model: m, view: view{extended: m.universal && m.version > 1}}
}

// Resolve takes a parsed sentence whose traces have a type and a position, and the tagger's guesses in any order.
// It corrects the traces where the parse shows the tagger wrong, fills in the rest of each, and appends an arc for
// each link that the graph lacks. Where a sure trace contradicts the parse, it may also amend the tree and the graph.
func (r *Resolver) Resolve(s *sentence.Sentence, guesses []Guess) { r.resolve(s, guesses, false) }

// ResolveGiven is Resolve for traces that are known to be right.
func (r *Resolver) ResolveGiven(s *sentence.Sentence) { r.resolve(s, nil, true) }

func (r *Resolver) resolve(s *sentence.Sentence, guesses []Guess, given bool) {
	if len(s.Tokens) == 0 {
		return
	}
	r.load(s, s.Traces, guesses)
	r.given = given
	r.convention = Convention(kernel.ArgMax(r.decide(r.describeStyle())))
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
	if r.extended {
		r.linkGaps()
	} else {
		r.linkByTree(r.model.universal)
	}
	r.write()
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
	if r.bindPlainPassive(i) {
		return
	}
	if r.findCandidates(i); len(r.candidates) == 1 {
		return
	}
	probabilities := r.decide(r.describeCandidates(i))
	if !must && probabilities[0] > 0.5 {
		g.confidence = probabilities[0]
		return
	}
	best := bestAfterFirst(probabilities)
	g.binder, g.confidence = r.candidates[best], probabilities[best]
	if g.binder.word != 0 {
		r.chooseEdges(g)
	}
	if r.extended && g.kind == tracetype.RightNode {
		g.start = r.sharedStart(i)
	}
}

// bestAfterFirst returns the likeliest option that does not say no.
func bestAfterFirst(probabilities []float32) int { return 1 + kernel.ArgMax(probabilities[1:]) }

func (r *Resolver) chooseEdges(g *gap) {
	word := g.binder.word
	if w := &r.Words[word]; r.extended && w.First == 0 && w.Tag&(udtree.Pronoun|udtree.WhWords) != 0 && w.Rel != udtree.Nmod {
		g.start, g.end = word, word
		return
	}
	g.start, g.end = r.chooseEdge(g, word, -1), r.chooseEdge(g, word, 1)
}

func (r *Resolver) chooseEdge(g *gap, word, step int32) int32 {
	r.scores = r.model.Score(r.describeEdges(g, word, step), r.scores)
	return r.edges[kernel.ArgMax(r.scores)]
}
