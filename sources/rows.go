package sources

import (
	"context"
	"iter"

	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/sentence"
)

// Rows yields the rows of an output folder, a partition or a part, on disk or in S3.
// Of several partitions it reads the newest complete one. An error ends the sequence.
func Rows(ctx context.Context, location string) iter.Seq2[sentence.Sentence, error] {
	return func(yield func(sentence.Sentence, error) bool) {
		partition, err := ledger.Find(ctx, location, store.Options{})
		if err != nil {
			yield(sentence.Sentence{}, err)
			return
		}
		reading.Rows(ctx, partition)(yield)
	}
}
