package antecedent

import (
	"slices"

	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
	"github.com/arcmill/arcmill/sentence"
)

// A phrase that has left an embedded clause needs a rare move, which a parser may lack or have barely learned.
// What it builds instead is often ill-formed, and the trace then shows what was meant.

// hasIllFormedRival reports whether the parse gives a moved phrase a role that it cannot have.
func (v *view) hasIllFormedRival(g, last *gap, l link) bool {
	return slices.ContainsFunc(v.Sentence.Arcs, func(arc sentence.Arc) bool {
		if arc.Dependent != g.referent && arc.Dependent != last.binder.word || !v.contradicts(&arc, g, last, l) {
			return false
		}
		lacksPreposition := arc.Label == "obl" && v.Child(last.binder.word, udtree.Case) == 0 && g.role != oblique
		return lacksPreposition || udtree.RelOf(arc.Label)&nominalSubjects != 0 && v.subjectAfter(arc.Head, last.operatorEnd()) != 0
	})
}

const nominalSubjects = udtree.Nsubj | udtree.NsubjPass

// subjectAfter returns a predicate's subject that follows a position and is no wh-word, or 0.
func (v *view) subjectAfter(predicate, position int32) int32 {
	for c := v.Words[predicate].First; c != 0; c = v.Words[c].Next {
		if c > position && v.Words[c].Rel&nominalSubjects != 0 && !v.hasTag(c, udtree.WhWords) {
			return c
		}
	}
	return 0
}

// tidyExtraction draws a linked wh-trace's arcs as UD does. phrase is the head of its wh-phrase, or 0.
func (v *view) tidyExtraction(g *gap, phrase int32) {
	if v.Words[g.governor].Rel != udtree.Ccomp {
		return
	}
	if arc := v.arc(g.governor, g.referent); arc != nil && arc.Label == "nsubj" && v.Child(g.governor, udtree.AuxPass) != 0 {
		arc.Label = "nsubj:pass"
		if phrase != 0 && v.Words[phrase].Head == g.governor && v.Words[phrase].Rel == udtree.Nsubj {
			v.Sentence.Tokens[phrase-1].Deprel, v.Words[phrase].Rel = arc.Label, udtree.NsubjPass
		}
	}
	if g.referent >= phrase || !v.hasTag(phrase, udtree.WhNominal) {
		return
	}
	if subject := v.subjectAfter(g.governor, phrase); subject != 0 && v.arc(g.governor, subject) != nil { // it is no second pronoun
		v.Sentence.Arcs = slices.DeleteFunc(v.Sentence.Arcs, func(a sentence.Arc) bool { return a.Dependent == subject && a.Label == "ref" })
	}
	// The noun has the role, in an arc of UD's own, and its pronoun has only a ref.
	if arc := v.arc(g.governor, g.referent); arc != nil && v.Words[phrase].Head == g.governor {
		arc.Origin = sentence.FromParser
	}
	if arc := v.arc(g.governor, phrase); arc != nil && v.arc(g.referent, phrase) == nil {
		arc.Head, arc.Label = g.referent, "ref"
	} else if arc != nil {
		v.Sentence.Arcs = slices.DeleteFunc(v.Sentence.Arcs, func(a sentence.Arc) bool { return a.Head == g.governor && a.Dependent == phrase })
	}
}
