package query

import (
	"fmt"
	"unicode/utf8"

	"github.com/arcmill/arcmill/sentence"
)

// checkSpans refuses a row that points outside its own text or words, as one may that another program has changed.
// Package extract checks the tree and the arcs.
func checkSpans(row *sentence.Sentence) (err error) {
	words, characters := int32(len(row.Tokens)), int32(utf8.RuneCountInString(row.Text))
	span := func(list string, i int, start, end, size int32, unit string) {
		if err == nil && (start < 0 || start > end || end > size) {
			err = fmt.Errorf("%s[%d] has the %s from %d to %d, but the sentence has %d", list, i, unit, start, end, size)
		}
	}
	word := func(list string, i int, field string, number, least int32) {
		if err == nil && (number < least || number > words) {
			err = fmt.Errorf("the %s of %s[%d] is %d, but the sentence has %d words", field, list, i, number, words)
		}
	}
	for i, token := range row.Tokens {
		span("tokens", i, token.CharStart, token.CharEnd, characters, "characters")
	}
	for i, trace := range row.Traces {
		word("traces", i, "position", trace.Position, 0)
		word("traces", i, "governor", trace.Governor, 0)
		if trace.AntecedentStart != nil && trace.AntecedentEnd != nil {
			span("traces", i, *trace.AntecedentStart, *trace.AntecedentEnd, words, "words")
		}
		if trace.Referent != nil {
			word("traces", i, "referent", *trace.Referent, 1)
		}
	}
	for i, entity := range row.Entities {
		span("entities", i, entity.Start, entity.End, words, "words")
		word("entities", i, "head", entity.Head, 1)
	}
	for i, mention := range row.Mentions {
		span("mentions", i, mention.Start, mention.End, words, "words")
		word("mentions", i, "head", mention.Head, 1)
	}
	for i, quote := range row.Quotes {
		span("quotes", i, quote.Start, quote.End, words, "words")
	}
	return err
}
