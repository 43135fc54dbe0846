package query

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/extract"
	"github.com/arcmill/arcmill/sentence"
)

type drawMatches = func([]byte, *sentence.Sentence, []Match) []byte

// patternTable has a column for each named node.
func patternTable(names []string) func(Style) ([]byte, drawMatches) {
	return func(style Style) ([]byte, drawMatches) {
		weights := append([]int{1}, slices.Repeat([]int{2}, len(names))...)
		return matchTable(style, append([]string{"word"}, names...), weights, func(cells []string, word string, m *Match) []string {
			cells = append(cells, word)
			for _, name := range names {
				cells = append(cells, shownNode(m.node(name)))
			}
			return cells
		})
	}
}

// rulesTable has a line for each named node, since the rules may have hundreds of names among them.
func rulesTable(style Style) ([]byte, drawMatches) {
	return matchTable(style, []string{"rule", "word", "nodes"}, []int{2, 2, 7}, func(cells []string, word string, m *Match) []string {
		nodes := make([]string, len(m.Nodes))
		for i := range m.Nodes {
			nodes[i] = m.Nodes[i].Name + ": " + shownNode(&m.Nodes[i])
		}
		return append(cells, shown(*m.Rule), word, strings.Join(nodes, "\n"))
	})
}

// matchTable draws the cells that appendCells gives, and then the clause's mood.
func matchTable(style Style, header []string, weights []int, appendCells func(cells []string, word string, m *Match) []string) ([]byte, drawMatches) {
	g := newGrid(style.Width, weights, len(extract.Conditional))
	return g.header(style, append(header, "mood")...), func(text []byte, row *sentence.Sentence, matches []Match) []byte {
		text = append(appendHighlighted(style.appendPlace(text, row), style, row, matches), '\n')
		cells := make([]string, 0, len(g))
		for i := range matches {
			m := &matches[i]
			text = g.appendRow(text, append(appendCells(cells, shown(row.Tokens[m.Word-1].Form), m), shownStanding(m)))
		}
		return text
	}
}

// shownNode adds in brackets what a node stands for, unless its phrase says so already.
func shownNode(n *extract.Node) string {
	if n == nil {
		return ""
	}
	return shownArgument(&extract.Argument{Text: n.Phrase, Referent: n.Referent, Value: n.Value})
}

func shownStanding(m *Match) string {
	var lines []string
	if m.Mood != nil {
		lines = append(lines, string(*m.Mood))
	}
	if m.Negated != nil && *m.Negated {
		lines = append(lines, "negated")
	}
	if m.Speaker != nil {
		lines = append(lines, "by "+shown(*m.Speaker))
	}
	return strings.Join(lines, "\n")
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
