package treebank

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/base/spans"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

const dateType = "DATE"

// timedText is a document whose expressions of time are marked, as in TimeML.
type timedText struct {
	ID, Text string
	Values   []timeExpression
}

type timeExpression struct {
	// Span counts code points.
	Span        [2]int
	Type, Value string
}

// readDates reads JSON Lines of timedText as a corpus that marks the entity type DATE and no other.
func readDates(in io.Reader, options Options) ([]Sentence, error) {
	if options.Segment == nil {
		return nil, errors.New("its text is not cut into words, so it can only be read for a model that cuts it")
	}
	var sentences []Sentence
	records := json.NewDecoder(in)
	for line := 1; ; line++ {
		var record timedText
		if err := records.Decode(&record); errors.Is(err, io.EOF) {
			return sentences, nil
		} else if err != nil {
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
		dates, err := record.dates()
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
		document := pipeline.Document{Text: record.Text}
		options.Segment(&document)
		for i, row := range document.Sentences {
			s := Sentence{Sentence: row, Line: line, HasEntities: true, EntityTypes: []string{dateType}}
			if i == 0 {
				s.DocID = record.ID
			}
			markDates(&s.Sentence, dates)
			sentences = append(sentences, s)
		}
	}
}

// dates returns the spans of the calendar dates among a document's expressions, in order.
func (t timedText) dates() (dates [][2]int, err error) {
	if t.Text == "" || t.Values == nil {
		return nil, errors.New(`a document needs a "text", and "values" that each have a "span" and a TimeML "value"`)
	}
	text := []rune(t.Text)
	for _, e := range t.Values {
		start, end := e.Span[0], e.Span[1]
		if start < 0 || start >= end || end > len(text) {
			return nil, fmt.Errorf("the span %v is empty or outside the text, which has %d code points", e.Span, len(text))
		}
		words := string(text[start:end])
		for _, part := range calendarParts(words, e) {
			dates = append(dates, [2]int{start + utf8.RuneCountInString(words[:part[0]]), start + utf8.RuneCountInString(words[:part[1]])})
		}
	}
	slices.SortStableFunc(dates, func(a, b [2]int) int { return a[0] - b[0] })
	return dates, nil
}

// markDates makes an entity of the words that each span touches. Of spans that share a word, the first is kept.
func markDates(s *sentence.Sentence, dates [][2]int) {
	var taken int32
	for _, date := range dates {
		from, to := int32(int64(date[0])-s.CharStart), int32(int64(date[1])-s.CharStart)
		start := int32(slices.IndexFunc(s.Tokens, func(t sentence.Token) bool { return t.CharEnd > from && t.CharStart < to }))
		if start < taken {
			continue
		}
		for taken = start + 1; int(taken) < len(s.Tokens) && s.Tokens[taken].CharStart < to; {
			taken++
		}
		s.Entities = append(s.Entities, sentence.Entity{Type: dateType, Start: start, End: taken})
	}
	spans.CompleteEntities(s)
}
