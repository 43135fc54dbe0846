package query

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/extract"
	"github.com/arcmill/arcmill/sentence"
)

// Match is a row of the output of match.
type Match struct {
	Place
	extract.Match
}

// Matches finds the matches of a pattern. In a table and in CSV, each named node has columns of its own.
func Matches(pattern *extract.Pattern) *Query[Match] {
	names := pattern.Names()
	header := slices.Concat(placeColumns, []string{"word"})
	for _, name := range names {
		header = append(header, name+"_word", name+"_form", name+"_lemma", name+"_phrase")
	}
	return &Query[Match]{
		name: "matches", columns: pattern.Columns(), csvHeader: header,
		find: func(row *sentence.Sentence) ([]Match, error) {
			matches, err := pattern.Find(row)
			answers := make([]Match, len(matches))
			for i, match := range matches {
				answers[i] = Match{placeOf(row), match}
			}
			return answers, err
		},
		csvFields: func(m *Match) []any {
			fields := append(m.csvFields(), m.Word)
			for _, name := range names {
				if n := m.node(name); n.Word != 0 {
					fields = append(fields, n.Word, n.Form, n.Lemma, n.Phrase)
				} else {
					fields = append(fields, nil, nil, nil, nil)
				}
			}
			return fields
		},
		table: func(style Style) ([]byte, func([]byte, *sentence.Sentence, []Match) []byte) {
			return matchTable(style, names)
		},
	}
}

// node returns the zero node for a name that the match leaves out.
func (m *Match) node(name string) extract.Node {
	for _, n := range m.Nodes {
		if n.Name == name {
			return n
		}
	}
	return extract.Node{}
}

func matchTable(style Style, names []string) ([]byte, func([]byte, *sentence.Sentence, []Match) []byte) {
	g := newGrid(style.Width, append([]int{1}, slices.Repeat([]int{2}, len(names))...))
	return g.header(style, append([]string{"word"}, names...)...), func(text []byte, row *sentence.Sentence, matches []Match) []byte {
		text = append(appendHighlighted(style.appendPlace(text, row), style, row, matches), '\n')
		cells := make([]string, len(g))
		for i := range matches {
			cells[0] = shown(row.Tokens[matches[i].Word-1].Form)
			for n, name := range names {
				cells[n+1] = shown(matches[i].node(name).Phrase)
			}
			text = g.appendRow(text, cells)
		}
		return text
	}
}

// appendHighlighted writes a sentence, with the words of the matches and of their named nodes in colour.
func appendHighlighted(text []byte, style Style, row *sentence.Sentence, matches []Match) []byte {
	if !style.Color {
		return append(text, shown(row.Text)...)
	}
	runes := []rune(row.Text)
	lit := make([]bool, len(runes))
	light := func(w int32) {
		for at := max(0, row.Tokens[w-1].CharStart); at < min(row.Tokens[w-1].CharEnd, int32(len(lit))); at++ {
			lit[at] = true
		}
	}
	for i := range matches {
		light(matches[i].Word)
		for _, n := range matches[i].Nodes {
			light(n.Word)
		}
	}
	for start, end := 0, 0; start < len(runes); start = end {
		for end < len(runes) && lit[end] == lit[start] {
			end++
		}
		// The bars keep the spaces at a piece's ends, which shown would drop.
		piece := strings.TrimSuffix(shown("|" + string(runes[start:end]) + "|")[1:], "|")
		if lit[start] {
			text = style.paint(text, highlighted, piece)
		} else {
			text = append(text, piece...)
		}
	}
	return text
}
