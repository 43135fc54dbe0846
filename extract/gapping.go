package extract

import (
	"slices"
	"strings"
)

// A gapped clause borrows the verb of the one before: "Ann bought the farm, and Bo the mill". What is left of it are its remnants.

// isGapped reports whether a word is the first remnant of a gapped clause.
func (r *reader) isGapped(d int32) bool {
	if !r.is(d, conj|parataxis) || r.clauses[d].found {
		return false
	} else if r.has(d, orphan) {
		return true
	}
	// Parsers seldom see this construction, and often take the second remnant for an apposition or a modifier of the first.
	second := r.child(d, appos)
	if r.isVerb(r.head(d)) {
		return second != 0 && (r.has(d, cc) || r.form(r.words[d].first-1) == ";") || r.is(d, conj) && r.has(d, nmod) && !r.has(d, caseMarker)
	}
	return second != 0 && r.has(d, cc) && r.is(r.head(d), obj|obl) && !r.isSetOff(second) && r.isName(d) && r.has(second, det|nummod)
}

// gapIn returns the first remnant that the parser has hung on a word, or 0.
func (r *reader) gapIn(w int32) int32 {
	for d := range r.children(w, conj|parataxis) {
		if r.isGapped(d) {
			return d
		}
	}
	return 0
}

// addGapped adds the facts of the gapped clauses that borrow from w, given the arguments of w's own fact.
func (r *reader) addGapped(w int32, fact Fact, own []slot, hasObject bool) {
	for i, s := range own {
		if i > 0 && s.word == w {
			continue
		}
		holder := s.word
		if i == 0 {
			holder = w
		}
		for d := range r.children(holder, conj|parataxis) {
			if !r.isGapped(d) || r.head(holder) != w && holder != w {
				continue
			}
			if slots := r.aligned(w, d, own, hasObject); slots != nil {
				gapped := fact
				gapped.Confidence *= r.sureness[d]
				r.addFact(w, gapped, slots, hasObject)
			}
		}
	}
}

// aligned puts the remnants of a gapped clause in the places of their counterparts. It returns nil if one has none, or several.
func (r *reader) aligned(w, first int32, own []slot, hasObject bool) []slot {
	kind := orphan
	if !r.has(first, orphan) {
		kind = appos | nmod
	}
	remnants := []int32{first}
	for d := range r.children(first, kind) {
		if r.lemma(r.child(d, caseMarker)) != "of" || kind == orphan {
			remnants = append(remnants, d)
		}
	}
	if len(remnants) < 2 {
		return nil
	}
	slots, replaced := slices.Clone(own), make([]bool, len(own))
	for n, d := range remnants {
		i := r.counterpart(d, remnants[n+1:], own, replaced)
		if i < 0 {
			return nil
		}
		slots[i].word, slots[i].cut, replaced[i] = d, nounCut(w), true
		if d == first {
			slots[i].cut.stop = remnants[1]
		}
	}
	// Subject and object carry over, but a price or a date of the first clause need not hold for the second.
	kept := slots[:0]
	for i, s := range slots {
		if replaced[i] || i == 0 || s.rank >= complementRank {
			kept = append(kept, s)
		} else if i == 1 && hasObject {
			return nil // its preposition is part of the relation
		}
	}
	return kept
}

// counterpart returns the index of the one argument that a remnant can stand in for, or -1. The later remnants need theirs after it.
func (r *reader) counterpart(remnant int32, later []int32, own []slot, taken []bool) int {
	preposition := func(w int32) string {
		if marker := r.marker(w, caseMarker); marker.first != 0 {
			return strings.ToLower(r.text(marker))
		}
		return ""
	}
	fits := func(remnant int32, i int) bool {
		return !taken[i] && preposition(own[i].word) == preposition(remnant) && r.isTime(own[i].word) == r.isTime(remnant)
	}
	var candidates []int
	for i := range own {
		after, needed := 0, 0
		for j := range own {
			if own[j].word > own[i].word && fits(remnant, j) {
				after++
			}
		}
		for _, d := range later {
			if fits(d, i) {
				needed++
			}
		}
		isPassed := false
		for j := range own {
			isPassed = isPassed || taken[j] && own[j].word > own[i].word
		}
		if fits(remnant, i) && after >= needed && !isPassed {
			candidates = append(candidates, i)
		}
	}
	if len(candidates) > 1 { // "Ann bought pears in May, and Bo in June": a name stands in for a name
		candidates = slices.DeleteFunc(candidates, func(i int) bool { return r.isNoun(own[i].word) && r.isName(own[i].word) != r.isName(remnant) })
	}
	if len(candidates) != 1 {
		return -1
	}
	return candidates[0]
}
