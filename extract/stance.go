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

// or returns the other mood in place of Asserted. Any other mood already says why the statement is not asserted.
func (m Mood) or(other Mood) Mood {
	if m == Asserted {
		return other
	}
	return m
}

// ownStance adds what a clause's own words say to the stance that it is given.
func (r *reader) ownStance(w int32) stance {
	c := &r.clauses[w]
	s := c.given
	if r.has(w, outerSubject) { // "The plan is to sell" means "plans to sell"
		s = r.governedStance(w, r.child(w, outerSubject), r.outerStance(w))
	} else if r.has(w, nsubj) && r.is(w, root|conj|parataxis) &&
		(r.isInfinitive(w) || r.has(w, cop) && r.words[w].XPOS == "VB") { // "Bank to cut jobs", "was to leave"
		if r.isYetTo(w) {
			s.negated = true
		} else {
			s.mood = s.mood.or(Intended)
		}
	}
	s.negated = s.negated != r.isDenied(w)
	// Inside a condition, a wish or a question, a modal adds nothing to why the statement is not asserted.
	overridable := s.mood == Asserted || s.mood == Reported
	modal := r.modality(w)
	switch {
	case r.isQuestion(w):
		s.mood = Asked
	case r.isCommand(w):
		s.mood = Ordered
	case overridable && r.hasCondition(w), s.mood == Asserted && modal == "" && r.hasFreeSubject(w):
		s.mood = Conditional
	case modal == Conditional && s.mood == Reported: // the "would" of "said that she would" is a reported "will"
	case overridable && modal != "":
		s.mood = modal
	case !s.negated && r.isAlternative(w), r.is(w, conj) && !r.has(w, subjects|verbGroup) && !r.isContrasted(w) && r.isNearMiss(r.head(w)),
		r.isUntensed(w), r.isAboutAnyone(w):
		s.mood = s.mood.or(Possible)
	}
	if r.isNearMiss(w) {
		if s.negated = !s.negated; approximable.has(r.lemma(w)) { // "nearly doubled" denies no rise
			s = stance{mood: s.mood.or(Possible)}
		}
	}
	return s
}

// hasFreeSubject holds for "gets" in "Whoever finds it gets a reward", which says what will be if somebody does.
func (r *reader) hasFreeSubject(w int32) bool {
	subject := r.clauses[w].subject.word
	return r.has(subject, relcl|acl) && !r.has(w, expl) && r.isFreeChoice(subject) && !r.isPast(r.firstVerb(w))
}

// isUntensed reports whether a clause that should have a tense has only the verb's base form. It is then a command or a wish
// that the parser has misread, as in "God forbid".
func (r *reader) isUntensed(w int32) bool {
	c := &r.clauses[w]
	if r.words[r.firstVerb(w)].XPOS != "VB" || r.is(w, xcomp) || r.isInfinitive(w) || r.sharesAuxiliaries(w) || r.isRunTogether(w-1) {
		return false
	}
	isHeadline := r.is(w, root) && r.isNoun(c.subject.word) && !r.hasFeature(w, "Mood=Imp")
	return !isHeadline
}

// isAboutAnyone holds for the "you" of instructions and maxims: "First you add the water" tells of nothing that happened.
func (r *reader) isAboutAnyone(w int32) bool {
	c := &r.clauses[w]
	return r.words[w].XPOS == "VBP" && c.copula == 0 && r.lemma(c.subject.word) == "you" && !states.has(r.lemma(w))
}

// isAlternative reports whether a clause is one of several that "or" joins. The text vouches for none of them.
func (r *reader) isAlternative(w int32) bool {
	return r.isInAlternatives(w, w) || r.is(w, conj) && r.isInAlternatives(w, r.head(w))
}

// isInAlternatives is isAlternative for the list that starts at first.
func (r *reader) isInAlternatives(w, first int32) bool {
	if !r.has(first, conj|cc) || r.quotedBy(w) != 0 {
		return false
	}
	for d := range r.children(first, conj) {
		// Only the last conjunct of a list has its conjunction. An "and" before that ends a list of its own.
		conjunction := r.lemma(r.child(d, cc))
		if conjunction == "or" && d >= w && (r.clauses[d].found || r.clauses[first].copula == 0) && r.quotedBy(d) == 0 {
			return true
		} else if conjunction == "but" && d > w {
			return false
		}
	}
	opening := r.lemma(r.child(first, cc))
	return opening == "or" && w == first || opening == "either" && r.clauses[first].copula == 0
}

// isNearMiss holds for the verb of "nearly died", but not for that of "nearly always wins".
func (r *reader) isNearMiss(w int32) bool {
	for d := range r.children(w, advmod) {
		if d > w {
			break
		}
		lemma, next := r.lemma(d), min(r.words[d].last+1, w)
		if (lemma == "nearly" || lemma == "almost" || r.lemma(next-2) == "all" && r.lemma(next-1) == "but") && d > r.child(w, subjects) &&
			r.clauses[w].copula == 0 && (r.words[next].UPOS != "ADV" || r.isNegator(next) && r.lemma(next) != "never") {
			return true
		}
	}
	return false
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
		if r.is(a, advmod) && r.isNegator(a) || r.isRunTogether(a) {
			return true
		}
	}
	for d := range r.children(w, advmod|cc|obj|iobj|obl|xcomp) {
		switch {
		case d <= r.innerStart(w):
		case r.is(d, advmod) && r.isNegator(d) && (d < w || !r.is(d+1, caseMarker|mark)),
			r.is(d, cc) && negativeDeterminers.has(r.lemma(d)),
			r.is(d, obj|iobj|xcomp) && !r.clauses[d].found && r.isNegativePhrase(d),
			r.is(d, obl) && r.isNegativePhrase(d) && (negatedSettings.has(r.lemma(d)) || negativePronouns.has(r.lemma(d)) && !r.has(w, obj)):
			return true
		}
	}
	head := r.head(w)
	if r.is(w, conj) && !r.has(w, subjects|verbGroup|mark) && r.lemma(r.child(w, cc)) == "or" && r.clauses[head].found && r.isDenied(head) {
		return true // "never smokes or drinks"
	}
	hasOwnSubject := r.has(w, nsubj) && r.head(c.subject.word) == w || r.is(w, conj) && r.head(c.subject.word) == head && len(c.chain) == 0
	return hasOwnSubject && r.isNegativePhrase(c.subject.word) || c.copula != 0 && r.isNegativePhrase(w) ||
		r.isRunTogether(w) || r.isRunTogether(w-1)
}

// isRunTogether holds for the likes of "wasnt", which some models leave as one word.
func (r *reader) isRunTogether(w int32) bool {
	form := r.form(w)
	return len(form) > 3 && form[len(form)-1]|' ' == 't' && form[len(form)-2]|' ' == 'n' && runTogether.has(strings.ToLower(form))
}

// isNegator reports whether an adverb negates its head. The "not" of "not only" does not.
func (r *reader) isNegator(w int32) bool {
	form := strings.ToLower(r.form(w))
	if form == "longer" || form == "more" {
		return strings.EqualFold(r.form(w-1), "no") && !strings.EqualFold(r.form(w+1), "than")
	}
	if !negators.has(form) && (r.words[w].UPOS != "PART" || !r.hasFeature(w, "Polarity=Neg")) {
		return false
	}
	next := strings.ToLower(r.form(w + 1))
	return next != "only" && next != "sooner" && (next != "just" && next != "merely" && next != "simply" || !r.hasBut(r.head(w)))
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
	return negativePronouns.has(r.lemma(w)) || r.childWith(w, det|cc, negativeDeterminers) != 0 ||
		r.is(w, nsubj) && r.lemma(r.words[w].first) == "not" && r.isNegator(r.words[w].first) // "not one"
}

// isContrasted reports whether a conjunct is joined by "but", which keeps the first one's negation from it.
func (r *reader) isContrasted(w int32) bool { return r.lemma(r.child(w, cc)) == "but" }

// isQuestion reports whether a question mark ends a main or quoted clause.
func (r *reader) isQuestion(w int32) bool {
	if !r.is(w, root|conj|parataxis|ccomp) || r.is(w, conj) && !r.has(w, subjects) {
		return r.is(w, conj) && r.clauses[r.head(w)].stance.mood == Asked
	}
	end := r.words[w].last + 1
	for isQuote(r.form(end)) {
		end++
	}
	if !strings.Contains(r.form(end), "?") { // "Did he say so" needs no mark, and "Never did he say so" is no question
		first := r.words[w].first
		return r.is(w, root|parataxis) && r.is(first, aux) && r.head(first) == w && r.child(w, nsubj) > first && r.is(first+1, nsubj) &&
			!invertedConditions.has(strings.ToLower(r.form(first)))
	}
	if quoted := r.child(w, ccomp); quoted > w { // in: She asked, “Is it safe?”
		return !r.isSetOff(quoted) && !isQuote(r.form(r.words[quoted].first-1))
	}
	for d := range r.children(w, conj|parataxis) { // in: It broke, so what do I do?
		if d > w && (r.isInterrogative(d) || r.is(d, parataxis) && r.clauses[d].found) && !r.isInterrogative(w) && r.words[d].last-r.words[d].first > 2 {
			return false
		}
	}
	return !r.is(w, ccomp) || r.isSetOff(w) || w < r.head(w) || isQuote(r.form(r.words[w].first-1))
}

// isInterrogative reports whether a clause starts with a question word, or has a verb before its subject.
func (r *reader) isInterrogative(w int32) bool {
	subject := r.child(w, nsubj|expl)
	return r.isIndirectQuestion(w) || r.isBareQuestionWord(subject) || r.firstVerb(w) < subject
}
