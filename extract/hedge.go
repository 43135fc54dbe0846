package extract

import "strings"

// modality returns the mood that a clause's modal verbs and hedges give it, or "".
func (r *reader) modality(w int32) Mood {
	auxiliaries := r.clauses[w].auxiliaries
	for i, a := range auxiliaries {
		if !r.is(a, aux) {
			continue
		}
		switch lemma := r.lemma(a); {
		case lemma == "must" && i+1 < len(auxiliaries) && r.lemma(auxiliaries[i+1]) == "have": // a guess, not a duty
			return Possible
		case lemma == "would" && r.isRealWould(r.head(a)):
		case modals[lemma] != "":
			return modals[lemma]
		}
	}
	mood, _ := r.hedge(w)
	if head := r.head(w); mood == "" && r.is(w, conj) && r.clauses[head].found {
		// A hedge covers the conjuncts that share its subject, and from the start of the sentence also the others.
		if shared, at := r.hedge(head); !r.has(w, subjects) || at < r.child(head, subjects) && !r.isContrasted(w) {
			return shared
		}
	}
	return mood
}

// hedge returns the mood that an adverb or a source gives a clause, with the word that does so.
func (r *reader) hedge(w int32) (Mood, int32) {
	if source := r.clauses[w].source; source != 0 {
		return Reported, source
	}
	for d := range r.children(w, advmod|obl|advcl|parataxis) {
		switch lemma := r.lemma(d); {
		case r.is(d, advmod) && hedges[lemma] != "" && (d < w || !r.has(d, ^punct)):
			return hedges[lemma], d
		case r.is(d, obl) && r.isViewpoint(d):
			return Reported, d
		case r.is(d, obl) && r.has(d, caseMarker) && !r.has(d, det|possessor) && hedges[r.lemma(r.child(d, caseMarker))+" "+lemma] != "":
			return Possible, d // "in theory"
		case !r.is(d, obl) && strings.EqualFold(r.form(r.words[d].first+1), "far") && r.lemma(r.words[d].first) == "as" && r.has(d, ^(punct|advmod)):
			return Possible, d // "as far as we know"
		}
	}
	return "", 0
}

// isViewpoint holds for the likes of "in her view", "by his own account" and "per the report".
func (r *reader) isViewpoint(w int32) bool {
	preposition, noun := r.lemma(r.child(w, caseMarker)), r.lemma(w)
	if preposition == "per" {
		return r.has(w, det|possessor) && sourceNouns.has(noun) || r.isName(w) && !r.isTime(w)
	}
	isSetOff := w < r.head(w) || r.isSetOff(w)
	return isSetOff && viewpoints.has(preposition+" "+noun) && r.has(w, possessor|nmod|det|amod)
}

// findSources marks the clauses that "according to" ascribes to somebody. The parser may hang the phrase on any of their words.
func (r *reader) findSources() {
	for w := r.find("according"); w != 0 && int(w) < len(r.words); w++ {
		if !strings.EqualFold(r.form(w), "according") {
			continue
		}
		noun := w
		if r.is(w, caseMarker|mark) {
			noun = r.head(w)
		} else if d := r.child(w, obl|nmod); d != 0 {
			noun = d
		}
		if clause := r.clauseAbove(noun); clause != 0 && r.namesSource(w, noun, clause) {
			r.clauses[clause].source = noun
		}
	}
}

// namesSource tells "according to police" from "sorted according to size". In doubt, it is a source.
func (r *reader) namesSource(according, noun, clause int32) bool {
	switch lemma := r.lemma(noun); {
	case r.isName(noun) || sourceNouns.has(lemma) || r.words[noun].UPOS == "PRON":
		return true
	case according < clause || r.is(according-1, punct):
		return !criteria.has(lemma) || r.has(noun, det|possessor|nmod)
	case criteria.has(lemma) || sortingVerbs.has(r.lemma(clause)) || r.clauses[noun].found:
		return false
	}
	return r.has(noun, det|possessor) || r.isPlural(noun)
}

// isRealWould reports whether the "would" of a clause tells what happened later, or used to happen, and is no supposition.
func (r *reader) isRealWould(w int32) bool {
	if r.childWith(w, aux, haveForms) != 0 {
		return false
	}
	subject := r.clauses[w].subject.word
	isPerson := thirdPersons.has(r.lemma(subject)) || entityAt(r.row, subject) == "PER"
	// "A tax would eventually raise prices" supposes, so most of the signs need a person or a story to go with them.
	inStory := isPerson || r.is(w, conj) && r.clauses[r.head(w)].tense == Past || r.hasPastSetting(w)
	isReal := r.lemma(w) == "go" && r.lemma(w+1) == "on" && r.has(w, xcomp|advcl)
	for d := range r.children(w, advmod|obl) {
		lemma := r.lemma(d)
		switch {
		case supposers.has(lemma) || supposers.has(r.lemma(r.child(d, caseMarker))) && d < w:
			return false
		case strings.EqualFold(r.form(r.words[d].last), "later") || lemma == "subsequently":
			isReal = isReal || d < w || inStory || r.has(d, ^punct)
		case sequels.has(lemma), habits.has(lemma), lemma == "day" && r.lemma(d-1) == "one":
			isReal = isReal || inStory || habits.has(lemma) && lemma != "always" && r.lemma(subject) != "you" && !r.has(subject, det)
		case r.isTime(d) && (r.childWith(d, det|amod, habits) != 0 || r.isPlural(d) && !r.has(d, det|nummod)): // "every summer", "on Sundays"
			isReal = isReal || d < w || inStory && !isPerson
		}
	}
	return isReal
}

// hasPastSetting reports whether a clause has a phrase such as "in 1961", "as a child" or "when she was young".
func (r *reader) hasPastSetting(w int32) bool {
	for d := range r.children(w, obl|advcl) {
		form := r.form(d)
		if r.is(d, advcl) && r.isPast(r.firstVerb(d)) && timeConjunctions.has(r.conjunction(d)) ||
			len(form) >= 4 && form[0] == '1' && r.isTime(d) || youthNouns.has(r.lemma(d)) && r.lemma(r.child(d, caseMarker)) == "as" {
			return true
		}
	}
	return false
}
