package antecedent

import (
	"cmp"
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
)

const (
	// leastSite is the probability that a trace needs. F is highest a little below one half.
	leastSite = 0.45
	// leastLanding is the same for a wh-trace.
	leastLanding = 0.3
)

// The order of the gaps at one position.
const (
	closesVerb = iota
	closesPhrase
	opensClause
	movedSubject
	missingSubject
)

// review decides on the gaps afresh, from the tagger's guesses and the parse.
func (r *Resolver) review() {
	r.gaps = r.gaps[:0]
	r.findSites()
	for i := range r.sites {
		r.reviewSite(&r.sites[i])
	}
	r.findQuotations()
	for _, s := range r.implied {
		if s.Type == tracetype.WhClause { // a reporting clause is neither passive nor relative, whatever its tags and parse
			start := r.speakerStart(s.Governor) - 1
			r.gaps = slices.DeleteFunc(r.gaps, func(g gap) bool {
				return g.position == s.Governor && !byRule(g.kind) || g.position == start && g.family == nullOperator
			})
		}
		if byRule(s.Type) && r.countGaps(s.Type, s.Position) == 0 {
			r.addGap(s.Type, s.Position, closesPhrase)
		}
	}
	r.findOperators()
	for i := range r.operators {
		r.reviewOperator(&r.operators[i])
	}
	slices.SortStableFunc(r.gaps, func(a, b gap) int { return cmp.Or(cmp.Compare(a.position, b.position), a.order-b.order) })
}

func (v *view) addGap(kind string, position int32, order int) {
	g := newGap(kind, position)
	g.order = order
	v.gaps = append(v.gaps, g)
}

func (v *view) countGaps(kind string, position int32) (n int32) {
	for i := range v.gaps {
		n += int32(flag(v.gaps[i].position == position && siteType(v.gaps[i].kind) == kind))
	}
	return n
}

func (r *Resolver) reviewSite(s *site) {
	if r.countGaps(s.kind, s.position) < s.nth-1 {
		return
	}
	family := familyOf(s.kind)
	if family == nullOperator && r.countGaps(tracetype.NullWhNP, s.position)+r.countGaps(tracetype.NullWhAdv, s.position) > 0 {
		return
	}
	if r.decide(r.describeSite(s))[1] < leastSite {
		return
	}
	order := closesPhrase
	switch {
	case family == nullOperator || s.kind == tracetype.NullThat:
		order = opensClause
	case family == controlled && s.nth == 1 && r.hasTag(s.position, udtree.Participle):
		order = closesVerb
	case family == controlled:
		order = missingSubject
	}
	r.addGap(s.kind, s.position, order)
}

func (r *Resolver) reviewOperator(o *operator) {
	if r.findLandings(o); len(r.landings) == 1 {
		return
	}
	probabilities := r.decide(r.describeLandings(o))
	best := 1 + kernel.ArgMax(probabilities[1:])
	l := r.landings[best]
	if probabilities[best] < leastLanding && o.word != 0 || r.countGaps(l.kind, l.position) > 0 {
		return
	}
	if l.position > o.position {
		r.addGap(l.kind, l.position, closesPhrase)
		return
	}
	// The clause has one subject, and this is it.
	r.gaps = slices.DeleteFunc(r.gaps, func(g gap) bool { return g.position == l.position && g.order == missingSubject })
	r.addGap(l.kind, l.position, movedSubject)
}
