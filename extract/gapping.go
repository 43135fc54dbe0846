package extract

import (
	"slices"
	"strings"
)

// A gapped clause borrows the verb of the one before: "Ann bought the farm, and Bo the mill". What is left of it are its remnants.

// gap is the remnants of one gapped clause, in the order of the text, with the predicate that it borrows.
type gap struct {
	predicate int32
	remnants  []int32
}

func (r *reader) findGaps() {
	r.gaps = r.gaps[:0]
	for d := int32(1); int(d) < len(r.words); d++ {
		if !r.is(d, conj|parataxis|appos) || r.clauses[d].found {
			continue
		}
		predicate := r.head(d)
		if !r.clauses[predicate].found {
			predicate = r.head(predicate)
		}
		if !r.clauses[predicate].found || d < predicate {
			continue
		}
		if later := r.laterRemnants(d, predicate); len(later) > 0 {
			r.gaps = append(r.gaps, gap{predicate, append([]int32{d}, later...)})
		}
	}
}

// laterRemnants returns the other remnants if d is the first of a gapped clause. They are its orphans.
// But parsers seldom see this construction, so their common misreadings count too.
func (r *reader) laterRemnants(d, predicate int32) []int32 {
	head, second := r.head(d), r.child(d, appos|nsubj|obj)
	switch {
	case r.has(d, orphan):
		return slices.Collect(r.children(d, orphan))
	case r.clauses[predicate].copula != 0 || r.has(d, caseMarker):
	case second > d && (head == predicate && r.has(d, cc) ||
		r.form(r.words[d].first-1) == ";" && r.words[predicate].last == r.words[d].last && !r.has(head, conj)),
		r.is(head, obj|obl) && second > d && r.has(d, cc) && !r.isSetOff(second) && r.has(second, det|nummod) && r.words[d].UPOS != "NOUN":
		return []int32{second} // "and Bo the mill" as an apposition
	case head == predicate && r.is(d, conj) && r.has(d, nmod) && r.lemma(r.child(r.words[d].lastChild, caseMarker)) != "of":
		return slices.Collect(r.children(d, nmod))
	case r.is(head, obl) && r.has(head, caseMarker): // "flew to Rome and Bo to Oslo", with both places as the verb's
		if next := r.words[head].next; r.is(next, obl) && r.words[next].first == r.words[d].last+1 &&
			r.lemma(r.child(next, caseMarker)) == r.lemma(r.child(head, caseMarker)) && r.isTime(next) == r.isTime(head) &&
			r.words[d].UPOS == r.words[r.child(predicate, nsubj)].UPOS {
			return []int32{next}
		}
	}
	return nil
}

// gapOf returns the first remnant that borrows from the predicate w, or 0. The words from there on are not w's own.
func (r *reader) gapOf(w int32) int32 {
	for _, g := range r.gaps {
		if g.predicate == w {
			return g.remnants[0]
		}
	}
	return 0
}

func (r *reader) isRemnant(w int32) bool {
	return slices.ContainsFunc(r.gaps, func(g gap) bool { return slices.Contains(g.remnants, w) })
}

// addGapped adds the facts of the gapped clauses that borrow from w, given the arguments of w's own fact.
func (r *reader) addGapped(w int32, fact Fact, own []slot, hasObject bool) {
	for _, g := range r.gaps {
		if g.predicate != w {
			continue
		}
		if slots := r.aligned(w, g.remnants, own, hasObject); slots != nil {
			gapped := fact
			gapped.Confidence *= r.sureness[g.remnants[0]]
			r.addFact(w, gapped, slots, hasObject)
		}
	}
}

// aligned puts the remnants of a gapped clause in the places of their counterparts. It returns nil if one has none, or several.
func (r *reader) aligned(w int32, remnants []int32, own []slot, hasObject bool) []slot {
	slots, replaced := slices.Clone(own), make([]bool, len(own))
	for n, d := range remnants {
		i := r.counterpart(d, remnants[n+1:], own, replaced)
		if i < 0 {
			return nil
		}
		slots[i].word, slots[i].cut, replaced[i] = d, nounCut(w), true
		if n == 0 {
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
