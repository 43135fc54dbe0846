package extract

import (
	"cmp"
	"strings"
)

// stance is how a sentence stands to one of its statements.
type stance struct {
	negated bool
	mood    Mood
}

// ownStance adds what a clause's own words say to the stance that it is given.
func (r *reader) ownStance(w int32) stance {
	c := &r.clauses[w]
	s := c.given
	if r.has(w, outerSubject) { // "The plan is to sell" means "plans to sell"
		s = r.governedStance(w, r.child(w, outerSubject), r.outerStance(w))
	}
	s.negated = s.negated != r.isDenied(w)
	// Inside a condition, a wish or a question, a modal adds nothing to why the statement is not asserted.
	overridable := s.mood == Asserted || s.mood == Reported
	modal := r.modality(w, c.auxiliaries)
	switch {
	case r.isQuestion(w):
		s.mood = Asked
	case r.isCommand(w):
		s.mood = Ordered
	case overridable && r.hasCondition(w):
		s.mood = Conditional
	case modal == Conditional && s.mood == Reported: // the "would" of "said that she would" is a reported "will"
	case overridable && modal != "":
		s.mood = modal
	}
	return s
}

// outerStance is that of the copula in "The problem is that we lost".
func (r *reader) outerStance(w int32) stance {
	s, copula := r.clauses[w].given, r.innerStart(w)
	for d := range r.children(w, aux|advmod) {
		if d <= copula+1 {
			s = stance{s.negated != r.isNegator(d), cmp.Or(modals[r.lemma(d)], s.mood)}
		}
	}
	return s
}

// isDenied reports whether a clause's own words negate it. Several of them agree, as in "neither ate nor slept".
func (r *reader) isDenied(w int32) bool {
	c := &r.clauses[w]
	for _, a := range c.auxiliaries {
		if r.is(a, advmod) && r.isNegator(a) {
			return true
		}
	}
	for d := range r.children(w, advmod|cc|obj|iobj|obl|xcomp) {
		switch {
		case d <= r.innerStart(w):
		case r.is(d, advmod) && r.isNegator(d) && (d < w || !r.is(d+1, caseMarker|mark)),
			r.is(d, cc) && negativeDeterminers[r.lemma(d)],
			r.is(d, obj|iobj|xcomp) && !r.clauses[d].found && r.isNegativePhrase(d),
			r.is(d, obl) && r.isNegativePhrase(d) && (negatedSettings[r.lemma(d)] || negativePronouns[r.lemma(d)] && !r.has(w, obj)):
			return true
		}
	}
	hasOwnSubject := r.has(w, nsubj) && r.head(c.subject.word) == w || r.is(w, conj) && r.head(c.subject.word) == r.head(w) && len(c.chain) == 0
	return hasOwnSubject && r.isNegativePhrase(c.subject.word) || c.copula != 0 && r.isNegativePhrase(w)
}

// isNegator reports whether an adverb negates its head. The "not" of "not only" does not.
func (r *reader) isNegator(w int32) bool {
	form := strings.ToLower(r.form(w))
	if form == "longer" || form == "more" {
		return strings.EqualFold(r.form(w-1), "no") && !strings.EqualFold(r.form(w+1), "than")
	}
	if !negators[form] && (r.words[w].UPOS != "PART" || !r.hasFeature(w, "Polarity=Neg")) {
		return false
	}
	next := strings.ToLower(r.form(w + 1))
	return next != "only" && (next != "just" && next != "merely" && next != "simply" || !r.hasBut(r.head(w)))
}

// hasBut reports whether a clause or one of its phrases goes on with "but".
func (r *reader) hasBut(w int32) bool {
	for next := w; next <= r.words[w].last; next++ {
		if r.form(next) == "but" {
			return true
		}
	}
	return false
}

// isNegativePhrase holds for "nobody", "no plans", "neither side" and "neither A nor B".
func (r *reader) isNegativePhrase(w int32) bool {
	return negativePronouns[r.lemma(w)] || r.childWith(w, det|cc, negativeDeterminers) != 0 ||
		r.is(w, nsubj) && r.lemma(r.words[w].first) == "not" && r.isNegator(r.words[w].first) // "not one"
}

// isContrasted reports whether a conjunct is joined by "but", which keeps the first one's negation from it.
func (r *reader) isContrasted(w int32) bool { return r.lemma(r.child(w, cc)) == "but" }

// modality returns the mood that a clause's modal verbs, adverbs or sources give it, or "".
func (r *reader) modality(w int32, auxiliaries []int32) Mood {
	for i, a := range auxiliaries {
		if mood := modals[r.lemma(a)]; mood != "" && r.is(a, aux) {
			if r.lemma(a) == "must" && i+1 < len(auxiliaries) && r.lemma(auxiliaries[i+1]) == "have" { // a guess, not a duty
				return Possible
			}
			return mood
		}
	}
	for d := range r.children(w, advmod|obl) {
		if mood := hedges[r.lemma(d)]; mood != "" && r.is(d, advmod) {
			return mood
		}
		if strings.EqualFold(r.form(r.words[d].first), "according") {
			return Reported
		}
	}
	if r.is(w, conj) && !r.has(w, subjects|verbGroup) && r.clauses[r.head(w)].stance.mood == Reported {
		return Reported
	}
	return ""
}

// isQuestion reports whether a question mark ends a main or quoted clause.
func (r *reader) isQuestion(w int32) bool {
	if !r.is(w, root|conj|parataxis|ccomp) || r.is(w, conj) && !r.has(w, subjects) {
		return r.is(w, conj) && r.clauses[r.head(w)].stance.mood == Asked
	}
	end := r.words[w].last + 1
	for isQuote(r.form(end)) {
		end++
	}
	if !strings.Contains(r.form(end), "?") {
		return false
	}
	if quoted := r.child(w, ccomp); quoted > w { // in: She asked, “Is it safe?”
		return !r.isSetOff(quoted) && !isQuote(r.form(r.words[quoted].first-1))
	}
	return !r.is(w, ccomp) || r.isSetOff(w) || w < r.head(w) || isQuote(r.form(r.words[w].first-1))
}

// hasCondition reports whether an "if" clause restricts w, or the conjunct whose subject w shares.
func (r *reader) hasCondition(w int32) bool {
	for d := range r.children(w, advcl) {
		concedes := r.lemma(r.words[d].first) == "even" || r.lemma(r.child(d, mark)) == "whether"
		if r.isCondition(d) && !concedes {
			return true
		}
	}
	return r.is(w, conj) && !r.has(w, subjects) && r.hasCondition(r.head(w))
}

// isCondition reports whether an adverbial clause is a condition: "if he knew", "as long as he knew" or "had he known".
func (r *reader) isCondition(w int32) bool {
	if marker := r.marker(w, mark); marker.first != 0 {
		text := strings.ToLower(r.text(marker))
		return conditions[text] || text == "as" && strings.EqualFold(r.form(marker.first-1), "long")
	}
	first := r.words[w].first
	return r.is(first, verbGroup) && r.child(w, nsubj) > first && invertedConditions[strings.ToLower(r.form(first))] ||
		conditions[strings.ToLower(r.form(w))] && r.has(w, ccomp) // "provided that"
}
