package extract

// maxConjuncts keeps two long lists from making a fact for each of their many pairs.
const maxConjuncts = 8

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
			if !standsAlone || conjunction != "" && !additives[conjunction] || r.isOneName(s.word, d) || r.isVerb(d) ||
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

// isJoint reports whether a clause is true only of its subjects together, as "met" and "are friends" are.
func (r *reader) isJoint(w int32) bool {
	c := &r.clauses[w]
	if c.copula != 0 && r.isNoun(w) && !r.has(w, caseMarker) || jointPredicates[r.lemma(w)] && !r.has(w, obj) || r.lemma(w) == "share" {
		return true
	}
	for _, s := range r.slots {
		if lemma := r.lemma(s.word); lemma == "together" || lemma == "each" || lemma == "other" || lemma == "another" {
			return true
		}
	}
	return r.childWith(w, advmod, jointAdverbs) != 0
}
