package draw

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/arcmill/arcmill/internal/base/printable"
	"github.com/arcmill/arcmill/internal/base/spans"
	"github.com/arcmill/arcmill/sentence"
)

// chain numbers a document's chains from 1 in the order in which they are drawn. It is 0 outside any mention.
// Colours come round again, so the number is always shown too.
type chain int

// palette holds colours that can be read on white, and their nearest among a terminal's 256 that suit any background.
var palette = []struct {
	web      string
	terminal int
}{{"#0b62c4", 33}, {"#c2410c", 166}, {"#15803d", 34}, {"#a21caf", 164}, {"#0e7490", 37}, {"#be123c", 197}, {"#8a6500", 136}, {"#6d28d9", 99}}

func (c chain) web() string { return palette[int(c-1)%len(palette)].web }

// paint colours text for a terminal.
func (c chain) paint(text string) string {
	if c == 0 || text == "" {
		return text
	}
	return fmt.Sprintf("\x1b[1;38;5;%dm%s\x1b[0m", palette[int(c-1)%len(palette)].terminal, text)
}

// numberChains returns the chain of each mention of each row.
func numberChains(rows []sentence.Sentence) [][]chain {
	chains, numbers, last := make([][]chain, len(rows)), map[int64]chain{}, chain(0)
	for i := range rows {
		if startsDocument(rows, i) {
			last = 0
		}
		if last == 0 || rows[i].StartsPassage {
			clear(numbers)
		}
		for _, m := range rows[i].Mentions {
			if numbers[m.Chain] == 0 {
				last++
				numbers[m.Chain] = last
			}
			chains[i] = append(chains[i], numbers[m.Chain])
		}
	}
	return chains
}

func startsDocument(rows []sentence.Sentence, i int) bool {
	return i == 0 || rows[i].DocID != rows[i-1].DocID || rows[i].Source != rows[i-1].Source
}

// innermost returns, for each word from 0, the index of the shortest mention around it, or -1.
func innermost(row *sentence.Sentence) []int {
	around := slices.Repeat([]int{-1}, len(row.Tokens))
	length := func(i int) int32 { return row.Mentions[i].End - row.Mentions[i].Start }
	for i, m := range row.Mentions {
		for w := m.Start; w < m.End; w++ {
			if around[w] < 0 || length(i) <= length(around[w]) {
				around[w] = i
			}
		}
	}
	return around
}

// note is a line under a drawing that says what linking found.
type note struct {
	chain chain
	text  string
}

// maxPhraseWidth keeps a note within a line.
const maxPhraseWidth = 44

func phrase(row *sentence.Sentence, start, end int32) string {
	return printable.Short(spans.CodePoints(row.Text, row.Tokens[start].CharStart, row.Tokens[end-1].CharEnd), maxPhraseWidth)
}

func describeMention(row *sentence.Sentence, m sentence.Mention, c chain) string {
	text := phrase(row, m.Start, m.End)
	if m.Referent != nil {
		if referent := printable.Short(*m.Referent, maxPhraseWidth); referent != text {
			text += " = " + referent
		}
	}
	return fmt.Sprintf("[%d] %s", c, text)
}

func notesOn(row *sentence.Sentence, chains []chain) (notes []note) {
	for i, m := range row.Mentions {
		notes = append(notes, note{chains[i], describeMention(row, m, chains[i])})
	}
	for _, e := range row.Entities {
		if e.Value != nil {
			notes = append(notes, note{text: phrase(row, e.Start, e.End) + " = " + printable.Short(*e.Value, maxPhraseWidth)})
		}
	}
	for _, q := range row.Quotes {
		speaker := printable.Short(*cmp.Or(q.Speaker, new("someone")), maxPhraseWidth)
		notes = append(notes, note{text: fmt.Sprintf("%s says: %s", speaker, phrase(row, q.Start, q.End))})
	}
	return notes
}
