package extract

import (
	"cmp"
	"strings"
)

// givenStance returns the stance that a clause gets from the way in which it hangs on the clause above.
func (r *reader) givenStance(w int32) stance {
	head := r.head(w)
	above := &r.clauses[r.clauseAbove(w)]
	outer := stance{mood: Asserted}
	if above.found {
		outer = above.stance
	}
	s := stance{mood: Asserted}
	switch {
	case r.is(w, root):
		if r.isInQuotationMarks(w) {
			s.mood = Reported
		}
	case r.is(w, conj) && above.found:
		s = above.given
		if r.isContrasted(w) && r.has(w, subjects|verbGroup) {
			s.negated = false
		}
	case r.is(w, parataxis) && above.found && r.quotedBy(w) == 0:
		s.mood = above.given.mood
	case r.is(w, xcomp|ccomp|csubj):
		s = r.governedStance(w, head, outer)
	case r.is(w, acl) && r.has(w, mark):
		outer.negated = r.isNegativePhrase(head) || outer.negated && r.is(head, obj) // "has no plans to sell"
		s = r.governedStance(w, head, outer)
	case r.is(w, advcl):
		s = r.adverbialStance(w, above)
	case r.is(w, acl|relcl) && !r.isSetOff(w) && !r.isDefinite(head):
		// "She wants a car that flies" does not say that one does, but "a car that flew" is most likely a real one.
		if outer.mood == Reported || !r.hasFeature(cmp.Or(r.child(w, verbGroup), w), "Tense=Past") {
			s.mood = outer.mood
		}
	}
	if r.clauses[w].reporter != 0 && s.mood == Asserted {
		s.mood = Reported
	}
	return s
}

// isInQuotationMarks reports whether the main clause is part of a quotation that the sentence opens or closes.
func (r *reader) isInQuotationMarks(w int32) bool {
	before, after := 0, 0
	for other := int32(1); int(other) < len(r.words); other++ {
		switch form := r.form(other); {
		case !r.is(other, punct) || !isQuote(form):
		case other < w:
			before++
		default:
			after++
		}
	}
	return before == 1 && isQuote(r.form(1)) || before == 0 && after == 1 && r.form(int32(len(r.words)-1)) == "”"
}

func (r *reader) isDefinite(noun int32) bool {
	return r.isName(noun) || r.has(noun, possessor) || r.childWith(noun, det, definites) != 0 || r.isVerb(noun)
}

// governedStance is that of a clause that completes a verb, adjective or noun, whose own clause has the stance outer.
func (r *reader) governedStance(w, governor int32, outer stance) stance {
	class := governors[r.lemma(governor)]
	if marker := r.lemma(r.child(w, mark)); marker == "whether" || marker == "if" || class&asks != 0 && r.isIndirectQuestion(w) {
		return stance{mood: Asked}
	}
	if r.has(w, subjects) && !r.isInfinitive(w) {
		return r.statementStance(w, governor, class, outer)
	}
	s := stance{negated: outer.negated != (class&prevents != 0), mood: outer.mood}
	switch infinitive := r.isInfinitive(w); {
	case r.childWith(governor, advmod, tooSet) != 0: // "too tired to run"
		s.negated = !outer.negated
	case r.isTough(w), class&allows != 0 && !r.wasAble(governor):
		s.mood = Possible
	case class&denies != 0:
		s = stance{negated: !outer.negated, mood: Reported}
	case class&presupposes != 0 && class&(prevents|orders) == 0:
		s.negated = false
	case class&orders != 0 && (class&asks == 0 || infinitive):
		s.mood = Ordered
	case class&reports != 0 && (class&intends == 0 || r.clauses[governor].passive):
		s.mood = Reported
	case class&intends != 0:
		s.mood = Intended
	case r.lemma(governor) == "use" && r.has(governor, obj), r.lemma(governor) == "stop" && infinitive:
		s = stance{mood: Intended}
	case infinitive && class&(achieves|prevents|allows) == 0:
		s.mood = Intended
	}
	return s
}

// wasAble reports whether the governor is "was able", which says that the thing was done.
func (r *reader) wasAble(governor int32) bool {
	return r.lemma(governor) == "able" && r.hasFeature(r.child(governor, verbGroup), "Tense=Past")
}

// statementStance is governedStance for a full clause, as after "says that". The governor's negation does not reach it.
func (r *reader) statementStance(w, governor int32, class governorClass, outer stance) stance {
	subjunctive := !r.isFinite(w) || r.lemma(r.child(w, aux)) == "should"
	switch {
	case class&denies != 0:
		return stance{negated: !outer.negated, mood: Reported}
	case class&affirms != 0:
		return outer
	case class&presupposes != 0 && !r.isQuoted(w):
		return stance{mood: outer.mood}
	case class&allows != 0:
		return stance{mood: Possible}
	case class&orders != 0 && (subjunctive || class&reports == 0):
		return stance{mood: Ordered}
	case class&intends != 0 && class&reports == 0:
		return stance{mood: Intended}
	case class&reports == 0 && (!r.isFinite(w) || r.has(w, outerSubject) || r.is(w, csubj) && !r.clauses[governor].passive):
		return stance{mood: outer.mood} // "saw him leave", "the problem is that", "it is odd that"
	}
	return stance{mood: Reported}
}

// isQuoted reports whether a clause is direct speech, or comes before the verb that reports it.
func (r *reader) isQuoted(w int32) bool {
	return r.is(w, ccomp) && (w < r.head(w) || isQuote(r.form(r.words[w].first-1)))
}

func (r *reader) isIndirectQuestion(w int32) bool {
	return strings.HasPrefix(r.words[r.words[w].first].XPOS, "W")
}

// adverbialStance is that of a clause of condition, purpose, time, cause or manner.
func (r *reader) adverbialStance(w int32, above *clause) stance {
	outer, given := stance{mood: Asserted}, Asserted
	if above.found {
		outer, given = above.stance, above.given.mood
	}
	marker := ""
	if words := r.marker(w, mark); words.first != 0 {
		marker = strings.ToLower(r.text(words))
	} else if first := r.words[w].first; r.head(first) == w {
		marker = r.lemma(first)
	}
	head := r.head(w)
	class := governors[r.lemma(head)]
	switch {
	case marker == "as if" || marker == "as though":
		return stance{mood: Possible}
	case r.isCondition(w):
		return stance{mood: Conditional}
	case deniers[r.lemma(r.words[w].first)] && !r.isFinite(w): // "without paying"
		return stance{negated: true, mood: outer.mood}
	case marker == "from" && class&hinders != 0:
		return stance{negated: !outer.negated, mood: outer.mood}
	case class&accuses != 0 && (marker == "of" || marker == "for" || marker == "with"):
		return stance{mood: Reported}
	case r.isInfinitive(w) && (r.words[head].UPOS == "ADJ" || r.isObjectControlled(w)):
		return r.governedStance(w, head, outer)
	case r.isInfinitive(w) && r.lemma(r.words[w].first) != "only", marker == "so that", class&intends != 0 && !r.isFinite(w) && r.has(w, mark):
		return stance{mood: Intended}
	case !r.isFinite(w) && marker != "after":
		return stance{mood: outer.mood}
	case timeConjunctions[marker] && r.isYetToCome(w, above): // "will leave when he arrives"
		return stance{mood: Conditional}
	case given == Reported || given == Conditional:
		return stance{mood: given}
	}
	return stance{mood: Asserted}
}

// isYetToCome reports whether a clause in the present tense hangs on one that speaks of the future.
func (r *reader) isYetToCome(w int32, above *clause) bool {
	if first := r.child(w, verbGroup); first != 0 {
		w = first
	}
	isFuture := above.stance.mood == Ordered || above.stance.mood == Intended ||
		len(above.auxiliaries) > 0 && r.lemma(above.auxiliaries[0]) == "will"
	return isFuture && r.hasFeature(w, "Tense=Pres")
}
