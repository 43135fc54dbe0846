package input

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// headerLines is how far down a header may stand, below a title, comments or Excel's "sep=" line.
const headerLines = 20

// tableReader reads CSV and its relatives.
type tableReader struct {
	records
	lines    lineReader
	row      rowParser
	header   []string
	text, id int
	// ragged says that some row so far was short, and multiline that one had a line break.
	ragged, multiline bool
}

// table reads a file with a header. The delimiter is the first of those given that shows the text field in it.
func table(delimiters string) func(*reading) error {
	return func(r *reading) error {
		text, err := r.decoded()
		if err != nil {
			return err
		}
		t := &tableReader{records: records{reading: r}, lines: lineReader{window: text, number: 1}}
		if err := t.findHeader(delimiters); err != nil || t.header == nil {
			return err
		}
		r.place = t.lines.place
		for {
			line, ok := t.lines.peekLine()
			if !ok {
				return t.lines.finish(r)
			}
			if err := t.readRow(line); err != nil {
				return err
			}
		}
	}
}

func (t *tableReader) findHeader(delimiters string) error {
	var widest []string
	for tried := 0; tried < headerLines; {
		line, ok := t.lines.peekLine()
		if !ok || len(line) > maxRecord {
			break
		}
		for i := range len(delimiters) {
			t.row = rowParser{delimiter: delimiters[i], columns: maxColumns}
			size := t.row.read(&t.lines, len(line))
			line = t.lines.data[:len(line)]
			names := t.row.names()
			if len(names) > len(widest) && (tried == 0 || len(widest) == 1) {
				widest = names
			}
			if findField(names, t.options.textField()) >= 0 {
				if tried > 0 {
					t.warn("the header is on %s, and what stands above it is skipped", t.lines.place())
				}
				return t.useHeader(names, size)
			}
		}
		tried += min(len(trimPadding(bytes.Trim(line, delimiters))), 1)
		t.lines.skipLine(len(line))
	}
	if len(widest) == 0 && len(t.lines.data) <= maxRecord {
		return t.lines.fault()
	}
	return missingField(t.options.textField(), "--text-field", widest)
}

func (t *tableReader) useHeader(names []string, size int) (err error) {
	t.header, t.row.columns = names, len(names)
	if len(t.row.ends) == 1 {
		t.row.delimiter = '\n' // with one column, a comma can only be text
	}
	t.skipRow(size)
	t.text, t.id, err = t.options.findFields(names)
	return err
}

func (t *tableReader) skipRow(size int) {
	t.lines.number += countLineEnds(t.lines.data[:size])
	t.lines.skipLine(size)
}

func (t *tableReader) readRow(line []byte) error {
	size := len(line)
	defer func() { t.skipRow(size) }()
	if size > maxRecord {
		return t.refuse(tooLarge, string(line[:maxRejectContent]))
	}
	if len(bytes.TrimSpace(line)) == 0 {
		return nil
	}
	row := &t.row
	size = row.read(&t.lines, size)
	if t.options.Edition != FirstEdition && t.isCutOff(size) {
		t.partial, size = string(t.lines.data), 0
		start := t.place()
		t.place = func() string { return start }
		return cmp.Or(t.lines.fault(), errRowCutOff)
	}
	t.ragged, t.multiline = t.ragged || len(row.ends) < len(t.header), t.multiline || size > len(line)
	switch raw := t.lines.data[:size]; {
	case len(trimPadding(row.values)) == 0:
		return t.emit(Item{Kind: Empty})
	case row.surplus:
		return t.refuse(fmt.Sprintf("the row has more fields than the %d of the header; put text that holds %q in double quotes, and close them",
			len(t.header), row.delimiter), string(raw))
	case len(row.ends) <= t.text:
		return t.refuse(fmt.Sprintf("the row has only %d of the header's %d fields; put text that holds a line break in double quotes",
			len(row.ends), len(t.header)), string(raw))
	case string(trimPadding(row.field(t.text))) == t.header[t.text] && len(t.header) > 1 && slices.Equal(row.names(), t.header):
		return nil // the header again, where files were joined
	case row.literal && row.delimiter != '\t':
		t.warn("%s has unmatched quotes, so they are read as text", t.place())
	}
	return t.add(strings.TrimSpace(string(row.field(t.id))), row.field(t.text), t)
}

func (t *tableReader) names() []string { return t.header }

func (t *tableReader) field(_ int, name string) (*string, bool) {
	column := findField(t.header, name)
	if column < 0 || column >= len(t.row.ends) {
		return nil, column >= 0
	}
	return new(string(bytes.TrimSpace(t.row.field(column)))), true
}

var errRowCutOff = fmt.Errorf("the last row is %w; if the file is whole, close the row's quotes and end it with a line break", errCutOff)

// isCutOff reports whether the text ends within the row that was just read, as it does while a file is being written.
// An open quote may instead be a stray one, which is followed by ordinary rows.
func (t *tableReader) isCutOff(size int) bool {
	row, rest := &t.row, t.lines.data
	switch {
	case len(rest) > maxRejectContent || len(trimPadding(row.values)) == 0:
		return false
	case !row.unclosed: // the last row breaks off in its text, and lacks the fields that follow it in all others
		return size == len(rest) && len(row.ends) == t.text+1 && len(row.ends) < len(t.header) && t.number > 0 && !t.ragged &&
			!EndsLikeSentence(row.field(t.text))
	case row.delimiter == '\t' && !row.quoted:
		return false
	}
	return size == len(rest) || t.multiline || t.lines.fault() != nil || slices.ContainsFunc(filledLines(rest[size:]), func(line []byte) bool {
		return len(t.header) > 1 && bytes.Count(line, []byte{row.delimiter}) != len(t.header)-1
	})
}
