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
	weight := 32 + len(item.Document.ID) + len(item.Document.Text) + len(item.Reject.Content) + item.Document.Meta.Size()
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
	// Search needs its Wanted set. It began at searching, and searched says that its result has been told.
	Search    input.Search
	searching time.Time
	searched  bool

	batch pipeline.Batch
	size  int
}

// Add logs an item's warnings, and reports whether it added a document.
func (b *Batcher) Add(item *input.Item) bool {
	for _, warning := range item.Warnings {
		b.Log.Warn("input repaired", "detail", warning)
	}
	b.size += Weight(item)
	if b.Search.Add(item); b.searching.IsZero() {
		b.searching = time.Now()
	}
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

// A run of hours should not wait for its end to tell of a misspelt field.
const (
	enoughRecords = 10_000
	enoughTime    = time.Minute
)

// WarnOfMissingFields is for the end of the input. It warns at most once.
func (b *Batcher) WarnOfMissingFields() {
	if missing := b.Search.Missing(); missing != "" && !b.searched {
		b.Log.Warn("a field is missing, so its values are null", "detail", missing)
	}
	b.searched = b.Search.Records > 0
}

// Full says that it is time to Put.
func (b *Batcher) Full() bool { return b.size >= Size }

// Put queues the batch, even an empty one, and starts the next.
func (b *Batcher) Put(mark any) error {
	if b.Search.Records >= enoughRecords || b.Search.Records > 0 && time.Since(b.searching) >= enoughTime {
		b.WarnOfMissingFields()
	}
	batch := b.batch
	batch.Mark = mark
	b.batch, b.size = pipeline.Batch{}, 0
	return b.Queue.Put(&batch)
}
