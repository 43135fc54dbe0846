package extract

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v4"
	unicodetext "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// RulesError is a mistake in a file of rules, or in the file of one of its lists.
type RulesError struct {
	File string
	// Line and Column count from 1, and Column in code points.
	Line, Column int
	Cause        string

	// text is that of the line.
	text []rune
}

// Error gives the place and the cause, and then the line with a caret under the place.
func (e *RulesError) Error() string {
	at := min(max(e.Column-1, 0), len(e.text))
	return fmt.Sprintf("%s: line %d, column %d: %s\n%s", e.File, e.Line, e.Column, e.Cause, pointAt(string(e.text[:at]), string(e.text[at:])))
}

// textFile is a file's content in UTF-8, with LF for its line ends.
type textFile struct{ path, text string }

// decodeFile takes UTF-8, and the UTF-16 with a byte-order mark that spreadsheets and PowerShell write.
// It guesses no code page, since a name that is read wrongly would just never match.
func decodeFile(path string, content []byte) (*textFile, error) {
	text, _, err := transform.String(unicodetext.BOMOverride(transform.Nop), string(content))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	f := &textFile{path, strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "").Replace(text)}
	if at := strings.IndexFunc(f.text, func(r rune) bool { return r == utf8.RuneError || r == 0 }); at >= 0 {
		line, column := f.placeOf(at)
		return nil, f.fault(line, column, "this is not UTF-8; save the file as plain text in that encoding")
	}
	return f, nil
}

func (f *textFile) fault(line, column int, cause string) error {
	return &RulesError{File: f.path, Line: line, Column: column, Cause: cause, text: []rune(f.line(line))}
}

func (f *textFile) faultAt(n *yaml.Node, format string, args ...any) error {
	return f.fault(n.Line, n.Column, fmt.Sprintf(format, args...))
}

// from returns the text from the start of a line on.
func (f *textFile) from(line int) string {
	rest := f.text
	for range line - 1 {
		_, rest, _ = strings.Cut(rest, "\n")
	}
	return rest
}

func (f *textFile) line(number int) string {
	line, _, _ := strings.Cut(f.from(number), "\n")
	return line
}

func (f *textFile) placeOf(offset int) (line, column int) {
	before := f.text[:min(offset, len(f.text))]
	return strings.Count(before, "\n") + 1, utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]) + 1
}

// placeInScalar finds where a byte of a string's value is written. YAML may have folded its lines and undone its escapes,
// but the characters other than white space still stand in the file one for one.
func (f *textFile) placeInScalar(n *yaml.Node, offset int) (line, column int) {
	rest := f.from(n.Line)
	for range n.Column - 1 {
		_, size := utf8.DecodeRuneInString(rest)
		rest = rest[size:]
	}
	switch {
	case n.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0:
		_, rest, _ = strings.Cut(rest, "\n")
	case n.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) != 0:
		rest = rest[strings.IndexAny(rest, `"'`)+1:]
	}
	left := utf8.RuneCountInString(strings.Join(strings.Fields(n.Value[:offset]), ""))
	atEnd := strings.TrimSpace(n.Value[offset:]) == ""
	for rest != "" {
		size, isSpace := nextWritten(rest, n.Style)
		if left == 0 && (atEnd || !isSpace) {
			break
		} else if !isSpace {
			left--
		}
		rest = rest[min(size, len(rest)):]
	}
	return f.placeOf(len(f.text) - len(rest))
}

// nextWritten measures what stands for one character in a string of some style.
func nextWritten(text string, style yaml.Style) (size int, isSpace bool) {
	first, size := utf8.DecodeRuneInString(text)
	switch {
	case first == '\'' && style&yaml.SingleQuotedStyle != 0:
		return 2, false
	case first == '\\' && style&yaml.DoubleQuotedStyle != 0 && len(text) > 1:
		digits := map[byte]int{'x': 2, 'u': 4, 'U': 8}[text[1]]
		return 2 + digits, strings.IndexByte("nrtvfN_LP \t\n", text[1]) >= 0
	}
	return size, unicode.IsSpace(first)
}
