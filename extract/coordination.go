package extract

import "strings"

// maxConjuncts keeps two long lists from making a fact for each of their many pairs.
const maxConjuncts = 8

// addEachPair adds a fact for each pair of a subject and an object, where those are lists whose members each take part alone.
func (r *reader) addEachPair(w int32, fact Fact, slots []slot, hasObject bool) {
	subject, object := slots[0], slots[min(1, len(slots)-1)]
	if !r.has(subject.word, conj) && !r.has(object.word, conj) {
		r.addFact(w, fact, slots, hasObject)
		return
	}
	subjects, objects := []slot{subject}, []slot{object}
	if !r.isJoint(w, slots) {
		subjects = r.conjuncts(w, subject)
	}
	isTally := object.word == w && r.isNoun(w) && !r.has(w, caseMarker) && r.isPlural(subject.word) && !r.isPlural(w) // "the risks are fire and flood"
	if hasObject && !isTally && !joiningVerbs.has(r.lemma(w)) {
		objects = r.conjuncts(w, object)
	}
	for _, slots[0] = range subjects {
		for _, member := range objects {
			if hasObject {
				slots[1] = member
			}
			r.addFact(w, fact, slots, hasObject)
		}
	}
	slots[min(1, len(slots)-1)], slots[0] = object, subject
}

// conjuncts returns a slot for each member of "A, B and C", or else the slot as it is.
// A list stays whole if a member would lose words that it shares, or would claim too much, as one of "A or B" would.
func (r *reader) conjuncts(w int32, s slot) []slot {
	whole := []slot{s}
	isModifier := r.words[s.word].UPOS == "ADJ" && s.word != w // "old and new houses", misread
	if !r.has(s.word, conj) || s.rank == clauseRank || r.isVerb(s.word) || isModifier || s.role == "between" || s.role == "among" {
		return whole
	}
	words := r.phrase(s.word, s.cut)
	first := s
	first.cut.without |= conj
	members, joined := []slot{first}, false
	modified := r.phrase(s.word, first.cut).first < s.word
	for d := range r.children(s.word, ^punct) {
		switch {
		case d < s.word || !words.covers(d):
		case r.is(d, conj):
			conjunction := r.lemma(r.child(d, cc))
			standsAlone := !modified || r.isName(d) && r.isName(s.word) && !r.has(s.word, compound) || r.has(d, det|possessor|caseMarker)
			if !standsAlone || conjunction != "" && !additives.has(conjunction) || r.isOneName(s.word, d) || r.isVerb(d) ||
				r.has(d, advmod|subjects) || r.has(d, caseMarker) && r.lemma(r.child(d, caseMarker)) != s.role {
				return whole
			}
			joined = conjunction != ""
			members = append(members, slot{link: link{d, s.confidence}, role: s.role, cut: nounCut(w)})
		case len(members) > 1: // a modifier after the list, which all its members share
			return whole
		}
	}
	if !joined || len(members) > maxConjuncts {
		return whole
	}
	return members
}

// isOneName reports whether two words lie in one entity, as in "Marks and Spencer".
func (r *reader) isOneName(first, last int32) bool {
	for _, entity := range r.row.Entities {
		if entity.Start < first && last <= entity.End {
			return true
		}
	}
	return r.form(r.child(last, cc)) == "&"
}

// isJoint reports whether a clause may be true only of its subjects together, as "met", "are friends" and "own 60%" are.
func (r *reader) isJoint(w int32, slots []slot) bool {
	subject := slots[0].word
	if !r.has(subject, conj) || r.childWith(subject, cc|det, distributives) != 0 {
		return false
	} else if each := r.childWith(w, advmod|obl|det, distributives); each != 0 && !r.has(each, caseMarker|fixed) {
		return false
	}
	lemma := r.lemma(w)
	if r.clauses[w].copula != 0 && r.isNoun(w) && !r.has(w, caseMarker) || lemma == "share" ||
		(jointPredicates.has(lemma) || joiningVerbs.has(lemma)) && !r.has(w, obj) {
		return true
	}
	for _, s := range slots[1:] {
		isAmount := r.words[s.word].UPOS == "NUM" || r.words[s.word].UPOS == "SYM" || r.has(s.word, nummod) || measures.has(r.lemma(s.word))
		if isAmount && !r.isTime(s.word) || s.rank == objectRank && jointNouns.has(r.lemma(s.word)) {
			return true
		}
	}
	for d := r.words[w].first; d <= r.words[w].last; d++ {
		form := strings.ToLower(r.form(d))
		isBetween := (form == "between" || form == "among") && r.words[r.head(d)].UPOS == "PRON"
		if (jointWords.has(form) || isBetween) && (r.head(d) == w || r.clauseAbove(d) == w) {
			return true
		}
	}
	return false
}
