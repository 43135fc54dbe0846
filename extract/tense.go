package extract

import (
	"cmp"
	"strings"
)

// tenseOf returns the time that a clause speaks of, or "" if it does not say. It needs the clause's stance and those above.
func (r *reader) tenseOf(w int32) Tense {
	c := &r.clauses[w]
	if !r.isFinite(w) && !r.sharesAuxiliaries(w) {
		return r.borrowedTense(w)
	}
	first, isPerfect, isOngoing := int32(0), false, c.copula == 0 && r.words[w].XPOS == "VBG"
	for _, a := range c.auxiliaries {
		if r.is(a, verbGroup) && a > r.innerStart(w) {
			first, isPerfect = cmp.Or(first, a), isPerfect || r.lemma(a) == "have"
		}
	}
	first = cmp.Or(first, w)
	switch lemma := r.lemma(first); {
	case first != w && (lemma == "will" || lemma == "shall"), first != w && !r.isPast(first) && r.isInfinitive(w) && !r.isYetTo(w):
		return Future
	case isPerfect && !isOngoing, r.isPast(first), lemma == "would" && c.stance.mood == Asserted:
		return Past
	case first != w && modals[lemma] != "":
		return ""
	case r.isSetInFuture(w), r.sharesAuxiliaries(w) && r.clauses[r.head(w)].tense == Future:
		return Future
	}
	return Present
}

func (t *tree) isPast(w int32) bool {
	return t.words[w].XPOS == "VBD" || t.words[w].XPOS == "" && t.hasFeature(w, "Tense=Past")
}

func (t *tree) isPresent(w int32) bool { return t.words[w].XPOS == "VBZ" || t.words[w].XPOS == "VBP" }

// borrowedTense is that of a participle or infinitive, which has none of its own.
func (r *reader) borrowedTense(w int32) Tense {
	c, head := &r.clauses[w], r.head(w)
	above := &r.clauses[r.clauseAbove(w)]
	switch {
	case r.childWith(w, aux, haveForms) != 0,
		r.is(w, acl|advcl|root) && r.words[w].XPOS == "VBN" && !r.has(w, verbGroup|mark) && above.tense != Future: // "a law passed in May"
		return Past
	case r.is(w, root) && r.has(w, nsubj) && r.isInfinitive(w): // the headline "Bank to cut jobs"
		return Future
	case r.is(w, xcomp) && r.isInfinitive(w) && futureGovernors.has(strings.ToLower(r.form(head))) && above.tense == Present:
		return Future
	case r.is(w, conj) || c.stance.mood == above.stance.mood && !r.is(w, acl|relcl|csubj) && !r.isCommand(w):
		return above.tense
	}
	return ""
}

// isSetInFuture reports whether a clause in the present tense has a time such as "tomorrow" or "next week",
// or is like "is leaving on Monday" and "we are flying to Rome".
func (r *reader) isSetInFuture(w int32) bool {
	isOngoing := r.words[w].XPOS == "VBG"
	if isOngoing && travelVerbs.has(r.lemma(w)) && r.hasFeature(r.clauses[w].subject.word, "Person=1") {
		return true
	}
	for d := range r.children(w, obl|advmod) {
		lemma := r.lemma(d)
		if lemma == "tomorrow" || timeWords.has(lemma) && !r.has(d, det) && r.childWith(d, amod, nextSet) != 0 ||
			isOngoing && (lemma == "soon" || lemma == "tonight" || r.isName(d) && strings.HasSuffix(r.form(d), "day") && r.isTime(d)) {
			return true
		}
	}
	return false
}
