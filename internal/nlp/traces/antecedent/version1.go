package antecedent

import (
	"slices"

	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
	"github.com/arcmill/arcmill/sentence"
)

// What is here must not change: a model of version 1 has to give the rows that it always gave.
// It finds fronted reports by a list of verbs, and adds links without checking them against the graph.
// A parser whose labels are not UD's is linked in this way in any version.

// findQuotations corrects the traces of reporting clauses that the parse implies, and adds those that it missed.
func (v *view) findQuotations() {
	v.implied = slices.DeleteFunc(v.implied, func(s udtree.Site) bool {
		if s.Type != tracetype.WhClause && s.Type != tracetype.Clause {
			return false
		}
		looksForward := v.Form(s.Position+1) == ":" || v.introduces(s.Position) && v.speakerStart(s.Governor) == 0
		return looksForward || v.verbBefore(s.Position) != s.Governor
	})
	for verb := int32(3); verb <= v.Len(); verb++ {
		if !v.hasTag(verb, udtree.FiniteVerb|udtree.Participle) || v.Words[verb].Rel&udtree.Auxiliaries != 0 {
			continue
		}
		afterQuote := v.IsQuoteMark(verb-1) || v.IsQuoteMark(verb-2) || v.IsQuoteMark(verb-3)
		if !afterQuote && !v.IsReportingVerb(verb) {
			continue
		}
		position, start := verb, v.speakerStart(verb)
		if start == 0 || slices.ContainsFunc(v.implied, func(s udtree.Site) bool { return s.Type == tracetype.WhClause && s.Governor == verb }) {
			continue
		}
		closed := v.followsQuotation(start)
		if v.Lemma(verb) == "tell" {
			position = v.skip(verb+1, 1, nominalTags|udtree.Adjective) - 1
		} else if v.Words[verb+1].Rel == udtree.Particle {
			position++
		}
		if (closed || v.IsReportingVerb(verb)) && v.lacksComplement(verb, position, start, closed) {
			if !v.IsDirectSpeech(1, start) {
				v.implied = append(v.implied, udtree.Site{Type: tracetype.Clause, Position: position, Governor: verb})
			}
			v.implied = append(v.implied, udtree.Site{Type: tracetype.WhClause, Position: position, Governor: verb})
		}
	}
}

// linkByTree gives each gap its referent, and an arc unless the graph has one between the two words.
func (v *view) linkByTree(universal bool) {
	for i := range v.gaps {
		g := &v.gaps[i]
		if g.referent = v.referentInTree(v.chainEnd(i)); g.referent != 0 {
			v.addArc(g, g.referent, universal)
		}
	}
}

// addArc links a gap's governor to its referent, unless the graph has that link.
func (v *view) addArc(g *gap, referent int32, universal bool) {
	label := v.arcLabel(g, referent)
	if !universal {
		label = pennLabels[g.role]
	}
	governor := &v.Words[g.governor]
	ownFunctionWord := governor.Tag == udtree.To || governor.Head == referent && governor.Rel&(udtree.Auxiliaries|udtree.Case) != 0
	if label == "" || g.governor == referent || ownFunctionWord || v.arc(g.governor, referent) != nil {
		return
	}
	confidence := g.confidence // the link is no surer than the governor's place in the tree
	if above := v.arc(governor.Head, g.governor); above != nil {
		confidence *= above.Confidence
	}
	v.Sentence.Arcs = append(v.Sentence.Arcs, sentence.Arc{
		Head: g.governor, Dependent: referent, Label: label, Origin: sentence.FromTrace, Confidence: confidence,
	})
}

var pennLabels = [...]string{otherRole: "", subject: "NP-SBJ", object: "NP-OBJ", oblique: "NP-OBJ"}

// arcLabel returns the label that enhanced UD would give the link, or "" if it has none.
func (v *view) arcLabel(g *gap, referent int32) string {
	passive := v.Child(g.governor, udtree.AuxPass) != 0
	switch {
	case g.family == controlled && g.role == subject && passive:
		return "nsubj:pass:xsubj"
	case g.family == controlled && g.role == subject:
		return "nsubj:xsubj"
	case g.family == controlled, g.role == subject && passive:
		return "nsubj:pass"
	case g.role == subject:
		return "nsubj"
	case g.role == object:
		return "obj"
	case g.family == quoted:
		return "ccomp"
	case g.kind == tracetype.WhAdverb && v.hasTag(referent, udtree.WhAdverbial|udtree.Adverb):
		return "advmod"
	case g.role == oblique, g.kind == tracetype.WhAdverb, g.kind == tracetype.WhPP:
		return "obl"
	}
	return ""
}
