// Package reading hands out the rows of a partition.
package reading

import (
	"cmp"
	"context"
	"iter"
	"runtime"
	"runtime/pprof"
	"sync"

	"github.com/arcmill/arcmill/internal/base/ordered"
	"github.com/arcmill/arcmill/internal/table/columns"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/sentence"
)

// Scan calls work on all cores, with a few hundred rows at a time, and yields the results in the order of the rows.
// The rows are work's to keep, and have only the wanted columns, such as "text", "arcs" or "tokens.form"; nil wants all.
// The results of one row group for each core wait in memory. An error ends the sequence.
func Scan[T any](ctx context.Context, p *ledger.Partition, wanted []string, work func([]sentence.Sentence) (T, error)) iter.Seq2[T, error] {
	return scan(ctx, p, wanted, 1+runtime.GOMAXPROCS(0), work)
}

func scan[T any](ctx context.Context, p *ledger.Partition, wanted []string, width int, work func([]sentence.Sentence) (T, error)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var none T
		selection, unknown := columns.Select(wanted...)
		names, err := p.PartNames(ctx)
		if err := cmp.Or(unknown, err); err != nil {
			yield(none, err)
			return
		}
		for results, err := range EachGroup(ctx, p, names, width, func(ctx context.Context, group ledger.RowGroup) (results []T, err error) {
			err = group.Decode(ctx, selection, func(rows []sentence.Sentence) error {
				result, err := work(rows)
				results = append(results, result)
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
func Rows(ctx context.Context, p *ledger.Partition) iter.Seq2[sentence.Sentence, error] {
	whole := func(rows []sentence.Sentence) ([]sentence.Sentence, error) { return rows, nil }
	return func(yield func(sentence.Sentence, error) bool) {
		for rows, err := range scan(ctx, p, nil, 1+ledger.Coders(), whole) {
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

// PartRows yields the rows of one part.
func PartRows(ctx context.Context, p *ledger.Partition, name string) iter.Seq2[sentence.Sentence, error] {
	return Rows(ctx, &ledger.Partition{Store: p.Store, OnlyPart: name})
}

// EachGroup does the work for width row groups at once, and yields the results in order. Small parts cost little more
// than their rows, because many are opened ahead.
func EachGroup[T any](ctx context.Context, p *ledger.Partition, names []string, width int, work func(context.Context, ledger.RowGroup) (T, error)) iter.Seq2[T, error] {
	type result struct {
		ledger.RowGroup
		value T
	}
	return func(yield func(T, error) bool) {
		var open sync.Map
		defer open.Range(func(part, _ any) bool { part.(*ledger.Part).Close(); return true })
		// A part reads under the context that it was opened with, so that must outlast the opening.
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		parts := ordered.Map(ctx, ledger.RequestsAtOnce, ordered.Each(names), func(_ context.Context, name string) (*ledger.Part, error) {
			part, err := p.ListedPart(ctx, name)
			if part != nil {
				open.Store(part, true)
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
			value, err := work(ctx, group)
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
