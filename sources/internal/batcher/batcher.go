// Package batcher gathers the items of files or messages into batches of the size that the stages like.
package batcher

import (
	"log/slog"
	"strings"
	"time"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/pipeline"
)

const (
	// Size is the number of bytes at which a batch is full.
	Size = 16 << 10
	// Linger is how long a batch waits for more of a slow input. It is also how often an idle sink sees the clock.
	Linger = 100 * time.Millisecond
)

// Weight is what an item adds to the size of a batch. It is never 0, so a batch of empty records is bounded too.
func Weight(item *input.Item) int {
	weight := 32 + len(item.Document.ID) + len(item.Document.Text) + len(item.Reject.Content)
	for _, s := range item.Document.Sentences {
		weight += len(s.Text)
	}
	return weight
}

// Detach copies an item's id, which may be a slice of a large record and would keep all of it in memory with the rows.
func Detach(item *input.Item) { item.Document.ID = strings.Clone(item.Document.ID) }

// Batcher holds the batch that is being filled.
type Batcher struct {
	Queue *pipeline.Queue
	Log   *slog.Logger
	batch pipeline.Batch
	size  int
}

// Add logs an item's warnings, and reports whether it added a document.
func (b *Batcher) Add(item *input.Item) bool {
	for _, warning := range item.Warnings {
		b.Log.Warn("input repaired", "detail", warning)
	}
	b.size += Weight(item)
	for _, doubt := range item.Doubts {
		b.Log.Warn("input may be misread", "detail", doubt)
	}
	switch item.Kind {
	case input.Piece:
		b.batch.Documents = append(b.batch.Documents, item.Document)
	case input.Rejected:
		b.batch.Rejects = append(b.batch.Rejects, item.Reject)
	}
	return item.Kind == input.Piece
}

// Full says that it is time to Put.
func (b *Batcher) Full() bool { return b.size >= Size }

// Put queues the batch, even an empty one, and starts the next.
func (b *Batcher) Put(mark any) error {
	batch := b.batch
	batch.Mark = mark
	b.batch, b.size = pipeline.Batch{}, 0
	return b.Queue.Put(&batch)
}
