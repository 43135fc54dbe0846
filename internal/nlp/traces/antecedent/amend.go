package antecedent

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
	"github.com/arcmill/arcmill/sentence"
)

// amend changes the parse to make room for a gap's arc, if that takes no more than moving the gap's own phrase in the
// tree and dropping further arcs of the graph. It reports whether it did.
func (v *view) amend(g, last *gap, l link, arc sentence.Arc) bool {
	phrase, moves := last.binder.word, false
	for i := range v.Sentence.Arcs {
		switch rival := &v.Sentence.Arcs[i]; {
		case !v.contradicts(rival, g, last, l):
		case rival.Origin == sentence.FromTrace || v.isConfirmed(rival):
			return false
		case rival.Dependent == phrase && v.isInTree(rival), rival.Dependent == g.referent && phrase != 0 && v.Words[phrase].Head == rival.Head:
			moves = true
		case v.isInTree(rival) || v.arc(v.Words[rival.Dependent].Head, rival.Dependent) == nil:
			return false
		}
	}
	if moves && !v.mayMove(g, phrase) {
		return false
	}
	var kept []sentence.Arc
	redrawn := map[int32]bool{}
	for _, old := range v.Sentence.Arcs {
		switch {
		case !v.contradicts(&old, g, last, l):
			kept = append(kept, old)
		case moves && !redrawn[old.Dependent] && (old.Dependent == g.referent || old.Dependent == phrase):
			// UD draws this arc, so it stays the parser's.
			redrawn[old.Dependent] = true
			kept = append(kept, sentence.Arc{Head: arc.Head, Dependent: old.Dependent, Label: arc.Label, Origin: old.Origin, Confidence: arc.Confidence})
		}
	}
	if v.Sentence.Arcs = kept; !redrawn[g.referent] {
		v.Sentence.Arcs = append(kept, arc)
	}
	if moves {
		v.moveInTree(g, phrase, arc)
	} else if g.role != subject && g.family == moved && v.Words[g.governor].Rel == udtree.Xcomp && v.hasTag(v.Words[g.governor].Head, udtree.Adjective) {
		v.reattach(g.governor, v.Words[g.governor].Head, "ccomp", arc.Confidence) // "hard to read": an xcomp would share the subject
	}
	v.Reset(v.Sentence)
	v.hashWords()
	return true
}

// mayMove reports whether a gap's phrase may be hung from its governor. A parser is seldom wrong about an ordinary subject.
func (v *view) mayMove(g *gap, phrase int32) bool {
	if v.Words[phrase].Head == 0 || v.Dominates(phrase, g.governor) {
		return false
	}
	if g.kind == tracetype.Expletive {
		return v.Words[g.position].Rel == udtree.Expl || v.Words[phrase].Head == g.governor && v.Words[phrase].Rel != udtree.Acl && v.To(phrase) != 0
	}
	return g.family == moved || g.kind == tracetype.Displaced
}

// isConfirmed reports whether a gap that is linked already relies on an arc.
func (v *view) isConfirmed(arc *sentence.Arc) bool {
	return slices.ContainsFunc(v.gaps, func(g gap) bool { return g.linked && g.governor == arc.Head && g.referent == arc.Dependent })
}

// moveInTree hangs a gap's phrase from its governor, with the words that go with that.
func (v *view) moveInTree(g *gap, phrase int32, arc sentence.Arc) {
	token := &v.Sentence.Tokens[phrase-1]
	token.Head, token.Deprel = arc.Head, arc.Label
	if base, _, _ := strings.Cut(arc.Label, ":"); base == "obl" || base == "nmod" {
		token.Deprel = base
	}
	if v.hasTag(phrase, udtree.WhAdverbial) {
		token.Deprel = "advmod"
	}
	switch before := &v.Words[g.position]; {
	case g.role == oblique && before.First == 0 && g.position != phrase:
		v.reattach(g.position, phrase, "case", arc.Confidence)
	case g.kind == tracetype.Expletive && before.Rel&udtree.Subjects != 0:
		v.reattach(g.position, before.Head, "expl", arc.Confidence)
	}
}

// reattach changes a word's place in both the tree and the graph.
func (v *view) reattach(word, head int32, label string, confidence float32) {
	token := &v.Sentence.Tokens[word-1]
	old := v.arc(token.Head, word)
	if old == nil || head != token.Head && v.arc(head, word) != nil || v.isConfirmed(old) {
		return
	}
	if head != token.Head || label != token.Deprel {
		old.Head, old.Label, old.Confidence = head, label, confidence
		token.Head, token.Deprel = head, label
	}
}

// giveWay settles a contradiction in the parser's favour. A missing subject takes the parser's word, or is left open.
// A postponed phrase was most likely chosen wrongly, so its trace stays without it. Any other trace goes, unless it was given.
func (r *Resolver) giveWay(g *gap, rival sentence.Arc, l link) {
	takesWord := g.family == controlled && rival.Head == g.governor && rival.Dependent != g.referent && rival.Dependent <= g.position &&
		udtree.RelOf(rival.Label)&l.fitting != 0 && (!g.isPassiveObject() || !r.isActive(g.governor))
	switch {
	case takesWord:
		g.binder, g.referent = candidate{word: r.pronounFor(rival.Dependent, g.governor)}, rival.Dependent
		r.chooseEdges(g)
	case g.kind == tracetype.RightNode:
		g.referent = 0
	case g.family == postponed, g.family == controlled && g.role == subject && !r.given:
		g.binder, g.referent = candidate{}, 0
	default:
		g.referent, g.dropped = 0, !r.given
	}
}

// pronounFor returns the relative pronoun that stands between a noun and a word of its clause, or else the noun.
func (v *view) pronounFor(noun, inClause int32) int32 {
	for i := range v.Sentence.Arcs {
		if arc := &v.Sentence.Arcs[i]; arc.Head == noun && arc.Label == "ref" && arc.Dependent < inClause && v.Dominates(noun, inClause) {
			return arc.Dependent
		}
	}
	return noun
}
