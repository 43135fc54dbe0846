package extract

import (
	"slices"
	"strings"
)

// isRespective reports whether "respectively" lies in the clause w, or in one that is joined to it.
func (r *reader) isRespective(w int32) bool {
	if r.respectively == 0 {
		return false
	}
	if r.is(w, conj) && !r.has(w, subjects) {
		w = r.head(w)
	}
	for d := r.respectively; d <= r.words[w].last; d++ {
		if d >= r.words[w].first && strings.EqualFold(r.form(d), "respectively") {
			return true
		}
	}
	return false
}

// addRespective adds a fact for each place in the lists of "A and B got C and D, respectively".
// Without two lists of one length, the arguments stay whole.
func (r *reader) addRespective(w int32, fact Fact, slots []slot, hasObject bool) {
	members, lists, length := make([][]Argument, len(slots)), 0, 0
	for i, s := range slots {
		if members[i] = r.members(w, s); members[i] == nil {
			continue
		}
		if lists++; length != 0 && length != len(members[i]) {
			lists = 0
			break
		}
		length = len(members[i])
	}
	if lists < 2 {
		// In "A and B rose and fell, respectively", neither verb is true of both.
		if !r.is(w, conj) && !slices.ContainsFunc(slices.Collect(r.children(w, conj)), r.isVerb) {
			r.addFact(w, fact, slots, hasObject)
		}
		return
	}
	for n := range length {
		fact.Arguments = make([]Argument, len(slots))
		for i, s := range slots {
			if members[i] != nil {
				fact.Arguments[i] = members[i][n]
			} else {
				fact.Arguments[i] = r.argument(w, s)
			}
		}
		r.add(fact, r.clauses[w].tense, hasObject)
	}
}

// members returns an argument once for each member of the list in it, with the words around the list, or nil if it has none.
// So "300 and 850 people" gives "300 people" and "850 people".
func (r *reader) members(w int32, s slot) (all []Argument) {
	if s.word == 0 {
		return nil
	}
	whole, list := r.phrase(s.word, s.cut), int32(0)
	for _, d := range r.order { // the highest list comes first
		if second := r.child(d, conj); whole.covers(d) && whole.covers(second) && !r.isOneName(d, second) {
			list = d
			break
		}
	}
	if list == 0 {
		return nil
	}
	c := cut{without: clauseParts | conj, stop: w, trimAsides: true}
	if list == w {
		c.stop, c.after = 0, s.cut.after
	}
	heads := append([]int32{list}, slices.Collect(r.children(list, conj))...)
	spans := make([]span, len(heads))
	for n, d := range heads {
		if spans[n] = r.phrase(d, c); strings.EqualFold(r.form(spans[n].last), "respectively") && spans[n].last > d {
			spans[n].last = r.lastWordBefore(spans[n].last)
		}
	}
	if strings.EqualFold(r.form(whole.last), "respectively") {
		whole.last = r.lastWordBefore(whole.last)
	}
	for n, member := range spans {
		var words []int32
		for d := whole.first; d <= whole.last; d++ {
			if d < spans[0].first || member.covers(d) || d > spans[len(spans)-1].last {
				words = append(words, d)
			}
		}
		if len(words) == 0 {
			return nil
		}
		a := r.argumentOf(s.role, heads[n], member)
		if list != s.word { // the list is only a part of the argument
			a.Head, a.Entity, a.Referent, a.Value = s.word, "", nil, nil
		}
		a.Text = r.joined(words)
		all = append(all, a)
	}
	return all
}

// lastWordBefore passes over punctuation.
func (t *tree) lastWordBefore(w int32) int32 {
	for w--; w > 1 && t.is(w, punct); {
		w--
	}
	return w
}
