package extract

import "strings"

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
		} else if conditions.has(r.lemma(r.child(w, mark))) {
			s.mood = Conditional
		}
	case r.is(w, conj) && above.found && (r.clauses[head].found || r.isFinite(w)):
		s = above.given
		if r.isContrasted(w) && r.has(w, subjects|verbGroup) {
			s.negated = false
		}
	case r.is(w, parataxis) && above.found && r.quotedBy(w) == 0:
		if s.mood = above.given.mood; hearsay.has(r.lemma(above.subject.word)) && w > head { // "Rumour has it she left"
			s.mood = Reported
		}
	case r.quotedBy(w) != 0:
	case r.is(w, xcomp|ccomp|csubj):
		s = r.governedStance(w, head, outer)
	case r.is(w, acl) && r.isFinite(w) && nounTimeConjunctions.has(r.conjunction(w)): // "the days since she left"
		s = r.adverbialStance(w, above, outer)
	case r.is(w, acl) && r.isResult(w):
		s.mood = outer.mood
		if outer.negated {
			s.mood = s.mood.or(Possible)
		}
	case r.is(w, acl) && r.has(w, mark) && !r.isComparison(w):
		outer.negated = r.isNegativePhrase(head) || outer.negated && r.is(head, obj) // "has no plans to sell"
		s = r.governedStance(w, head, outer)
	case r.is(w, advcl):
		s = r.adverbialStance(w, above, outer)
	case r.is(w, acl|relcl):
		s.mood = r.relativeMood(w, above, outer)
	case !r.isFinite(w) && !r.is(w, parataxis|conj), r.is(w, conj) && r.has(w, mark): // a gerund that serves as a noun
		s.mood = outer.mood.or(Possible)
	}
	if reporter := r.clauses[w].reporter; reporter != 0 && governors[r.lemma(reporter)]&allows != 0 { // "Sales, it seems, fell"
		s.mood = s.mood.or(Possible)
	} else if reporter != 0 {
		s.mood = s.mood.or(Reported)
	}
	return s
}

// isResult holds for the clause of "so much rain that the river rose".
func (r *reader) isResult(w int32) bool {
	return r.lemma(r.child(w, mark)) == "that" && r.lemma(r.child(r.child(r.head(w), amod), advmod)) == "so"
}

// isComparison reports whether a clause hangs on a noun without completing it, as in "the rule as amended".
func (r *reader) isComparison(w int32) bool {
	marker := r.lemma(r.child(w, mark))
	return marker == "as" || marker == "than"
}

// isInQuotationMarks reports whether the main clause is part of a quotation that the sentence opens or closes.
// It serves rows without quotes, which older releases wrote.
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

// governedStance is that of a clause that completes a verb, adjective or noun, whose own clause has the stance outer.
func (r *reader) governedStance(w, governor int32, outer stance) stance {
	class := governors[r.lemma(governor)]
	marker, infinitive := r.lemma(r.child(w, mark)), r.isInfinitive(w)
	switch {
	case marker == "whether" || marker == "if" || class&asks != 0 && r.isIndirectQuestion(w):
		return stance{mood: Asked}
	case r.lemma(governor) == "have" && hearsay.has(r.lemma(r.clauses[governor].subject.word)): // "Legend has it that"
		return stance{mood: Reported}
	case r.isFinite(w) || r.has(w, subjects) && r.is(w, ccomp) && r.words[w].XPOS == "VB" && !infinitive && class != 0:
		return r.statementStance(w, governor, class, outer)
	case r.isGerundOfPreposition(w):
		return r.gerundStance(w, governor, outer)
	case infinitive && r.isYetTo(w), infinitive && r.childWith(governor, advmod, tooSet) != 0: // "too tired to run"
		return stance{negated: !outer.negated, mood: outer.mood}
	case r.isTough(w), infinitive && r.isIndirectQuestion(w) && r.words[w].first > governor: // "learned how to sell"
		return stance{negated: outer.negated, mood: Possible}
	}
	frame := "bare"
	if infinitive {
		frame = "to"
	}
	known := r.implied(governor, frame)
	switch lemma := r.lemma(governor); {
	case lemma == "have" && infinitive && !r.has(governor, obj) && !outer.negated && r.clauses[governor].tense == Past:
		return outer // what had to be done was done
	case lemma == "get" && infinitive && (r.has(governor, aux) || r.form(governor+1) == "ta") && r.form(governor) == "got":
		known, class = implication{}, orders // "has got to sell"
	case lemma == "able" && r.clauses[governor].tense != Past:
		known = implication{}
	case r.is(w, csubj) && r.clauses[governor].tense == Past && !r.clauses[governor].passive:
		known = r.implied(governor, "subject") // "it took a year to sell"
	case r.is(w, csubj):
		known = implication{}
	}
	if s, isKnown := known.applied(outer); isKnown {
		return s
	}
	return unimpliedStance(class, outer, infinitive, r.clauses[governor].passive)
}

// unimpliedStance says why a clause without tense is not asserted, by the class of its governor.
func unimpliedStance(class governorClass, outer stance, infinitive, passive bool) stance {
	s := stance{negated: outer.negated != (class&forbids != 0), mood: Possible}
	switch {
	case class&allows != 0:
	case class&denies != 0:
		s = stance{negated: !outer.negated, mood: Reported}
	case class&orders != 0 && (class&asks == 0 || infinitive):
		s.mood = Ordered
	case class&(reports|accuses) != 0 && (class&intends == 0 || passive):
		s.mood = Reported
	case class&intends != 0, infinitive:
		s.mood = Intended
	}
	return s
}

// isYetTo reports whether an infinitive is that of "has yet to sell".
func (r *reader) isYetTo(w int32) bool {
	return strings.EqualFold(r.form(r.childWith(w, mark, toSet)-1), "yet")
}

// statementStance is governedStance for a full clause, as after "says that".
func (r *reader) statementStance(w, governor int32, class governorClass, outer stance) stance {
	if s, isKnown := r.implied(governor, "that").applied(outer); isKnown && !r.isQuoted(w) {
		return s
	}
	subjunctive := !r.isFinite(w) || r.lemma(r.child(w, aux)) == "should"
	switch {
	case class&denies != 0:
		return stance{negated: !outer.negated, mood: Reported}
	case class&allows != 0:
		return stance{mood: Possible}
	case class&orders != 0 && (subjunctive || class&reports == 0):
		return stance{mood: Ordered}
	case class&intends != 0 && class&reports == 0, r.lemma(governor) == "sure" && r.lemma(r.head(governor)) == "make",
		r.lemma(governor) == "make" && r.lemma(r.child(governor, xcomp)) == "sure":
		return stance{mood: Intended}
	case r.has(w, outerSubject) && thinSubjects.has(r.lemma(governor)): // "that is why she left"
		return stance{mood: outer.mood}
	}
	return stance{negated: outer.negated && thinkingVerbs.has(r.lemma(governor)), mood: Reported}
}

// isQuoted reports whether a clause is direct speech, or comes before the verb that reports it.
func (r *reader) isQuoted(w int32) bool {
	return r.is(w, ccomp) && (w < r.head(w) || isQuote(r.form(r.words[w].first-1)))
}

func (r *reader) isIndirectQuestion(w int32) bool {
	return strings.HasPrefix(r.words[r.words[w].first].XPOS, "W")
}

// relativeMood is that of a relative clause or a participle. It is asserted if its noun is a particular thing.
func (r *reader) relativeMood(w int32, above *clause, outer stance) Mood {
	noun := r.head(w)
	first := r.firstVerb(w)
	isPast := r.isPast(first) || first != w && r.lemma(first) == "have" && r.isFinite(w) && r.words[w].XPOS == "VBN"
	isNaming := r.is(w, acl) && r.words[w].XPOS == "VBN" && r.isName(r.child(w, xcomp|obj)) // "a place called Namsan"
	unreal := outer.mood
	if unreal == Asserted || unreal == Ordered || unreal == Intended {
		unreal = Conditional
	}
	switch {
	case r.isSetOff(w), isNaming, noun == above.source: // "according to a report issued in May"
		return Asserted
	case r.isInfinitive(w), !r.isFinite(w) && r.words[w].XPOS == "VB":
		return outer.mood.or(Possible)
	case r.isFreeChoice(noun) || r.isNegativePhrase(noun): // "anyone who saw it", "no witness who saw it"
		return unreal
	case r.isParticular(noun) && (r.isFinite(w) || r.words[w].XPOS == "VBN"):
		return Asserted
	}
	// "The owner of a dog that bites" is as unreal as the owner is.
	for r.is(noun, nmod|conj) && !r.clauses[noun].found && r.head(noun) != 0 && !r.isParticular(r.head(noun)) {
		if noun = r.head(noun); r.isFreeChoice(noun) || r.isNegativePhrase(noun) {
			return unreal
		}
	}
	switch {
	case !r.is(noun, nsubj) && (outer.negated || seekers.has(r.lemma(r.head(noun))) && !r.clauses[noun].found),
		r.lemma(r.child(noun, caseMarker)) == "without":
		return outer.mood.or(Possible) // "needs a cook who speaks Thai"
	case outer.mood == Reported, outer.mood == Asked, outer.mood == Conditional:
		return outer.mood
	case !isPast && (outer.mood != Asserted || above.tense == Future): // but "a car that flew" is most likely a real one
		return unreal
	}
	return Asserted
}

// isFreeChoice holds for "anyone", "any tenant" and "whoever", which need not exist.
func (r *reader) isFreeChoice(noun int32) bool {
	return freeChoices.has(r.lemma(noun)) || r.childWith(noun, det, freeChoices) != 0
}

// isParticular holds for a name, and for a definite phrase other than "those who" and "the first to".
func (t *tree) isParticular(noun int32) bool {
	if t.isName(noun) || t.isVerb(noun) || t.has(noun, possessor) || t.lemma(noun) == "what" {
		return true
	}
	return t.childWith(noun, det, definites) != 0 && t.childWith(noun, amod, ordinals) == 0
}
