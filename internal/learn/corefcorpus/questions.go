package corefcorpus

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/arcmill/arcmill/sentence"
)

// Question asks which of two names in a text a pronoun stands for. It may be neither.
type Question struct {
	Pronoun Span
	Names   [2]Span
	Right   [2]bool
	// Feminine says that the pronoun is "she", "her" or "hers".
	Feminine bool
}

// Span counts the code points of a text.
type Span struct{ Start, End int64 }

// Holds reports whether a word of a row, counted from 0, starts within the span.
func (s Span) Holds(row *sentence.Sentence, word int32) bool {
	at := row.CharStart + int64(row.Tokens[word].CharStart)
	return s.Start <= at && at < s.End
}

var columns = []string{"Text", "Pronoun", "Pronoun-offset", "A", "A-offset", "A-coref", "B", "B-offset", "B-coref"}

func readQuestions(in io.Reader) (documents []Document, err error) {
	var header []string
	err = eachLine(in, func(line string) error {
		fields := strings.Split(line, "\t")
		if header == nil {
			header = fields
			for _, name := range columns {
				if !slices.Contains(header, name) {
					return fmt.Errorf("there is no column %s; a GAP table has %s", name, strings.Join(columns, ", "))
				}
			}
			return nil
		}
		if len(fields) != len(header) {
			return fmt.Errorf("it has %d fields, but the header has %d", len(fields), len(header))
		}
		field := func(name string) string { return fields[slices.Index(header, name)] }
		q := &Question{Right: [2]bool{strings.EqualFold(field("A-coref"), "true"), strings.EqualFold(field("B-coref"), "true")}}
		q.Feminine = slices.Contains([]string{"she", "her", "hers"}, strings.ToLower(field("Pronoun")))
		for i, span := range []*Span{&q.Pronoun, &q.Names[0], &q.Names[1]} {
			name, text := []string{"Pronoun", "A", "B"}[i], []rune(field("Text"))
			start, err := strconv.Atoi(field(name + "-offset"))
			if err != nil || start < 0 || start > len(text) || !strings.HasPrefix(string(text[start:]), field(name)) {
				return fmt.Errorf("the text does not have %q at %s-offset; count code points from 0", field(name), name)
			}
			*span = Span{int64(start), int64(start + utf8.RuneCountInString(field(name)))}
		}
		documents = append(documents, Document{Text: field("Text"), Question: q})
		return nil
	})
	return documents, err
}

// Answer reports, for each name, whether a parse of the text has it in the pronoun's chain.
func (q *Question) Answer(parsed []sentence.Sentence) (chosen [2]bool) {
	chainsAt := func(s Span) (chains []int64) {
		for i := range parsed {
			for _, m := range parsed[i].Mentions {
				if s.Holds(&parsed[i], m.Head-1) {
					chains = append(chains, m.Chain)
				}
			}
		}
		return chains
	}
	own := chainsAt(q.Pronoun)
	for i, name := range q.Names {
		chosen[i] = slices.ContainsFunc(chainsAt(name), func(chain int64) bool { return slices.Contains(own, chain) })
	}
	return chosen
}
