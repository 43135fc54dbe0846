package antecedent

import (
	"strings"

	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
)

// family groups the trace types that find their antecedents in the same way.
type family uint8

const (
	unbindable family = iota
	// controlled is NP-NP and PRO-NP.
	controlled
	// moved is the WH- types, except WH-S.
	moved
	quoted
	// postponed is EXP, ICH and RNR, whose antecedents follow them.
	postponed
	// nullOperator is a missing relative pronoun, which has no antecedent but can be one.
	nullOperator
)

func familyOf(traceType string) family {
	switch traceType {
	case tracetype.BoundNP, tracetype.FreeNP:
		return controlled
	case tracetype.WhClause:
		return quoted
	case tracetype.Expletive, tracetype.Displaced, tracetype.RightNode:
		return postponed
	}
	switch {
	case strings.HasPrefix(traceType, tracetype.WhPrefix):
		return moved
	case strings.HasPrefix(traceType, tracetype.NullPrefix+"WH"):
		return nullOperator
	}
	return unbindable
}

// role is what a gap is to its governor.
type role uint8

const (
	otherRole role = iota
	subject
	object
	oblique
)

// gap is a trace while it is being resolved.
type gap struct {
	kind               string
	family             family
	role               role
	position, governor int32
	// order sorts the gaps at one position.
	order int

	// binder is the candidate that was chosen.
	binder     candidate
	confidence float32
	// The words start to end are the binder's phrase, if it is overt.
	start, end int32

	// presence is the probability that the gap is there at all, and confidence that of its binder.
	presence float32
	referent int32
	// linked says that the graph has the arc from governor to referent, and dropped that the parse ruled the gap out.
	linked, dropped bool
}

func newGap(kind string, position int32) gap {
	return gap{kind: kind, family: familyOf(kind), position: position, confidence: 1, presence: 1}
}

func (g *gap) bindable() bool { return g.family != unbindable && g.family != nullOperator }

func (g *gap) isNominal() bool { return g.family == controlled || g.kind == tracetype.WhNP }

// findGovernors gives each gap its role and its governor.
func (v *view) findGovernors() {
	for i := range v.gaps {
		g := &v.gaps[i]
		before := max(g.position, 1)
		switch {
		case g.isNominal():
			v.placeNominal(i)
		case g.family == nullOperator || g.kind == tracetype.NullThat:
			g.governor = v.phraseAfter(g.position)
		case g.family == quoted || g.kind == tracetype.Clause:
			g.governor = v.verbBefore(before)
		case g.family == moved:
			g.governor = v.predicateAbove(before)
		case g.kind == tracetype.Unit:
			g.governor = v.currencyBefore(before)
		case g.kind == tracetype.Expletive && v.Words[before].Head != 0:
			g.governor = v.Words[before].Head
		case g.kind == tracetype.Displaced:
			g.governor = v.phraseBefore(before)
		default:
			g.governor = before
		}
	}
}

// placeNominal tells the subject of what follows from the object of what went before.
func (v *view) placeNominal(i int) {
	g := &v.gaps[i]
	p := g.position
	earlier, later := false, false
	for j := range v.gaps {
		if other := &v.gaps[j]; j != i && other.position == p && other.isNominal() {
			earlier, later = earlier || j < i, later || j > i
		}
	}
	next := v.skip(p+1, 1, udtree.Adverb)
	predicate := v.predicateAfter(p)
	governs := v.hasTag(p, udtree.Participle) || v.hasTag(p, udtree.Preposition|udtree.To) && v.hasTag(p-1, udtree.Participle) && !v.hasTag(next, udtree.Gerund)
	isSubject := !governs || v.hasTag(next, udtree.To) && v.hasTag(next+1, udtree.BaseVerb|udtree.Adverb) && v.Words[predicate].Rel != udtree.Advcl
	if g.kind == tracetype.WhNP {
		governs = v.hasTag(p, udtree.Verbs|udtree.Preposition|udtree.To)
		own := v.Child(predicate, udtree.Subjects)
		isSubject = v.hasTag(next, udtree.FiniteVerb|udtree.To) && !governs || v.hasTag(p, udtree.WhNominal) ||
			v.hasTag(next, udtree.FiniteVerb) && own != 0 && v.hasTag(own, udtree.WhNominal)
		if v.extended && governs {
			isSubject = v.opensEmbeddedClause(p, next, predicate) || v.hasTag(next, udtree.To) && v.Words[predicate].Rel == udtree.Xcomp
		}
	} else if v.hasTag(p, udtree.FiniteVerb) && !v.hasTag(next, udtree.To|udtree.Verbs|udtree.Adjective) {
		isSubject = false // a participle tagged as a past tense
	}
	if v.extended && earlier && g.family == controlled && v.Words[predicate].Rel == udtree.Xcomp && predicate > p { // "was named _ _ captain"
		isSubject, later = true, false
	}
	switch {
	case p == 0 || p < v.Len() && (earlier && v.hasTag(next, udtree.To|udtree.Verbs) || isSubject && (!later || !governs)):
		g.role, g.governor = subject, predicate
	case v.hasTag(p, udtree.Preposition|udtree.To) && v.Words[p].Rel != udtree.Particle:
		g.role, g.governor = oblique, v.predicateOfPreposition(p)
	default:
		g.role, g.governor = object, v.predicateAbove(p)
	}
}

// opensEmbeddedClause reports whether a wh-trace after a verb is the subject of that verb's complement: "we think _ works".
func (v *view) opensEmbeddedClause(position, next, predicate int32) bool {
	if v.countGaps(tracetype.NullThat, position) > 0 {
		return v.hasTag(next, udtree.Verbs)
	}
	own := v.Child(predicate, udtree.Subjects)
	return v.hasTag(next, udtree.FiniteVerb) && v.Words[predicate].Rel == udtree.Ccomp && v.Words[predicate].Head == position && own < position
}

func (v *view) isMainVerb(i int32) bool {
	return v.hasTag(i, udtree.Verbs) && v.Words[i].Rel&udtree.Auxiliaries == 0
}

// predicateAfter returns the head of the verb phrase or predicate that starts after a position.
func (v *view) predicateAfter(position int32) int32 {
	w := min(v.skip(position+1, 1, punctuation), v.Len())
	if to := v.skip(w, 1, udtree.Adverb); v.extended && v.hasTag(to, udtree.To) { // "only to fail"
		w = to
	}
	if verb := v.skip(w+1, 1, udtree.Adverb); v.Is(w, "to") && verb <= v.Len() && v.Words[verb].Rel&(udtree.Auxiliaries|udtree.Punct) == 0 {
		return verb
	}
	for !v.isMainVerb(w) && v.Words[w].Head > w && v.Words[w].Rel&udtree.Clauses == 0 {
		w = v.Words[w].Head
	}
	return w
}

// predicateAbove returns the nearest verb or predicate that stands at or before a word and governs it.
func (v *view) predicateAbove(word int32) int32 {
	for w := word; w != 0; w = v.Words[w].Head {
		if w <= word && (v.hasTag(w, udtree.Verbs) || v.Child(w, udtree.Cop) != 0) {
			return w
		}
	}
	return v.verbBefore(word)
}

// verbBefore returns the nearest verb up to and including a word, or else that word.
func (v *view) verbBefore(word int32) int32 {
	for w := word; w > 0; w-- {
		if v.hasTag(w, udtree.Verbs) {
			return w
		}
	}
	return word
}

// predicateOfPreposition returns what a stranded preposition belongs to. In UD it hangs from its moved object.
func (v *view) predicateOfPreposition(preposition int32) int32 {
	if head := v.Words[preposition].Head; v.Words[preposition].Rel == udtree.Case {
		if above := v.Words[head].Head; head < above && above < preposition {
			return above
		}
	}
	return v.predicateAbove(max(preposition-1, 1))
}

// phraseAfter returns the head of the largest phrase that starts after a position.
func (v *view) phraseAfter(position int32) int32 {
	w := min(v.skip(position+1, 1, punctuation), v.Len())
	for v.Words[w].Head > position {
		w = v.Words[w].Head
	}
	return w
}

// phraseBefore returns the head of the phrase that ends with a word, short of its clause.
func (v *view) phraseBefore(word int32) int32 {
	w := word
	for head := v.Words[w].Head; head != 0 && head < w && !v.hasTag(head, udtree.Verbs); head = v.Words[w].Head {
		w = head
	}
	return w
}

func (v *view) currencyBefore(word int32) int32 {
	const reach = 6
	for w := word; w > max(word-reach, 0); w-- {
		if v.hasTag(w, udtree.Currency) {
			return w
		}
	}
	return word
}
