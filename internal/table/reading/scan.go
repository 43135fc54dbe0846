package reading

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"runtime"
	"runtime/pprof"
	"sync"

	"github.com/arcmill/arcmill/internal/base/ordered"
	"github.com/arcmill/arcmill/internal/table/columns"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/sentence"
)

// Scan calls work on all cores, with a few dozen rows at a time, and yields the results in the order of the rows.
// The rows are work's to keep, and have only the wanted columns, such as "text", "arcs" or "tokens.form"; nil wants all.
// The results of one row group for each core wait in memory. An error ends the sequence.
func Scan[T any](ctx context.Context, s *Snapshot, wanted []string, work func(Batch) (T, error)) iter.Seq2[T, error] {
	return scan(ctx, s, wanted, 1+runtime.GOMAXPROCS(0), work)
}

// Batch is some consecutive rows of one part.
type Batch struct {
	Part *ledger.Entry
	// First counts the rows of the part before them.
	First int64
	Rows  []sentence.Sentence
}

// Of gives a snapshot that hands out only some of the Ledger's parts, and fails if one of them expires.
func (s *Snapshot) Of(parts ...*ledger.Entry) *Snapshot {
	return &Snapshot{Partition: s.Partition, Ledger: &ledger.Ledger{Parts: parts}}
}

func scan[T any](ctx context.Context, s *Snapshot, wanted []string, width int, work func(Batch) (T, error)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var none T
		selection, err := columns.Select(wanted...)
		if err != nil {
			yield(none, err)
			return
		}
		for results, err := range EachGroup(ctx, s, width, func(ctx context.Context, part *ledger.Entry, group ledger.RowGroup) (results []T, err error) {
			first := group.RowsBefore()
			err = group.Decode(ctx, selection, func(rows []sentence.Sentence) error {
				result, err := work(Batch{part, first, rows})
				results, first = append(results, result), first+int64(len(rows))
				return err
			})
			return results, err
		}) {
			if err != nil {
				yield(none, err)
				return
			}
			for i, result := range results {
				if results[i] = none; !yield(result, nil) {
					return
				}
			}
		}
	}
}

// Rows yields the rows of every part, in the order of the parts' names. An error ends the sequence.
func (s *Snapshot) Rows(ctx context.Context) iter.Seq2[sentence.Sentence, error] {
	whole := func(b Batch) ([]sentence.Sentence, error) { return b.Rows, nil }
	return func(yield func(sentence.Sentence, error) bool) {
		for rows, err := range scan(ctx, s, nil, 1+ledger.Coders(), whole) {
			if err != nil {
				yield(sentence.Sentence{}, err)
				return
			}
			for _, row := range rows {
				if !yield(row, nil) {
					return
				}
			}
		}
	}
}

// EachGroup does the work for width row groups at once, and yields the results in order. Small parts cost little more
// than their rows, because many are opened ahead.
func EachGroup[T any](ctx context.Context, s *Snapshot, width int, work func(context.Context, *ledger.Entry, ledger.RowGroup) (T, error)) iter.Seq2[T, error] {
	type result struct {
		ledger.RowGroup
		value T
	}
	return func(yield func(T, error) bool) {
		var open sync.Map // of each open part, its entry
		defer open.Range(func(part, _ any) bool { part.(*ledger.Part).Close(); return true })
		// A part reads under the context that it was opened with, so that must outlast the opening.
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		parts := ordered.Map(ctx, ledger.RequestsAtOnce, ordered.Each(s.Ledger.Parts), func(_ context.Context, entry *ledger.Entry) (*ledger.Part, error) {
			part, err := s.reopen(ctx, entry)
			if part != nil {
				open.Store(part, entry)
			}
			return part, err
		})
		groups := func(yield func(ledger.RowGroup, error) bool) {
			for part, err := range parts {
				if err != nil {
					yield(ledger.RowGroup{}, err)
					return
				}
				for index := 0; part != nil && index < max(len(part.Groups), 1); index++ {
					if !yield(ledger.RowGroup{Part: part, Index: index}, nil) {
						return
					}
				}
			}
		}
		for done, err := range ordered.Map(ctx, width, groups, func(ctx context.Context, group ledger.RowGroup) (result, error) {
			pprof.SetGoroutineLabels(pprof.WithLabels(context.Background(), pprof.Labels("stage", "decode")))
			entry, _ := open.Load(group.Part)
			value, err := work(ctx, entry.(*ledger.Entry), group)
			if errors.As(err, new(ledger.Damage)) {
				err = fmt.Errorf("%w; %s", err, wayOut)
			}
			return result{group, value}, err
		}) {
			if !yield(done.value, err) || err != nil {
				cancel()
				return
			}
			if done.IsLast() {
				open.Delete(done.Part)
				done.Part.Close()
			}
		}
	}
}

// reopen makes sure that a part is still the one that was checked. It gives nil for one that has expired, after a warning.
func (s *Snapshot) reopen(ctx context.Context, entry *ledger.Entry) (*ledger.Part, error) {
	part, err := s.Part(ctx, entry.File)
	switch gone := errors.Is(err, fs.ErrNotExist); {
	case err == nil && part.ID == entry.ID:
		return part, nil
	case err == nil:
		part.Close()
	case !gone:
		return nil, err
	case s.Ledger.FromKafka && s.Warn != nil:
		s.Warn(fmt.Sprintf("%s expired before its %s could be read.", s.Store.Sub(entry.File), count(entry.Sentences, "sentence")))
		return nil, nil
	}
	return nil, fmt.Errorf("%s was deleted or replaced during this run; run it again", s.Store.Sub(entry.File))
}
