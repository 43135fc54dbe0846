package treebank

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/arcmill/arcmill/internal/base/spans"
	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/sentence"
)

// iobLine is a line's columns. A line that ends a sentence has none.
type iobLine []string

// readIOB2 reads entities: a word and its tag on each line, and a blank line after each sentence.
// It also reads the tags of IOB1, BIOES and BILOU, and files with further columns.
func readIOB2(in io.Reader, _ Options) ([]Sentence, error) {
	lines, err := readIOBLines(in)
	if err != nil {
		return nil, err
	}
	layout := layoutOf(lines)
	var sentences []Sentence
	var s Sentence
	for i, line := range append(lines, nil) {
		if line == nil {
			if len(s.Tokens) > 0 {
				conllu.SetText(&s.Sentence, make([]bool, len(s.Tokens)))
				spans.CompleteEntities(&s.Sentence)
				sentences, s = append(sentences, s), Sentence{}
			}
		} else if err := layout.check(line); err == nil {
			s.Line, s.Tokens = cmp.Or(s.Line, i+1), append(s.Tokens, sentence.Token{Form: line[layout.word]})
			conllu.AddEntityTag(&s.Sentence, line[layout.tag], int32(len(s.Tokens)))
		} else if !line.couldBeComment() {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
	}
	completeEntityTypes(sentences)
	return sentences, nil
}

// couldBeComment is not enough to tell, since a word may start with "#" too.
func (l iobLine) couldBeComment() bool { return strings.HasPrefix(l[0], "#") }

// readIOBLines returns every line, or those before an error.
func readIOBLines(in io.Reader) (lines []iobLine, err error) {
	scanner := bufio.NewScanner(transform.NewReader(in, unicode.BOMOverride(transform.Nop)))
	scanner.Split(scanAnyLines)
	for scanner.Scan() {
		text := strings.TrimSpace(scanner.Text())
		if !utf8.ValidString(text) {
			return lines, fmt.Errorf("line %d is not UTF-8; convert the file, for example with iconv -f latin1 -t utf-8", len(lines)+1)
		}
		var line iobLine
		if text != "" && !strings.HasPrefix(text, "-DOCSTART-") {
			for _, column := range splitColumns(text) {
				if column = strings.TrimSpace(column); column != "" {
					line = append(line, column)
				}
			}
		}
		lines = append(lines, line)
	}
	if err := scanner.Err(); err != nil {
		return lines, fmt.Errorf("line %d: %w", len(lines)+1, err)
	}
	return lines, nil
}

// scanAnyLines is bufio.ScanLines, but a lone carriage return also ends a line.
func scanAnyLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	if i := bytes.IndexAny(data, "\r\n"); i >= 0 && data[i] == '\r' && i+1 < len(data) && data[i+1] != '\n' {
		return i + 1, data[:i], nil
	}
	return bufio.ScanLines(data, atEOF)
}

// completeEntityTypes takes a file that marks entities anywhere, and does not say which, to mark those types everywhere.
func completeEntityTypes(sentences []Sentence) {
	var types []string
	for i := range sentences {
		for _, e := range sentences[i].Entities {
			if !slices.Contains(types, e.Type) {
				types = append(types, e.Type)
			}
		}
	}
	slices.Sort(types)
	for i := range sentences {
		if s := &sentences[i]; !s.HasEntities && len(types) > 0 {
			s.HasEntities, s.EntityTypes = true, types
		}
	}
}

// looksLikeIOB2 reports whether a file's start has a column of tags, and fewer columns than a treebank.
func looksLikeIOB2(start []byte) bool {
	const fewestInCoNLLX = 8
	lines, _ := readIOBLines(bytes.NewReader(start)) // a failure shows again when the file is read
	layout := layoutOf(lines)
	return layout.hasTags && layout.width < fewestInCoNLLX
}
