package output

import (
	"context"
	"sync/atomic"

	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/pipeline"
)

// Claim is a writer's belief that it may append to a stream. Only a commit finds out whether it is right.
type Claim struct {
	table *Table
	next  ledger.PartName
	lost  atomic.Bool
	// Committed is called, if set, after each commit, from another goroutine.
	Committed func(ledger.Manifest)
}

// Lost reports that another writer committed first. The sink has dropped the claim's uncommitted rows, and drops any more.
func (c *Claim) Lost() bool { return c.lost.Load() }

// ClaimUnmarked claims the stream for a source that cannot resume. The claim is lost unless the stream is new,
// because its rows could be doubled.
func (t *Table) ClaimUnmarked(ctx context.Context) (*Claim, error) {
	return &Claim{table: t, next: ledger.PartName{Stream: ledger.UnmarkedStream}}, t.Use(ctx, ledger.Settings{ledger.InputSetting: "a source that cannot resume"})
}

// Mark is a batch's pipeline.Batch.Mark: it says which input the batch covers.
// A mark without a claim only lets the sink look at the clock.
type Mark struct {
	Claim *Claim
	// Spans cover the batch's documents in order. Numbered fills in Sentences and NextIndex.
	Spans   []ledger.Span
	Offsets *ledger.Offsets
	// Partial says that the batch ends inside a message, where no part may end.
	Partial bool
	// Flush makes the sink commit every open part before its Write returns.
	Flush bool
	// Found is called, if set, by a Parquet sink with its table. It reports whether the source resumes from that one.
	Found func(*Table) bool
}

// IsFor is false for a mark whose claim is on another table, as when a program writes each batch to two.
func (m *Mark) IsFor(t *Table) bool { return m.Claim == nil || m.Claim.table == t }

// Numbered is called by the pipeline once the sentences are found and numbered; next follows the last of them.
// The point at which a document goes on is taken here, because later stages may drop sentences.
func (m *Mark) Numbered(documents []pipeline.Document, next int64) {
	pieces := 0
	for _, span := range m.Spans {
		pieces += span.Pieces
	}
	for i := range m.Spans {
		span := &m.Spans[i]
		// A stage before segment has dropped or added documents. Only the batch's last one can be unfinished.
		if pieces != len(documents) {
			span.Sentences, span.NextIndex = int64(span.Pieces), next
			continue
		}
		for _, document := range documents[:span.Pieces] {
			span.Sentences += int64(len(document.Sentences))
			span.NextIndex = document.FirstIndex + int64(len(document.Sentences))
		}
		documents, pieces = documents[span.Pieces:], pieces-span.Pieces
	}
}

// Flush commits all that the source has put on the queue.
func Flush(queue *pipeline.Queue) error { return send(queue, &Mark{Flush: true}) }

func send(queue *pipeline.Queue, mark *Mark) error {
	if err := queue.Put(&pipeline.Batch{Mark: mark}); err != nil {
		return err
	}
	return queue.Wait()
}

// TableOf returns the table that a run's sink writes to, or nil if it has none. It asks with an empty batch,
// which reaches a Parquet sink through whatever wraps it.
func TableOf(sink pipeline.Sink, queue *pipeline.Queue) (*Table, error) {
	if sink == nil {
		return nil, nil
	}
	var first atomic.Pointer[Table]
	err := send(queue, &Mark{Found: func(t *Table) bool { return first.CompareAndSwap(nil, t) }})
	return first.Load(), err
}
