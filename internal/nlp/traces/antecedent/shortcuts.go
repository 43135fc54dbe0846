package antecedent

import (
	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
)

// Most traces are plain to both the tagger and the parse. From version 2 on, those are settled without a decision.

// sure is the probability from which the tagger is not doubted when the parse agrees.
const sure = 0.95

// isWorthAsking reports whether a site may hold a trace. The weakest proposals of the parse count only if the tagger
// gives them a chance. Training learns from all sites.
func (v *view) isWorthAsking(s *site) bool {
	if s.reasons != afterSubject {
		return true
	}
	probability, _ := v.guessed(s.kind, s.position, s.nth)
	return probability > 0
}

// sureSite returns the tagger's probability for a site if that settles it, or else 0.
func (v *view) sureSite(s *site) float32 {
	if probability, _ := v.guessed(s.kind, s.position, s.nth); v.extended && probability >= sure && s.reasons != 0 && s.nth == 1 {
		return probability
	}
	return 0
}

// bindPlainPassive settles the object of "the cat was fed _" and of "a cat fed _ by us", and reports whether gap i is one.
func (r *Resolver) bindPlainPassive(i int) bool {
	g := &r.gaps[i]
	if !r.extended || !g.isPassiveObject() || g.governor != g.position {
		return false
	}
	all, free := r.guessed(tracetype.BoundNP, g.position, r.nth(i))
	switch subject := r.Child(g.governor, udtree.NsubjPass); {
	case free >= sure && r.Words[g.governor].Rel == udtree.Acl && !r.given:
		g.confidence = free
	case all-free >= sure && subject < g.position && r.hasTag(subject, udtree.Noun|udtree.Pronoun) && !r.HasWhWord(subject):
		g.binder, g.confidence = candidate{word: subject}, all-free
		r.chooseEdges(g)
	default:
		return false
	}
	return true
}
