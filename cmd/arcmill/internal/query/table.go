package query

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"github.com/arcmill/arcmill/internal/base/ascii"
	"github.com/arcmill/arcmill/internal/base/printable"
	"github.com/arcmill/arcmill/sentence"
)

// Style is how a table for people looks.
type Style struct {
	// Width is the number of columns that a table may take.
	Width int
	Color bool
}

// ANSI's codes for bold, faint, bold red and plain text.
const bold, faint, highlighted, plain = "\x1b[1m", "\x1b[2m", "\x1b[1;31m", "\x1b[0m"

func (s Style) paint(text []byte, code, words string) []byte {
	if !s.Color {
		return append(text, words...)
	}
	return append(append(append(text, code...), words...), plain...)
}

// appendPlace starts the lines of a sentence.
func (s Style) appendPlace(text []byte, row *sentence.Sentence) []byte {
	return s.paint(append(text, '\n'), faint, shown(row.DocID)+", sentence "+strconv.FormatInt(row.Index, 10)+": ")
}

// grid holds the widths of a table's columns. They are fixed before the first row, so that the table can stream.
type grid []int

const (
	gutter      = "  "
	spaces      = "                                "
	leastColumn = 8
)

// newGrid shares the width that the fixed columns leave among the others, by their weights.
func newGrid(width int, weights []int, fixed ...int) grid {
	free, total := width-len(gutter)*(len(weights)+len(fixed)), 0
	for _, w := range fixed {
		free -= w
	}
	for _, w := range weights {
		total += w
	}
	var g grid
	for _, w := range weights {
		g = append(g, max(leastColumn, free*w/total))
	}
	return append(g, fixed...)
}

func (g grid) header(s Style, names ...string) []byte {
	return append(s.paint(nil, bold, strings.TrimSuffix(string(g.appendRow(nil, names)), "\n")), '\n')
}

// appendRow wraps each cell within its column, and empties cells as it goes. A cell may hold line breaks of its own.
func (g grid) appendRow(text []byte, cells []string) []byte {
	for more := true; more; {
		more = false
		owed := 0 // spaces, which are written only when a word follows
		for i, width := range g {
			if owed += len(gutter); cells[i] != "" {
				line, rest, used := cutLine(cells[i], width)
				for ; owed > 0; owed -= min(owed, len(spaces)) {
					text = append(text, spaces[:min(owed, len(spaces))]...)
				}
				text, cells[i], more = append(text, line...), rest, more || rest != ""
				width = max(0, width-used)
			}
			owed += width
		}
		text = append(bytes.TrimRight(text, " "), '\n')
	}
	return text
}

// cutLine takes as many words as fit, or one word however long it is.
func cutLine(cell string, width int) (line, rest string, used int) {
	switch plain := ascii.Run(cell[:min(len(cell), width+1)], 0, 0); {
	case plain > width:
		if end := strings.LastIndexByte(cell[:plain], ' '); end > 0 {
			return cell[:end], cell[end+1:], end
		}
	case plain == len(cell) || plain > 0 && cell[plain] == '\n':
		return cell[:plain], cell[min(plain+1, len(cell)):], plain
	}
	end := 0
	for end < len(cell) && (end == 0 || cell[end] == ' ') {
		next := len(cell)
		if i := strings.IndexAny(cell[end+1:], " \n"); i >= 0 {
			next = end + 1 + i
		}
		if used += widthOf(cell[end:next]); used > width && end > 0 {
			break
		}
		end = next
	}
	return cell[:end], cell[min(end+1, len(cell)):], widthOf(cell[:end])
}

// isOrdinary holds for Latin letters and common punctuation, which are safe to print and one column wide.
// Nearly all English text is ordinary, and the general functions would take longer than finding the answers does.
func isOrdinary(r rune) bool {
	return ' ' <= r && r <= '~' || 0xae <= r && r <= 0x24f || '‐' <= r && r <= '‧'
}

func widthOf(text string) int {
	for _, r := range text {
		if !isOrdinary(r) {
			return uniseg.StringWidth(text)
		}
	}
	return utf8.RuneCountInString(text)
}

// shown is printable.Line.
func shown(text string) string {
	if ascii.IsLine(text) && !strings.HasPrefix(text, " ") {
		return strings.TrimSuffix(text, " ")
	}
	previous := ' '
	for _, r := range text {
		if !isOrdinary(r) || r == ' ' && previous == ' ' {
			return printable.Line(text)
		}
		previous = r
	}
	return strings.TrimSuffix(text, " ")
}
