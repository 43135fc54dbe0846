// Package pick gets the few rows that the command show draws: it parses them from text, or finds them in a file.
package pick

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/arcmill/arcmill"
	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// Rows is a stream of rows. An error ends it.
type Rows = iter.Seq2[sentence.Sentence, error]

// Selection says which rows are wanted.
type Selection struct {
	// DocIDs is empty for every document.
	DocIDs []string
	// First is the least sent_index.
	First int64
	Limit int
}

// Take reads no further than it must. It reports whether the limit left rows out, and fails if it finds none.
func (s Selection) Take(all Rows) (rows []sentence.Sentence, more bool, err error) {
	var someIDs []string
	last := int64(-1)
	for row, err := range all {
		switch {
		case err != nil:
			return nil, false, err
		case len(s.DocIDs) > 0 && !slices.Contains(s.DocIDs, row.DocID):
			if len(someIDs) < 3 && !slices.Contains(someIDs, row.DocID) {
				someIDs = append(someIDs, row.DocID)
			}
		case row.Index < s.First:
			last = max(last, row.Index)
		case len(rows) == s.Limit:
			return rows, true, nil
		default:
			rows = append(rows, row)
		}
	}
	switch {
	case len(rows) > 0:
		return rows, false, nil
	case last >= 0:
		return nil, false, fmt.Errorf("--first is %d, but the last sentence is number %d", s.First, last)
	case len(someIDs) > 0:
		return nil, false, fmt.Errorf("no row has a doc_id among %q; the first that there are: %q", s.DocIDs, someIDs)
	}
	return nil, false, errors.New("there is no sentence to draw")
}

// ParseText decodes and parses running text a piece at a time, so that the start of a large input comes at once.
func ParseText(ctx context.Context, text io.Reader, steps []pipeline.Stage) Rows {
	return func(yield func(sentence.Sentence, error) bool) {
		index := int64(0)
		for item, err := range input.Read(input.File{Path: "-", Source: "the text", Size: -1}, text, input.Options{From: "text"}) {
			var rows []sentence.Sentence
			if err == nil && item.Kind == input.Rejected {
				err = fmt.Errorf("cannot read the text: %s", item.Reject.Reason)
			} else if err == nil {
				rows, err = arcmill.Parse(ctx, item.Document.Text, steps...)
			}
			if err != nil {
				yield(sentence.Sentence{}, err)
				return
			}
			for _, row := range rows {
				if row.Index, index = index, index+1; !yield(row, nil) {
					return
				}
			}
		}
	}
}
