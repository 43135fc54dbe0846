package query

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcmill/arcmill/extract"
)

// csvLine is text whose last line is being written. Each field is followed by a comma, and nil is an empty field.
type csvLine []byte

func (l csvLine) nulls(count int) csvLine { return append(l, strings.Repeat(",", count)...) }
func (l csvLine) number(n int64) csvLine  { return append(strconv.AppendInt(l, n, 10), ',') }

func (l csvLine) truth(value *bool) csvLine {
	if value != nil {
		l = strconv.AppendBool(l, *value)
	}
	return append(l, ',')
}

func (l csvLine) texts(fields ...*string) csvLine {
	for _, field := range fields {
		if field != nil {
			l = appendCSVText(l, *field)
		}
		l = append(l, ',')
	}
	return l
}

// arguments are one field of JSON.
func (l csvLine) arguments(arguments []extract.Argument) csvLine {
	// The JSON is first written further on, beyond the most room that it can take with its quotes doubled.
	start := len(l) + 1
	l = appendArguments(append(l, '"'), arguments)
	size := len(l) - start
	l = slices.Grow(l, size)[:start+2*size]
	json, end := l[start+size:], start
	copy(json, l[start:])
	for _, c := range json {
		if l[end], end = c, end+1; c == '"' {
			l[end], end = c, end+1
		}
	}
	return append(l[:end], '"', ',')
}

// appendCSVText puts an apostrophe before text that a spreadsheet would run as a formula.
// It always quotes, unlike encoding/csv, since a spreadsheet may also split at semicolons and so start a cell within the text.
func appendCSVText(text []byte, field string) []byte {
	if text = append(text, '"'); isFormula(field) {
		text = append(text, '\'')
	}
	for {
		end := strings.IndexByte(field, '"') + 1
		if end == 0 {
			return append(append(text, field...), '"')
		}
		text, field = append(append(text, field[:end]...), '"'), field[end:]
	}
}

func isFormula(field string) bool {
	if field == "" || 'A' <= field[0] && field[0] <= 'z' {
		return false
	}
	first, _ := utf8.DecodeRuneInString(strings.TrimLeftFunc(field, func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsGraphic(r) }))
	return strings.ContainsRune("=+-@＝＋－＠", first) || field[0] == '\t' || field[0] == '\r'
}
