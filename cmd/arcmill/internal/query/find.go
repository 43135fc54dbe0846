package query

import (
	"slices"

	"github.com/arcmill/arcmill/sentence"
)

// Find returns the answers in one row, for a caller that brings its own rows and output. It is safe for concurrent use.
func (q *Query[A]) Find(row *sentence.Sentence) ([]A, error) { return q.find(row) }

// Columns lists those of a row that Find reads.
func (q *Query[A]) Columns() []string { return slices.Concat(placeColumns, q.columns) }
