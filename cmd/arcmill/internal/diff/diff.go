// Package diff compares two parses of one corpus in bounded memory, whatever the order of their rows.
package diff

import (
	"cmp"
	"context"
	"fmt"
	"iter"

	"github.com/arcmill/arcmill/sentence"
)

// Rows is one parse of the corpus.
type Rows = iter.Seq2[sentence.Sentence, error]

// Options tune a comparison.
type Options struct {
	// Examples is how many sentences to keep for each label that changed.
	Examples int
	// IgnoreSource matches sentences by doc_id alone, for a corpus that was moved between the parses.
	IgnoreSource bool
	// IgnoreEntities leaves them out, for a parse that has no column for them.
	IgnoreEntities bool
	// IgnoreLinks does the same for values, referents and speakers.
	IgnoreLinks bool
	// TempDir takes the rows that wait for their partner when memory is full. Empty means the system's.
	TempDir string
	// Memory bounds the bytes of such rows that are held. Zero means 64 MiB.
	Memory int
}

// Compare pairs the sentences that have the same document, offset and text, and reports how their analyses differ.
// The report does not depend on the order of the rows.
func Compare(ctx context.Context, oldRows, newRows Rows, options Options) (*Report, error) {
	tally := newTally(options.Examples)
	pairs := matcher{memory: cmp.Or(options.Memory, 64<<20), tempDir: options.TempDir, tally: tally}
	if err := pairs.match(ctx, interleave(oldRows, newRows, options), 0); err != nil {
		return nil, err
	}
	return tally.report(), nil
}

// interleave takes a row from each side in turn, so that partners meet at once when the two orders are alike.
func interleave(oldRows, newRows Rows, options Options) iter.Seq2[*record, error] {
	return func(yield func(*record, error) bool) {
		nextOld, stopOld := iter.Pull2(oldRows)
		defer stopOld()
		nextNew, stopNew := iter.Pull2(newRows)
		defer stopNew()
		for more := true; more; {
			more = false
			for side, next := range []func() (sentence.Sentence, error, bool){oldSide: nextOld, newSide: nextNew} {
				row, err, ok := next()
				if err != nil {
					yield(nil, fmt.Errorf("the %s parse: %w", sideNames[side], err))
					return
				}
				if ok && !yield(newRecord(&row, side, options), nil) {
					return
				}
				more = more || ok
			}
		}
	}
}
