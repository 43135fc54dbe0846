// Package value gives dates their values, and finds sums of money and percentages.
//
// A first pass reads each sentence alone (dates.go and amounts.go). A second settles what needs the rest
// of the passage: the year of "in May" (calendar.go), and whose dollar "$" is (signs.go). The words are English.
package value

import (
	"slices"

	"github.com/arcmill/arcmill/internal/base/spans"
	"github.com/arcmill/arcmill/sentence"
)

// The types of entity that have values.
const (
	dateType    = "DATE"
	moneyType   = "MONEY"
	percentType = "PERCENT"
)

// match is a date or an amount in a sentence.
type match struct {
	kind     string
	sentence int
	// from and to count atoms, and start and end count words.
	from, to   int
	start, end int32
	date       date
	sum        sum
	// value is empty in doubt.
	value string
}

// Fill completes the Entities of a parsed passage. It adds what the tagger missed, mends the ends of its dates,
// and drops those that are other numbers.
func Fill(passage []sentence.Sentence) {
	var (
		l       line
		matches []match
		symbols symbolUse
	)
	for i := range passage {
		if !l.read(&passage[i]) {
			continue
		}
		first := len(matches)
		matches = l.scan(matches, &symbols)
		for j := first; j < len(matches); j++ {
			matches[j].sentence = i
		}
	}
	settleDates(passage, matches)
	symbols.settle(passage, matches)
	for i := range passage {
		n := 0
		for n < len(matches) && matches[n].sentence == i {
			n++
		}
		if n > 0 || len(passage[i].Entities) > 0 {
			merge(&passage[i], matches[:n])
		}
		matches = matches[n:]
	}
}

// scan appends the matches of a sentence, from left to right.
func (l *line) scan(matches []match, symbols *symbolUse) []match {
	first := len(matches)
	for i := 0; i < len(l.atoms); i++ {
		a := &l.atoms[i]
		if a.class == currencyName || a.class == sharedCode {
			symbols.note(l, i)
		}
		if a.class == plain && !l.opensPhrase(i) || a.class == symbol && !l.isLeadingPoint(i) {
			continue
		}
		var last *match
		if len(matches) > first {
			last = &matches[len(matches)-1]
		}
		m, found := l.amountAt(i, last)
		if !found {
			m, found = l.dateAt(i, last)
		}
		if !found {
			continue
		}
		if last != nil {
			m.from = max(m.from, last.to)
		}
		m.start, m.end, i = l.atoms[m.from].word, l.atoms[m.to-1].word+1, m.to-1
		if last != nil && m.start < last.end { // One word, such as "1914-1918", cannot hold two values.
			last.to, last.end, last.date, last.sum, last.value = m.to, m.end, date{}, sum{}, ""
		} else if !l.isInsideName(m) {
			matches = append(matches, m)
		}
	}
	l.shareParts(matches[first:])
	return matches
}

// opensPhrase reports whether a plain word may start a match, as "last" does in "last May" and "USD" in "USD 5".
func (l *line) opensPhrase(i int) bool {
	next := l.at(i + 1).class
	return next != plain && next != symbol || l.is(i, "half") || l.at(i+1).text == "." && l.at(i+2).class == digits
}

// isInsideName reports whether a match is only a part of a name, as in "USA Today" or "the May 4 Movement".
func (l *line) isInsideName(m match) bool {
	for _, e := range l.row.Entities {
		if e.Type != dateType && e.Start <= m.start && m.end <= e.End && m.kind == dateType {
			return e.End-e.Start > m.end-m.start || m.end-m.start == 1 && e.Type == "PER" && l.atoms[m.from].class == monthName
		}
	}
	return false
}

// merge puts the matches among the tagger's entities.
func merge(s *sentence.Sentence, matches []match) {
	if len(matches) == 0 {
		s.Entities = slices.DeleteFunc(s.Entities, func(e sentence.Entity) bool { return e.Type == dateType && !mayBeDate(e.Text) })
		return
	}
	merged := make([]sentence.Entity, 0, len(s.Entities)+len(matches))
	for _, e := range s.Entities {
		var touched []*match
		for i := range matches {
			if m := &matches[i]; m.start < e.End && e.Start < m.end {
				touched = append(touched, m)
			}
		}
		switch {
		case len(touched) == 0:
			if e.Type != dateType || mayBeDate(e.Text) {
				merged = append(merged, e)
			}
		case e.Type == dateType:
			if m := touched[0]; len(touched) == 1 && m.kind == dateType {
				m.start, m.end = widen(s.Tokens, m.start, m.end, e)
			}
		case e.Start < touched[0].start: // A name that ran on into a date or an amount keeps its first words.
			e.End = touched[0].start
			for e.End > e.Start && isLinkWord(&s.Tokens[e.End-1]) {
				e.End--
			}
			if e.End > e.Start {
				merged = append(merged, e)
			}
		}
	}
	for _, m := range matches {
		e := sentence.Entity{Type: m.kind, Start: m.start, End: m.end}
		if value := m.value; value != "" {
			e.Value = &value
		}
		merged = append(merged, e)
	}
	slices.SortFunc(merged, func(a, b sentence.Entity) int { return int(a.Start - b.Start) })
	s.Entities = merged
	spans.CompleteEntities(s)
}

// widen lets a date keep the words that the tagger saw around it, if they only name a part of it: "the summer of 1999".
func widen(words []sentence.Token, start, end int32, tagged sentence.Entity) (int32, int32) {
	for w := start - 1; w >= tagged.Start && (isPartWord(words[w].Form) || isLinkWord(&words[w])); w-- {
		if !isLinkWord(&words[w]) {
			start = w
		}
	}
	for end < tagged.End && isPartWord(words[end].Form) {
		end++
	}
	return start, end
}

func isLinkWord(w *sentence.Token) bool { return w.UPOS == "PUNCT" || w.UPOS == "ADP" }

func isPartWord(form string) bool {
	return isAny(form, "the", "early", "late", "mid", "start", "beginning", "middle", "end", "first", "second", "third", "fourth", "half",
		"quarter", "spring", "summer", "autumn", "fall", "winter", "morning", "afternoon", "evening", "night")
}
