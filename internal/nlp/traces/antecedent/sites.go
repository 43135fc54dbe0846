package antecedent

import (
	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
)

// site is a place where the tagger or the parse suggests a trace that no wh-phrase left.
type site struct {
	kind     string
	position int32
	// nth counts the sites of this kind and position from 1.
	nth int32
	// reasons is the set of reasons that the parse gives for this kind and position, and word is where it found the last.
	reasons reason
	word    int32
}

type reason uint8

const (
	afterPassive reason = 1 << iota
	beforeNonFinite
	beforePredicate
	onNoun
	implied
)

// byRule reports whether a type is too rare in Penn corpora other than news to be learned, so that the parse decides alone.
func byRule(kind string) bool {
	return kind == tracetype.Unit || kind == tracetype.WhClause || kind == tracetype.Clause
}

// findSites lists the sites, each after those with a lower nth.
func (v *view) findSites() {
	v.sites = v.sites[:0]
	v.implied, _ = udtree.Find(&v.Tree, v.implied)
	for _, s := range v.implied {
		if !byRule(s.Type) && familyOf(s.Type) != moved {
			v.propose(s.Type, s.Position, implied, s.Governor)
		}
	}
	for w := int32(1); w <= v.Len(); w++ {
		if word := &v.Words[w]; word.Tag&udtree.Verbs != 0 || word.Rel&udtree.Clauses != 0 {
			v.proposeAround(w)
		} else if word.Tag == udtree.Pronoun && v.mayAnticipate(w) {
			v.propose(tracetype.Expletive, w, implied, word.Head)
		}
	}
	for _, guess := range v.guesses {
		for i, t := range guess.Types {
			kind, nth := siteType(t), int32(1)
			for _, earlier := range guess.Types[:i] {
				nth += int32(flag(siteType(earlier) == kind))
			}
			if !byRule(kind) && familyOf(kind) != moved && guess.Position >= 0 && guess.Position <= v.Len() {
				v.ensureSite(kind, guess.Position, nth)
			}
		}
	}
}

// ensureSite adds the nth site of a kind and position if it is missing, and returns it.
func (v *view) ensureSite(kind string, position, nth int32) *site {
	added := site{kind: kind, position: position, nth: nth}
	for i := range v.sites {
		if s := &v.sites[i]; s.position == position && s.kind == kind {
			if s.nth == nth {
				return s
			}
			added.reasons, added.word = s.reasons, s.word
		}
	}
	v.sites = append(v.sites, added)
	return &v.sites[len(v.sites)-1]
}

func (v *view) propose(kind string, position int32, why reason, word int32) {
	first := v.ensureSite(kind, position, 1)
	taken := first.reasons != 0
	if first.reasons, first.word = first.reasons|why, word; taken && kind == tracetype.BoundNP {
		v.ensureSite(kind, position, 2)
	}
}

// mayAnticipate reports whether a pronoun is an "it" that may hold the place of a later clause.
func (v *view) mayAnticipate(w int32) bool {
	word := &v.Words[w]
	return v.Is(w, "it") && (word.Rel == udtree.Expl || word.Rel&udtree.Subjects != 0 && v.Child(word.Head, udtree.Clauses&^udtree.Parataxis) > word.Head)
}

// proposeAround proposes what a predicate lacks.
func (v *view) proposeAround(w int32) {
	word := &v.Words[w]
	if word.Rel&udtree.Auxiliaries != 0 || word.Rel == udtree.Modifier && word.Head > w {
		return
	}
	has := v.dependents(w)
	if word.Tag == udtree.Participle && (has&udtree.AuxPass != 0 || has&udtree.Aux == 0) || has&udtree.AuxPass != 0 {
		position := w
		if v.hasTag(w+1, udtree.Preposition|udtree.To) && v.Words[w+1].Head == w && v.Words[w+1].Rel != udtree.Particle {
			position++
		}
		v.propose(tracetype.BoundNP, position, afterPassive, w)
	}
	verb, to := v.FirstVerb(w, 0), v.To(w)
	if has&udtree.Subjects != 0 && to == 0 || v.hasTag(verb, udtree.FiniteVerb) && word.Rel != udtree.Root {
		return
	}
	switch {
	case to != 0:
		verb = to
	case !v.hasTag(verb, udtree.Verbs):
		if word.Head < w && word.Rel&(udtree.Xcomp|udtree.Advcl) != 0 {
			left, _ := v.Edges(w)
			v.propose(tracetype.BoundNP, left-1, beforePredicate, w)
		}
		return
	case word.Rel == udtree.Conj && has&udtree.Mark == 0, word.Rel == udtree.Acl && has&udtree.Mark == 0:
		return
	}
	position := verb - 1
	for position >= word.Left && (v.hasTag(position, udtree.Adverb) && !v.Is(position, "instead") || v.Is(position, "please")) {
		position--
	}
	if to != 0 && word.Rel&(udtree.Acl|udtree.Relcl) != 0 && word.Left > position {
		v.propose(tracetype.NullWhNP, position, onNoun, w)
		v.propose(tracetype.NullWhAdv, position, onNoun, w)
	}
	v.propose(tracetype.BoundNP, position, beforeNonFinite, w)
}

// describeSite sets up the choice between no trace and a trace at a site.
func (v *view) describeSite(s *site) *Choice {
	c, p := &v.choice, s.position
	group := otherInParse
	if s.kind == tracetype.BoundNP {
		group = nominalInParse
	}
	if s.reasons == 0 {
		group++
	}
	probability, _ := v.guessed(s.kind, p, s.nth)
	c.reset(hashing.Join(chooseSite, hashing.Of(s.kind)+hash(s.nth)), v.blendOf(group))
	c.endOption(logOf(1 - probability))

	w := s.word
	if w == 0 {
		if w = p; !v.hasTag(p, udtree.Participle) {
			w = v.predicateAfter(p)
		}
	}
	above := v.Words[w].Head
	why, word, parent, before, after := hash(s.reasons), v.at(w), v.at(above), v.at(p), v.at(p+1)
	frame, parentFrame := v.frame(w), v.frame(above)
	c.add(why, word.label, word.tag)
	c.add(why, verbClasses[parent.lemma], flag(parentFrame&hash(udtree.Obj|udtree.Iobj) != 0)+2*flag(above == p))
	c.add(why, before.tag, after.tag)
	c.add(why, word.label, parentFrame)
	c.add(why, word.label, frame)
	c.add(word.label, parent.lemma, flag(above == p))
	c.add(before.lemma, after.tag, 0)
	c.add(word.lemma, word.tag, side(w, p))
	c.repeatFor(v.style)
	c.add(why, word.label, parent.tag+parent.label)
	c.add(before.tag, v.at(p-1).tag, why)
	c.add(after.tag, v.at(p+2).tag, why)
	c.add(before.lemma, after.lemma, 0)
	c.add(after.lemma, before.tag, 0)
	c.add(before.tag, v.at(p-1).lemma, after.tag)
	c.add(word.lemma, frame, word.label)
	c.add(before.label, after.label, before.tag)
	c.add(why, flag(v.HasWhWord(w)), hash(v.dependents(w)&(udtree.Obj|udtree.Obl|udtree.Ccomp|udtree.Xcomp|udtree.Csubj|udtree.Mark)))
	c.add(word.lemma, after.tag, side(w, p))
	c.add(v.at(v.Child(w, udtree.Clauses)).label, flag(v.To(v.Child(w, udtree.Clauses)) != 0), word.tag)
	c.endOption(logOf(probability))
	return c
}
