package extract

import (
	"cmp"
	"slices"
	"strings"
)

// A phrase may hold pronouns, short names and dates that are not its head: "her van", "that it closed yesterday".
// A gloss spells those out, so that the fact can be understood without its document.

// note is what some words of the sentence stand for.
type note struct {
	// start and end are bytes of the tree's line.
	start, end int
	meaning    string
}

// longestGlossed is in words. A longer mention says enough by itself.
const longestGlossed = 3

// findNotes lists the mentions and dates whose meaning says more than their words, in the order of their ends.
func (r *reader) findNotes() {
	r.notes = r.notes[:0]
	add := func(start, end int32, meaning *string) {
		if meaning == nil || start < 0 || end <= start || end-start > longestGlossed || int(end) >= len(r.words) {
			return
		}
		n := note{r.byteOffset(r.words[start+1].CharStart), r.byteOffset(r.words[end].CharEnd), *meaning}
		if 0 <= n.start && n.start < n.end && saysMore(n.meaning, r.line[n.start:n.end]) {
			r.notes = append(r.notes, n)
		}
	}
	for _, m := range r.row.Mentions {
		add(m.Start, m.End, m.Referent)
	}
	for _, e := range r.row.Entities {
		if e.Type == "DATE" && e.Value != nil && !strings.HasPrefix(*e.Value, r.form(e.End)) { // one that ends in its year says it all
			add(e.Start, e.End, e.Value)
		}
	}
	slices.SortStableFunc(r.notes, func(a, b note) int { return cmp.Compare(a.end, b.end) })
}

// saysMore reports whether a meaning has a word, other than a determiner, that a text lacks.
func saysMore(meaning, text string) bool {
	for word := range strings.SplitSeq(meaning, " ") {
		if !hasWord(text, word) && !hasWord(determiners, word) {
			return true
		}
	}
	return false
}

const determiners = "a an the this that these those my our your his her its their"

func hasWord(text, word string) bool {
	for own := range strings.SplitSeq(text, " ") {
		own = strings.TrimSuffix(strings.TrimSuffix(strings.TrimSuffix(own, ","), "'s"), "’s")
		if len(own) == len(word) && strings.EqualFold(own, word) {
			return true
		}
	}
	return false
}

// gloss sets the Gloss of a fact's arguments. It gives no meaning twice, nor one that the fact has already.
func (r *reader) gloss(arguments []Argument) {
	for i := 0; i < len(arguments) && len(r.notes) > 0; i++ {
		a := &arguments[i]
		start, end := r.byteOffset(a.CharStart), r.byteOffset(a.CharEnd)
		if start < 0 || end <= start || r.line[start:end] != a.Text { // its words are not all together
			continue
		}
		glossed, copied := "", start
		for _, n := range r.notes {
			if start <= n.start && n.end <= end && n.end > copied && !strings.Contains(glossed, n.meaning) && !isSaid(n.meaning, arguments) {
				glossed, copied = glossed+r.line[copied:n.end]+" ["+n.meaning+"]", n.end
			}
		}
		if glossed != "" {
			a.Gloss = new(glossed + r.line[copied:end])
		}
	}
}

func isSaid(meaning string, arguments []Argument) bool {
	for i := range arguments {
		for _, said := range [...]*string{&arguments[i].Text, arguments[i].Referent, arguments[i].Value, arguments[i].Gloss} {
			if said != nil && strings.Contains(*said, meaning) {
				return true
			}
		}
	}
	return false
}
