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
	// The reasons from here on are new in version 2.
	setOff
	onAdjective
	// afterSubject is too weak to count unless the tagger agrees.
	afterSubject
)

// isRareInTreebanks reports whether a type is common in news but rare in the other Penn corpora.
func isRareInTreebanks(kind string) bool {
	return kind == tracetype.Unit || kind == tracetype.WhClause || kind == tracetype.Clause
}

// byRule reports whether a type is decided apart from the sites.
func (v *view) byRule(kind string) bool {
	if v.extended {
		return kind == tracetype.Unit || kind == tracetype.Clause || kind == tracetype.RightNode
	}
	return isRareInTreebanks(kind)
}

// findSites lists the sites, each after those with a lower nth.
func (v *view) findSites() {
	v.sites = v.sites[:0]
	v.implied, _ = udtree.Find(&v.Tree, v.implied)
	for _, s := range v.implied {
		if !v.byRule(s.Type) && familyOf(s.Type) != moved {
			v.propose(s.Type, s.Position, implied, s.Governor)
		}
	}
	for w := int32(1); w <= v.Len(); w++ {
		if word := &v.Words[w]; word.Tag&udtree.Verbs != 0 || word.Rel&udtree.Clauses != 0 {
			v.proposeAround(w)
		} else if word.Tag == udtree.Pronoun && v.mayAnticipate(w) {
			v.propose(tracetype.Expletive, w, implied, word.Head)
		}
		if v.extended {
			v.proposeLongLinks(w)
		}
	}
	for _, guess := range v.guesses {
		for i, t := range guess.Types {
			kind, nth := v.siteType(t), int32(1)
			for _, earlier := range guess.Types[:i] {
				nth += int32(flag(v.siteType(earlier) == kind))
			}
			if !v.byRule(kind) && familyOf(kind) != moved && guess.Position >= 0 && guess.Position <= v.Len() {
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
	first := v.ensureSite(v.siteType(kind), position, 1)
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

// proposeLongLinks proposes the traces of the constructions that version 1 left to the tagger.
func (v *view) proposeLongLinks(w int32) {
	word := &v.Words[w]
	head := &v.Words[word.Head]
	if word.Tag&udtree.Verbs != 0 {
		v.proposeReport(w)
	}
	if v.isStrandedAuxiliary(w) { // and he did _ too
		position := w
		if v.Lemma(w+1) == "not" {
			position++
		}
		v.propose(tracetype.Ellipsis, position, implied, w)
	}
	switch {
	case word.Head > w:
	case word.Rel&(udtree.Ccomp|udtree.Xcomp|udtree.Advcl) != 0 && head.Tag == udtree.Adjective && v.To(w) != 0: // hard _ to read
		v.propose(tracetype.NullWhNP, word.Left-1, onAdjective, w)
	case word.Rel == udtree.Ccomp && v.Child(w, udtree.Subjects) < word.Head && v.hasTag(v.FirstVerb(w, word.Head), udtree.FiniteVerb): // we think _ works
		v.propose(tracetype.NullThat, word.Head, beforePredicate, w)
	case word.Rel&(udtree.Nmod|udtree.Acl|udtree.Relcl|udtree.Appos) != 0 && word.Left > word.Head+1: // doubts _ arose about it
		if end := v.endOfUnbroken(word.Head); end < word.Left-1 && !v.hasTag(end+1, punctuation) {
			v.propose(tracetype.Displaced, end, implied, w)
		}
	case word.Rel == udtree.Obl && word.Left == word.Head+1:
		if subject := v.Child(word.Head, udtree.NsubjPass); subject != 0 && subject < word.Head && v.hasTag(subject, udtree.Noun) {
			v.propose(tracetype.Displaced, v.endOfUnbroken(subject), afterSubject, w)
		}
	}
}

// isStrandedAuxiliary reports whether an auxiliary or "to" heads a clause, as in UD it does only when the verb is missing.
func (v *view) isStrandedAuxiliary(w int32) bool {
	return (v.Sentence.Tokens[w-1].UPOS == "AUX" || v.hasTag(w, udtree.To)) && v.Words[w].Rel&(udtree.Clauses|udtree.Root|udtree.Conj) != 0 &&
		v.dependents(w)&(udtree.Obj|udtree.Xcomp|udtree.Ccomp|udtree.Expl) == 0
}

// endOfUnbroken returns the last word of the unbroken run that a word heads.
func (v *view) endOfUnbroken(head int32) int32 {
	end := head
	for c := v.Words[head].First; c != 0 && v.Words[c].Left <= end+1; c = v.Words[c].Next {
		end = max(end, v.Words[c].Right)
	}
	return end
}

// describeLongLink gives the evidence, beyond that of any site, for the traces of proposeLongLinks. w heads the later phrase.
func (v *view) describeLongLink(s *site, w int32) {
	c, above := &v.choice, v.Words[w].Head
	switch s.kind {
	case tracetype.WhClause:
		v.describeReport(s)
	case tracetype.Displaced:
		noun := v.phraseBefore(max(s.position, 1))
		marker := v.at(v.Child(w, udtree.Case|udtree.Mark)).lemma
		c.add(v.at(noun).lemma, marker, 0)
		c.add(v.at(noun).lemma, hash(s.reasons), 0)
		c.add(marker, hash(s.reasons), flag(noun == s.position))
		c.add(marker, v.at(above).lemma, 0)
		c.add(v.at(v.Words[noun].Left).lemma, hash(s.reasons), 0)
	case tracetype.Ellipsis:
		c.add(v.at(w).lemma, flag(v.HasWhWord(w)), hash(s.reasons))
		c.add(v.at(v.Child(w, udtree.Mark)).lemma, v.at(w).label, hash(s.reasons))
		c.add(v.at(w-1).tag, v.at(s.position+1).tag, hash(s.reasons))
	case tracetype.NullWhNP:
		last := v.Words[w].Right
		complete := flag(v.Child(w, udtree.Obj|udtree.Ccomp|udtree.Xcomp|udtree.Cop|udtree.AuxPass) != 0) + 2*flag(v.hasTag(last, udtree.Preposition|udtree.To))
		c.add(hash(s.reasons), complete, flag(v.Child(above, udtree.Expl) != 0))
		c.add(v.at(above).lemma, complete, 0)
		c.add(v.at(above).lemma, 0, 0)
		c.add(v.at(above-1).lemma, complete, hash(s.reasons))
	}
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
	if v.extended && s.kind == tracetype.Displaced {
		group = displacedPhrase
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
	c.repeatFor(v.convention)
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
	if v.extended {
		v.describeLongLink(s, w)
	}
	c.endOption(logOf(probability))
	return c
}
