package treebank

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/arcmill/arcmill/internal/base/spans"
	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/sentence"
)

// readIOB2 reads entities: a word and its tag on each line, and a blank line after each sentence. It also reads the
// columns of Universal NER and of CoNLL-2003, and the tags of IOB1, BIOES and BILOU.
func readIOB2(in io.Reader, _ Options) ([]Sentence, error) {
	var sentences []Sentence
	var s Sentence
	finish := func() {
		if len(s.Tokens) > 0 {
			conllu.SetText(&s.Sentence, make([]bool, len(s.Tokens)))
			spans.CompleteEntities(&s.Sentence)
			sentences = append(sentences, s)
		}
		s = Sentence{}
	}
	finish()
	lines := bufio.NewScanner(transform.NewReader(in, unicode.BOMOverride(transform.Nop)))
	lines.Split(scanAnyLines)
	number := 1
	for ; lines.Scan(); number++ {
		line := strings.TrimSpace(lines.Text())
		word, tag, found := iob2Columns(line)
		switch {
		case line == "" || strings.HasPrefix(line, "-DOCSTART-"):
			finish()
		case !utf8.ValidString(line):
			return nil, fmt.Errorf("line %d is not UTF-8; convert the file, for example with iconv", number)
		case strings.HasPrefix(line, "#") && (!found || word == "#" && len(strings.Fields(line)) > 4): // a comment
		case !found:
			return nil, fmt.Errorf("line %d: %q is not a word and a tag such as O, B-PER or I-PER, with a tab between them", number, line)
		default:
			s.Line, s.Tokens = cmp.Or(s.Line, number), append(s.Tokens, sentence.Token{Form: word})
			conllu.AddEntityTag(&s.Sentence, tag, int32(len(s.Tokens)))
		}
	}
	if err := lines.Err(); err != nil {
		return nil, fmt.Errorf("line %d: %w", number, err)
	}
	finish()
	completeEntityTypes(sentences)
	return sentences, nil
}

// scanAnyLines is bufio.ScanLines, but a lone carriage return also ends a line.
func scanAnyLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	if i := bytes.IndexAny(data, "\r\n"); i >= 0 && data[i] == '\r' && i+1 < len(data) && data[i+1] != '\n' {
		return i + 1, data[:i], nil
	}
	return bufio.ScanLines(data, atEOF)
}

// iob2Columns finds the word and the tag of a line.
func iob2Columns(line string) (word, tag string, found bool) {
	columns := strings.Fields(line)
	if strings.Contains(line, "\t") {
		columns = strings.Split(line, "\t")
	}
	if len(columns) < 2 {
		return "", "", false
	}
	word, tag = columns[0], columns[len(columns)-1]
	if _, err := strconv.Atoi(word); err == nil && len(columns) > 2 && isEntityTag(columns[2]) && len(columns) != 4 {
		word, tag = columns[1], columns[2] // the words are numbered, as in Universal NER
	}
	word, tag = strings.TrimSpace(word), strings.TrimSpace(tag)
	return word, tag, word != "" && isEntityTag(tag)
}

func isEntityTag(tag string) bool {
	return tag == "O" || len(tag) > 2 && tag[1] == '-' && strings.Contains("BIESLU", tag[:1])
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

// looksLikeIOB2 goes by the first line that is no comment. One of CoNLL-U has ten columns.
func looksLikeIOB2(start []byte) bool {
	for line := range strings.Lines(strings.ReplaceAll(string(start), "\r", "\n")) {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "#") {
			_, _, found := iob2Columns(line)
			return found && strings.Count(line, "\t") < 7
		}
	}
	return false
}
