// Package printable makes users' text safe to show on one line of a terminal or in XML.
package printable

import (
	"strings"
	"unicode"

	"github.com/rivo/uniseg"

	"github.com/arcmill/arcmill/internal/base/ascii"
)

// Line turns each run of white space into one space, and replaces the characters that would steer a terminal,
// reorder the rest of the line, or be refused by an XML reader.
func Line(text string) string {
	if text = strings.Join(strings.Fields(text), " "); ascii.IsLine(text) {
		return text
	}
	return strings.Map(func(r rune) rune {
		if (r < ' ' || r > '~') && unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Noncharacter_Code_Point) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Short is Line, cut between graphemes to at most width terminal columns.
func Short(text string, width int) string {
	text = Line(text)
	used, kept := 0, 0
	for graphemes := uniseg.NewGraphemes(text); graphemes.Next(); {
		if used += graphemes.Width(); used > width {
			return text[:kept] + "…"
		} else if used < width {
			_, kept = graphemes.Positions()
		}
	}
	return text
}
