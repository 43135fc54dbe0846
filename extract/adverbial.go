package extract

import (
	"strings"
)

// adverbialStance is that of a clause of condition, purpose, time, cause or manner.
func (r *reader) adverbialStance(w int32, above *clause, outer stance) stance {
	head, marker := r.head(w), r.conjunction(w)
	switch infinitive := r.isInfinitive(w); {
	case marker == "like" && sayingVerbs.has(r.lemma(w)) && r.isPast(w) && !r.has(w, obj|ccomp|xcomp), // "like you said"
		marker == "as" && r.words[w].XPOS == "VBN" && !r.has(w, subjects|verbGroup) && r.has(w, obl|advmod): // "as described in the report"
		return stance{mood: Asserted}
	case marker == "as if" || marker == "as though" || marker == "like" || marker == "lest":
		return stance{mood: Possible}
	case r.isCondition(w):
		return stance{mood: Conditional}
	case deniers.has(r.lemma(r.words[w].first)) && !r.isFinite(w): // "without paying"
		return stance{negated: true, mood: outer.mood}
	case r.isGerundOfPreposition(w):
		return r.gerundStance(w, head, outer)
	case infinitive && (r.words[head].UPOS == "ADJ" || r.isObjectControlled(w) || r.isYetTo(w) ||
		r.has(head, particle) && r.implied(head, "to") != implication{}): // "went on to win"
		return r.governedStance(w, head, outer)
	case infinitive && r.lemma(r.words[w].first) != "only", marker == "so that", strings.HasPrefix(marker, "in order"):
		return stance{mood: Intended}
	case !r.isFinite(w) && (marker == "" || infinitive || realConjunctions.has(marker)): // "left, slamming the door"
		return stance{mood: outer.mood}
	case r.words[head].UPOS == "ADJ" && marker == "that" && !r.has(head, advmod):
		return r.governedStance(w, head, outer)
	}
	isPast := r.isPast(r.firstVerb(w))
	switch {
	case timeConjunctions.has(marker) && !isPast, (marker == "as" || marker == "while") && !isPast && above.tense == Future,
		timeConjunctions.has(marker) && outer.mood == Conditional: // "leaves when he arrives" does not say that he does
		return stance{mood: Conditional}
	case above.given.mood == Reported || above.given.mood == Conditional:
		return stance{mood: above.given.mood}
	case realConjunctions.has(marker) || marker == "" || marker == "that",
		marker == "before" && r.isMeasured(w) && outer.mood == Asserted:
		return stance{mood: Asserted}
	}
	return stance{mood: outer.mood.or(Possible)} // "died before he finished"
}

// isMeasured holds for "two days before he left". Only what happened has a date to measure from.
func (r *reader) isMeasured(w int32) bool {
	before := r.marker(w, mark).first - 1
	return timeWords.has(r.lemma(before)) && r.isNoun(before) || r.lemma(before) == "shortly"
}

// conjunction returns the words that bring in an adverbial clause, in lower case.
func (r *reader) conjunction(w int32) string {
	if words := r.marker(w, mark); words.first != 0 {
		if strings.EqualFold(r.form(words.first-1), "soon") {
			return "as soon as"
		}
		return strings.ToLower(r.text(words))
	}
	for d := range r.children(w, advmod) {
		if d < w && r.words[d].XPOS == "WRB" {
			return r.lemma(d)
		}
	}
	return ""
}

// isGerundOfPreposition reports whether a clause is like "for selling" or "of being late".
func (r *reader) isGerundOfPreposition(w int32) bool {
	return r.has(w, mark) && r.words[r.firstVerb(w)].XPOS == "VBG"
}

// gerundStance is that of a gerund after a preposition. It is implied by some prepositions whatever governs them,
// as by "after", and by others only with certain governors: "convicted of", but not "acquitted of".
func (r *reader) gerundStance(w, governor int32, outer stance) stance {
	preposition := r.conjunction(w)
	frame, class := preposition+" -ing", governors[r.lemma(governor)]
	switch {
	case deniers.has(r.lemma(r.words[w].first)):
		return stance{negated: true, mood: outer.mood}
	case preposition == "after" && outer.mood != Conditional && r.clauses[governor].tense == Past:
		return stance{mood: Asserted}
	case implicationOf(frame, "*", 0) != (implication{}), preposition == "with" && r.has(w, nsubj), // "with prices rising"
		w < governor && (preposition == "in" || preposition == "on"): // "on hearing this, she left"
		return stance{mood: outer.mood}
	}
	// The word that decides may be beside the one that the gerund hangs on: "won a medal for", "pleaded guilty to".
	beside := r.child(governor, obj|xcomp)
	known := r.implied(governor, frame)
	if beside != 0 && beside < w && known == (implication{}) {
		known, outer.negated = r.implied(beside, frame), outer.negated || r.isDenied(beside)
	} else if !r.clauses[governor].found && r.isDenied(governor) { // "was found not guilty of"
		outer.negated = true
	}
	if s, isKnown := known.applied(outer); isKnown && r.childWith(governor, advmod, wrongly) == 0 {
		return s
	}
	if preposition != "from" {
		class &^= forbids | orders // "warned against swimming" orders no swimming
	}
	outer.negated = outer.negated && class != 0
	s := unimpliedStance(class, outer, false, r.clauses[governor].passive)
	if class == 0 {
		s.mood = outer.mood.or(s.mood)
	}
	return s
}

// hasCondition reports whether an "if" clause restricts w, or a conjunct whose subject or opening words w shares.
func (r *reader) hasCondition(w int32) bool {
	if r.conditionOf(w) != 0 {
		return true
	} else if !r.is(w, conj) {
		return false
	}
	condition := r.conditionOf(r.head(w))
	return condition != 0 && (!r.has(w, subjects) || condition < r.head(w) && !r.isContrasted(w))
}

// conditionOf returns the "if" clause of w, or 0. "Even if" and "whether or not" restrict nothing.
func (r *reader) conditionOf(w int32) int32 {
	for d := range r.children(w, advcl) {
		if r.lemma(r.words[d].first) == "even" || r.lemma(r.child(d, mark)) == "whether" {
			continue
		} else if r.isCondition(d) {
			return d
		}
		if marker := r.conjunction(d); (marker == "when" || marker == "whenever" || marker == "once") &&
			r.isPresent(r.firstVerb(d)) && r.isPresent(r.firstVerb(w)) {
			return d // "When the alarm sounds, the doors close"
		}
	}
	return 0
}

// isCondition reports whether an adverbial clause is a condition: "if he knew", "as long as he knew" or "had he known".
func (r *reader) isCondition(w int32) bool {
	if marker := r.marker(w, mark); marker.first != 0 {
		text := strings.ToLower(r.text(marker))
		return conditions.has(text) || text == "as" && strings.EqualFold(r.form(marker.first-1), "long")
	}
	first := r.words[w].first
	return r.is(first, verbGroup) && r.child(w, nsubj) > first && invertedConditions.has(strings.ToLower(r.form(first))) ||
		conditions.has(strings.ToLower(r.form(w))) && r.has(w, ccomp) // "provided that"
}
