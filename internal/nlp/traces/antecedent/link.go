package antecedent

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
	"github.com/arcmill/arcmill/sentence"
)

// The least confidence of a link that is drawn, and of one that overrules the parser.
const (
	leastLink    = 0.35
	leastToAmend = 0.5
	// A phrase that comes late is seldom sure, and the parser's own place for it no surer.
	leastToAmendDisplaced = 0.2
)

// link is the arc that a gap calls for.
type link struct {
	label string
	// fitting holds the relations that name the same role.
	fitting udtree.Rel
}

const (
	anySubject = udtree.Subjects | udtree.OuterSubject
	anyObject  = udtree.Obj | udtree.Iobj | udtree.Xcomp
	anyAdjunct = udtree.Obl | udtree.Nmod | udtree.Advmod | udtree.Advcl | udtree.Acl | udtree.Relcl | udtree.Mark | udtree.Appos | udtree.Xcomp
)

// linkGaps gives each gap its referent and its arc. Where the parser says otherwise, the less likely of the two gives way.
func (r *Resolver) linkGaps() {
	// Moved phrases go first: in "hard to read", the object that they find keeps the subject open.
	for _, controlledPass := range [...]bool{false, true} {
		for i := range r.gaps {
			if g := &r.gaps[i]; g.bindable() && (g.family == controlled) == controlledPass {
				r.linkGap(i)
				if g.linked = g.referent != 0; g.linked && g.kind == tracetype.WhNP {
					r.tidyExtraction(g, r.chainEnd(i).binder.word)
				}
			}
		}
	}
}

func (r *Resolver) linkGap(i int) {
	g, last := &r.gaps[i], r.chainEnd(i)
	if g.referent = r.referentOf(last); g.referent == 0 {
		return
	}
	l := r.linkOf(g, last)
	if l.label == "" || g.governor == g.referent || r.isFunctionWord(g.governor) {
		g.referent = 0
		return
	}
	if r.adoptArc(g, last, l) {
		return
	}
	rival := r.rivalOf(g, last, l)
	arc := sentence.Arc{Head: g.governor, Dependent: g.referent, Label: l.label, Origin: sentence.FromTrace}
	if rival != nil && g.kind == tracetype.WhNP && r.hasIllFormedRival(g, last, l) {
		arc.Confidence = r.confidenceOf(arc, i, nil) // a parse that contradicts itself is no evidence
	} else {
		arc.Confidence = r.confidenceOf(arc, i, rival)
	}
	least := float32(leastToAmend)
	if g.kind == tracetype.Displaced {
		least = leastToAmendDisplaced
	}
	switch {
	case rival == nil && arc.Confidence < leastLink:
		g.referent = 0
	case rival == nil:
		r.Sentence.Arcs = append(r.Sentence.Arcs, arc)
	case arc.Confidence < least || !r.amend(g, last, l, arc):
		r.giveWay(g, *rival, l)
	}
}

func (v *view) isFunctionWord(w int32) bool {
	return v.Words[w].Tag == udtree.To || v.Words[w].Rel&(udtree.Auxiliaries|udtree.Case|udtree.Mark|udtree.Punct) != 0
}

// linkOf returns the arc that enhanced UD would draw for a gap, with no label if the gap heads its own phrase.
// It may move the gap's governor to where the parse has the same role.
func (v *view) linkOf(g, last *gap) link {
	passive := v.Child(g.governor, udtree.AuxPass) != 0
	switch {
	case g.family == quoted:
		return link{"ccomp", udtree.Ccomp | udtree.Parataxis | udtree.Obj}
	case g.kind == tracetype.Expletive && v.Words[g.position].Rel&udtree.Obj != 0:
		return link{"ccomp", udtree.Clauses}
	case g.kind == tracetype.Expletive:
		return link{withSubtype("csubj", "pass", passive), udtree.Csubj | udtree.Ccomp | udtree.OuterSubject}
	case g.kind == tracetype.Displaced:
		return v.modifierLink(g)
	case g.kind == tracetype.RightNode:
		return v.sharedLink(g)
	case g.family == controlled && g.role == subject:
		return link{withSubtype("nsubj", "pass", passive) + ":xsubj", anySubject}
	case g.family == controlled, g.role == subject && passive:
		return link{"nsubj:pass", anySubject}
	case g.role == subject:
		return link{"nsubj", anySubject}
	case g.role == oblique:
		return link{v.obliqueLabel(g.governor, g.position), udtree.Obl | udtree.Nmod}
	case g.role == object && v.Lemma(g.governor) == "be", g.kind == tracetype.WhAdj && v.Lemma(g.governor) == "be":
		return link{}
	case g.role == object:
		return link{"obj", anyObject}
	case g.kind == tracetype.WhAdj:
		return link{"xcomp", anyObject | anyAdjunct}
	case v.hasTag(g.referent, udtree.WhAdverbial|udtree.Adverb):
		return link{"advmod", anyAdjunct}
	}
	return link{v.obliqueLabel(g.governor, v.Child(last.binder.word, udtree.Case)), anyAdjunct}
}

func withSubtype(label, subtype string, wanted bool) string {
	if wanted {
		return label + ":" + subtype
	}
	return label
}

// obliqueLabel returns a label such as "obl:to". preposition may be 0.
func (v *view) obliqueLabel(governor, preposition int32) string {
	label := "obl"
	if v.hasTag(governor, udtree.Noun) {
		label = "nmod"
	}
	name := strings.ToLower(v.Form(preposition))
	return withSubtype(label, name, name != "" && strings.Trim(name, "abcdefghijklmnopqrstuvwxyz") == "")
}

// modifierLink is for a phrase or clause that modifies its governor from afar.
func (v *view) modifierLink(g *gap) link {
	label, nominal := "appos", v.hasTag(g.governor, nominalTags)
	switch isClause := v.hasTag(g.referent, udtree.Verbs) || v.Child(g.referent, udtree.Cop) != 0; {
	case isClause && !nominal:
		label = "advcl"
	case isClause:
		label = withSubtype("acl", "relcl", v.HasWhWord(g.referent))
	case v.Child(g.referent, udtree.Case) != 0:
		label = v.obliqueLabel(g.governor, v.Child(g.referent, udtree.Case))
	}
	return link{label, ^udtree.Rel(0)}
}

// sharedLink is for a phrase that two conjuncts share. A shared head noun, as in "red and green apples", depends on neither.
func (v *view) sharedLink(g *gap) link {
	switch before := &v.Words[g.position]; {
	case before.Tag&(udtree.Preposition|udtree.To) != 0 && before.Rel != udtree.Particle:
		g.role, g.governor = oblique, v.predicateOfPreposition(g.position)
		if owner := v.skip(g.position-1, -1, udtree.Adverb); v.hasTag(owner, udtree.Noun|udtree.Adjective) && v.isOwnedBy(g.position, owner) {
			g.governor = owner
		}
		return link{v.obliqueLabel(g.governor, g.position), udtree.Obl | udtree.Nmod | udtree.Acl | udtree.Advcl}
	case v.Child(g.referent, udtree.Case|udtree.Mark) > g.position && v.hasTag(g.start, udtree.Preposition|udtree.To):
		return v.modifierLink(g)
	case before.Rel == udtree.Particle && before.Head != 0:
		g.governor = before.Head
	case before.Tag&udtree.Verbs == 0 || before.Rel == udtree.Modifier || v.Words[v.Words[g.position].Head].Rel == udtree.Modifier:
		return link{}
	}
	g.role = object
	return link{"obj", anyObject | udtree.Ccomp}
}

// isOwnedBy reports whether the tree puts a preposition, or its phrase, under a word.
func (v *view) isOwnedBy(preposition, owner int32) bool {
	head := v.Words[preposition].Head
	return head == owner || v.Words[head].Head == owner
}

// adoptArc reports whether the graph has the link already. The parser may have chosen another word of the same phrase,
// or another verb for an adverbial, and the gap then follows it.
func (v *view) adoptArc(g, last *gap, l link) bool {
	adverbial := g.family == moved && g.role == otherRole
	found := false
	for i := range v.Sentence.Arcs {
		arc := &v.Sentence.Arcs[i]
		sameHead := arc.Head == g.governor
		sameWord := arc.Dependent == g.referent
		if !sameHead && !sameWord || udtree.RelOf(arc.Label)&l.fitting == 0 || g.isPassiveObject() && v.isActive(arc.Head) {
			continue
		}
		switch {
		case sameHead && sameWord:
			return true
		case found:
		case sameHead && g.family == controlled && last.start <= arc.Dependent && arc.Dependent <= last.end && !v.hasTag(arc.Dependent, udtree.WhWords):
			g.referent, found = arc.Dependent, true
		case sameWord && adverbial && arc.Head > max(arc.Dependent, last.operatorEnd()) && !v.isFunctionWord(arc.Head) &&
			(arc.Dependent == last.binder.word || v.Dominates(arc.Dependent, arc.Head)):
			g.governor, found = arc.Head, true
		}
	}
	return found
}

// operatorEnd returns, for the last gap of a chain, the word of its wh-phrase or the word before its null operator.
func (g *gap) operatorEnd() int32 {
	if g.family == nullOperator {
		return g.position
	}
	return g.binder.word
}

func (g *gap) isPassiveObject() bool { return g.family == controlled && g.role != subject }

// isActive reports whether the parse takes a verb as a finite or perfect one.
func (v *view) isActive(verb int32) bool {
	has := v.dependents(verb)
	return has&(udtree.AuxPass|udtree.Cop) == 0 && (has&udtree.Aux != 0 || v.hasTag(verb, udtree.FiniteVerb))
}

// rivalOf returns an arc that cannot hold beside a gap's link, or nil. One of the tree comes first.
func (v *view) rivalOf(g, last *gap, l link) (rival *sentence.Arc) {
	for i := range v.Sentence.Arcs {
		if arc := &v.Sentence.Arcs[i]; v.contradicts(arc, g, last, l) && (rival == nil || v.isInTree(arc)) {
			rival = new(*arc)
		}
	}
	return rival
}

func (v *view) isInTree(arc *sentence.Arc) bool { return v.Words[arc.Dependent].Head == arc.Head }

func (v *view) contradicts(arc *sentence.Arc, g, last *gap, l link) bool {
	phrase := last.binder.word
	switch {
	case arc.Head == g.governor && arc.Dependent == g.referent: // it names another role, or adoptArc would have found it
		return true
	case arc.Head == g.governor && arc.Dependent == phrase:
		return udtree.RelOf(arc.Label)&l.fitting == 0
	case arc.Head == g.governor: // another word has the role
		sole := udtree.Nsubj | udtree.NsubjPass | udtree.Csubj
		if l.fitting&udtree.Obj != 0 && g.role == object {
			sole = udtree.Obj
		} else if l.fitting != anySubject {
			return false
		}
		return udtree.RelOf(arc.Label)&sole != 0 && !v.areConjoined(arc.Dependent, g.referent)
	case arc.Dependent != g.referent && arc.Dependent != phrase || arc.Label == "ref":
		return false
	case g.kind == tracetype.Displaced || g.kind == tracetype.Expletive: // the phrase has its place elsewhere
		return v.isInTree(arc)
	}
	return g.family == moved && v.fillsAnotherGap(arc, g, last)
}

// fillsAnotherGap reports whether an arc gives a moved phrase a role elsewhere in its clause, which no trace confirms.
func (v *view) fillsAnotherGap(arc *sentence.Arc, g, last *gap) bool {
	if arc.Head <= last.operatorEnd() || arc.Head > g.position && !v.Dominates(g.governor, arc.Head) || arc.Origin == sentence.FromTrace {
		return false
	}
	if governor := &v.Words[g.governor]; v.areConjoined(arc.Head, g.governor) || g.role == subject && governor.Rel == udtree.Xcomp && governor.Head == arc.Head {
		return false
	}
	return !strings.HasSuffix(arc.Label, ":xsubj") && !slices.ContainsFunc(v.gaps, func(other gap) bool {
		return other.family == moved && other.governor == arc.Head && other.binder.word == g.binder.word && other.binder.gap == g.binder.gap
	})
}

func (v *view) areConjoined(a, b int32) bool {
	first := func(w int32) int32 {
		if v.Words[w].Rel == udtree.Conj {
			return v.Words[w].Head
		}
		return w
	}
	return first(a) == first(b)
}
