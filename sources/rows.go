package sources

import (
	"context"
	"iter"
	"log/slog"

	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/sentence"
)

// Rows yields the rows of an output folder, a partition or a part, on disk or in S3.
// Of several partitions it reads the newest complete one. An error ends the sequence.
// A missing or damaged part is an error. That the output is unfinished, or has lost its oldest parts, is a warning in slog's log.
func Rows(ctx context.Context, location string) iter.Seq2[sentence.Sentence, error] {
	return func(yield func(sentence.Sentence, error) bool) {
		partition, err := reading.Find(ctx, location, store.Options{})
		if err != nil {
			yield(sentence.Sentence{}, err)
			return
		}
		partition.Tell(func(message string) { slog.Warn(message) })
		partition.Rows(ctx)(yield)
	}
}
