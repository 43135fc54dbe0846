package antecedent

import "github.com/arcmill/arcmill/internal/nlp/traces/udtree"

// referentOf returns the overt word that the last gap of a chain stands for, or 0. It prefers what the graph says.
func (v *view) referentOf(last *gap) int32 {
	if word := last.binder.word; word != 0 && (v.hasTag(word, udtree.WhWords) || v.Form(word) == "that") {
		for i := range v.Sentence.Arcs {
			if arc := &v.Sentence.Arcs[i]; arc.Dependent == word && arc.Label == "ref" {
				return arc.Head
			}
		}
	}
	if last.family == nullOperator {
		if adjective := v.toughAdjective(last); adjective != 0 {
			return v.describedBy(adjective)
		}
	}
	if above := v.Words[last.governor].Head; last.family == controlled && last.binder.word == 0 && last.role == subject && above == last.position &&
		v.hasTag(above, udtree.Participle) && v.Words[last.governor].Rel == udtree.Xcomp { // "a gene thought _ to act"
		return v.modifiedNoun(above)
	}
	return v.referentInTree(last)
}

// toughAdjective returns the "hard" of "the map is hard 0 to read" for its null operator, or 0.
func (v *view) toughAdjective(operator *gap) int32 {
	if v.To(operator.governor) == 0 {
		return 0
	}
	for _, w := range [...]int32{v.Words[operator.governor].Head, operator.position} {
		if w <= operator.position && v.hasTag(w, udtree.Adjective) && v.Child(w, udtree.Modifier) == 0 && v.Words[w].Rel&(udtree.Obj|udtree.Obl|udtree.Subjects) == 0 {
			return w
		}
	}
	return 0
}

// describedBy returns the noun that an adjective is said of, or 0.
func (v *view) describedBy(adjective int32) int32 {
	for range maxSteps {
		for i := range v.Sentence.Arcs {
			if arc := &v.Sentence.Arcs[i]; arc.Head == adjective && udtree.RelOf(arc.Label)&nominalSubjects != 0 {
				return arc.Dependent
			}
		}
		w := &v.Words[adjective]
		switch {
		case w.Rel&(udtree.Modifier|udtree.Acl|udtree.Relcl) != 0:
			return w.Head
		case w.Rel == udtree.Xcomp && v.Child(w.Head, udtree.Obj) != 0:
			return v.Child(w.Head, udtree.Obj)
		case w.Rel&(udtree.Xcomp|udtree.Conj|udtree.Advcl) == 0:
			return 0
		}
		adjective = w.Head
	}
	return 0
}

// referentInTree is referentOf by the tree alone.
func (v *view) referentInTree(g *gap) int32 {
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
