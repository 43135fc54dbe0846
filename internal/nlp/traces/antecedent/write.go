package antecedent

import (
	"slices"

	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
	"github.com/arcmill/arcmill/sentence"
)

// write replaces the sentence's traces with the gaps, and adds their arcs.
func (v *view) write(universal bool) {
	s := v.Sentence
	s.Traces = slices.Grow(s.Traces[:0], len(v.gaps))
	numbers := make([]int32, 3*len(v.gaps)) // one allocation for all the pointers
	for i := range v.gaps {
		g, last := &v.gaps[i], v.chainEnd(i)
		t := sentence.Trace{Type: g.kind, Position: g.position, Governor: g.governor}
		start, end, referent := &numbers[3*i], &numbers[3*i+1], &numbers[3*i+2]
		switch {
		case last.binder.word != 0:
			*start, *end = udtree.Trim(s.Tokens, last.start-1, last.end)
			t.AntecedentStart, t.AntecedentEnd = start, end
		case last != g:
			*start, *end = last.position, last.position
			t.AntecedentStart, t.AntecedentEnd = start, end
		}
		if g.family == controlled {
			if t.Type = tracetype.BoundNP; t.AntecedentStart == nil {
				t.Type = tracetype.FreeNP
			}
		}
		if *referent = v.referent(last); *referent != 0 {
			t.Referent = referent
			v.addArc(g, *referent, universal)
		}
		s.Traces = append(s.Traces, t)
	}
}

// chainEnd follows gap i through the gaps that bind it. A gap whose chain is a circle is its own end.
func (v *view) chainEnd(i int) *gap {
	g := &v.gaps[i]
	for range v.gaps {
		if g.binder.gap == 0 {
			return g
		}
		g = &v.gaps[g.binder.gap-1]
	}
	return &v.gaps[i]
}

// referent returns the overt word that the last gap of a chain stands for, or 0.
func (v *view) referent(g *gap) int32 {
	word, governor := g.binder.word, &v.Words[g.governor]
	switch {
	case word != 0 && (v.hasTag(word, udtree.WhWords) || v.Form(word) == "that"):
		return v.relativised(word)
	case word != 0:
		return word
	case g.family == nullOperator && governor.Head < g.governor && v.hasTag(governor.Head, nominalTags|udtree.Adjective):
		return governor.Head
	case g.family == nullOperator && v.hasTag(g.position, nominalTags):
		return g.position
	case g.family == controlled && g.role != subject: // Penn trees leave "the book written * by her" without an antecedent
		return v.modifiedNoun(g.governor)
	}
	return 0
}

// modifiedNoun returns the noun that a participle, or the first of a list of participles, follows and modifies, or 0.
func (v *view) modifiedNoun(participle int32) int32 {
	if w := &v.Words[participle]; w.Rel == udtree.Conj && v.hasTag(w.Head, udtree.Participle) {
		participle = w.Head
	}
	if w := &v.Words[participle]; w.Rel&(udtree.Acl|udtree.OtherRel) != 0 && w.Head < participle && v.hasTag(w.Head, nominalTags) && v.To(participle) == 0 {
		return w.Head
	}
	return 0
}

// relativised returns the word that a relative pronoun's clause modifies, or else the pronoun.
func (v *view) relativised(pronoun int32) int32 {
	for clause := pronoun; clause >= pronoun; clause = v.Words[clause].Head {
		w := &v.Words[clause]
		if w.Left < pronoun-whPhraseReach {
			break
		}
		if w.Head != 0 && w.Head < pronoun && (w.Rel == udtree.Relcl || w.Rel == udtree.OtherRel && v.hasTag(w.Head, nominalTags)) {
			return w.Head
		}
		if w.Rel == udtree.Conj && v.Words[w.Head].Rel == udtree.Relcl {
			return v.Words[w.Head].Head
		}
		if w.Rel&(udtree.Advcl|udtree.Csubj) != 0 {
			break
		}
	}
	return pronoun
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
