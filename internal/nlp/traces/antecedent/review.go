package antecedent

import (
	"cmp"
	"slices"

	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
)

const (
	// leastSite is the probability that a trace needs. F is highest a little below one half.
	leastSite = 0.45
	// leastLanding is the same for a wh-trace.
	leastLanding = 0.3
	// leastRare is the same for ICH and ELLIPSIS. The best threshold is about half of the F that can be had.
	leastRare = 0.25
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
	if !r.extended {
		r.findQuotations()
	}
	for _, s := range r.implied {
		if s.Type == tracetype.WhClause && !r.extended {
			r.clearReportingClause(s.Governor)
		}
		if r.byRule(s.Type) && (s.Type == tracetype.Unit || !r.extended) && r.countGaps(s.Type, s.Position) == 0 {
			r.addGap(s.Type, s.Position, closesPhrase, 1)
		}
	}
	if r.extended {
		r.completeReports()
		r.reviewSharing()
		r.addSurelyShared()
	}
	r.findOperators()
	for i := range r.operators {
		r.reviewOperator(&r.operators[i])
	}
	if r.extended {
		r.addSurelyMoved()
	}
	slices.SortStableFunc(r.gaps, func(a, b gap) int { return cmp.Or(cmp.Compare(a.position, b.position), a.order-b.order) })
}

func (v *view) addGap(kind string, position int32, order int, presence float32) {
	g := newGap(kind, position)
	g.order, g.presence = order, presence
	v.gaps = append(v.gaps, g)
}

func (v *view) countGaps(kind string, position int32) (n int32) {
	for i := range v.gaps {
		n += int32(flag(v.gaps[i].position == position && v.siteType(v.gaps[i].kind) == kind))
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
	if !r.isWorthAsking(s) {
		return
	}
	presence, least := r.sureSite(s), float32(leastSite)
	if presence == 0 {
		presence = r.decide(r.describeSite(s))[1]
	}
	if r.extended && (s.kind == tracetype.Displaced || s.kind == tracetype.Ellipsis) {
		least = leastRare
	}
	if presence < least {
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
	r.addGap(s.kind, s.position, order, presence)
}

func (r *Resolver) reviewOperator(o *operator) {
	if r.findLandings(o); len(r.landings) == 1 {
		return
	}
	probabilities := r.decide(r.describeLandings(o))
	best := bestAfterFirst(probabilities)
	l := r.landings[best]
	if probabilities[best] < leastLanding && o.word != 0 || r.countGaps(l.kind, l.position) > 0 {
		return
	}
	if o.open && l.kind == tracetype.WhAdverb {
		r.gaps[slices.IndexFunc(r.gaps, func(g gap) bool { return g.family == nullOperator && g.position == o.position })].kind = tracetype.NullWhAdv
	}
	embedded := r.extended && l.kind == tracetype.WhNP && r.countGaps(tracetype.NullThat, l.position) > 0 && r.hasTag(l.position+1, udtree.Verbs|udtree.Adverb)
	if l.position > o.position && !embedded {
		r.addGap(l.kind, l.position, closesPhrase, probabilities[best])
		return
	}
	// The clause has one subject, and this is it.
	r.gaps = slices.DeleteFunc(r.gaps, func(g gap) bool { return g.position == l.position && g.order == missingSubject })
	r.addGap(l.kind, l.position, movedSubject, probabilities[best])
}

// addSurelyMoved trusts a sure tagger with the trace of a phrase that has no wh-word, as in "Of these, five _ died", and with
// a wh-phrase's second trace. It does not where the parse has put such a trace somewhere else.
func (v *view) addSurelyMoved() {
	const least = 0.75
	for i := range v.guesses {
		guess := &v.guesses[i]
		for _, kind := range guess.Types {
			if guess.Probability < least || familyOf(kind) != moved || guess.Position < 1 || guess.Position > v.Len() {
				continue
			}
			hasOperator := slices.ContainsFunc(v.operators, func(o operator) bool { return o.position <= guess.Position })
			if (hasOperator || kind == tracetype.WhPP) && !slices.ContainsFunc(v.gaps, func(g gap) bool {
				probability, _ := v.guessed(g.kind, g.position, 1)
				return g.family == moved && (g.position == guess.Position || probability < 1-least)
			}) {
				v.addGap(kind, guess.Position, closesPhrase, guess.Probability*least)
			}
		}
	}
}
