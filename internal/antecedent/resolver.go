package antecedent

import (
	"cmp"
	"slices"

	"github.com/arcmill/arcmill/internal/gaps"
	"github.com/arcmill/arcmill/internal/kernel"
	"github.com/arcmill/arcmill/sentence"
)

// taggerTrust is the log-odds that the tagger's choice between NP-NP and PRO-NP adds to the ranker's own.
var taggerTrust float32 = 1.5

// Resolver holds one worker's scratch memory.
type Resolver struct {
	model *Model
	view
	sites  []gaps.Site
	scores []float32
}

// NewResolver returns a resolver for one goroutine.
func (m *Model) NewResolver() *Resolver { return &Resolver{model: m} }

// Resolve takes a parsed sentence whose traces have a type and a position. It corrects them where the parse shows the
// tagger wrong, fills in the rest of each, and appends an arc for each link that the graph lacks.
func (r *Resolver) Resolve(s *sentence.Sentence) {
	if len(s.Tokens) == 0 {
		return
	}
	r.load(s, s.Traces)
	if r.model.universal {
		r.review()
	}
	r.resolve(taggerTrust)
}

// ResolveGiven is Resolve for traces that are known to be right.
func (r *Resolver) ResolveGiven(s *sentence.Sentence) {
	const certain = 100
	if len(s.Tokens) > 0 {
		r.load(s, s.Traces)
		r.resolve(certain)
	}
}

func (v *view) load(s *sentence.Sentence, traces []sentence.Trace) {
	v.Reset(s)
	v.gaps = v.gaps[:0]
	for _, t := range traces {
		v.gaps = append(v.gaps, newGap(t.Type, min(max(t.Position, 0), v.Len())))
	}
	v.sortGaps()
}

func (v *view) sortGaps() {
	slices.SortStableFunc(v.gaps, func(a, b gap) int { return cmp.Compare(a.position, b.position) })
}

func (g *gap) bindable() bool { return g.family != unbindable && g.family != nullOperator }

func (r *Resolver) resolve(trust float32) {
	r.findGovernors()
	hashed := false
	for i := range r.gaps {
		if !r.gaps[i].bindable() {
			continue
		}
		if !hashed {
			r.hashWords()
			hashed = true
		}
		r.bind(i, trust)
	}
	r.write(r.model.universal)
}

func (r *Resolver) bind(i int, trust float32) {
	g := &r.gaps[i]
	r.findCandidates(i)
	if len(r.candidates) == 1 {
		return
	}
	r.scores = r.model.score(r.describeCandidates(i), r.scores)
	if g.kind == gaps.FreeNP {
		r.scores[0] += trust
	} else {
		r.scores[0] -= trust
	}
	softmax(r.scores)
	if g.family == controlled && r.scores[0] > 0.5 {
		g.confidence = r.scores[0]
		return
	}
	best := 1 + kernel.ArgMax(r.scores[1:])
	g.binder, g.confidence = r.candidates[best], r.scores[best]
	if word := g.binder.word; word != 0 {
		g.start, g.end = r.chooseEdge(g, word, -1), r.chooseEdge(g, word, 1)
	}
}

func (r *Resolver) chooseEdge(g *gap, word, step int32) int32 {
	r.scores = r.model.score(r.describeEdges(g, word, step), r.scores)
	return r.edges[kernel.ArgMax(r.scores)]
}
