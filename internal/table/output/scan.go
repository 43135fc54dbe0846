package output

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"runtime"
	"runtime/pprof"
	"sync"

	"github.com/arcmill/arcmill/internal/table/columns"
	"github.com/arcmill/arcmill/sentence"
)

// Scan calls work on all cores, with a few hundred rows at a time, and yields the results in the order of the rows.
// The rows are work's to keep, and have only the wanted columns, such as "text", "arcs" or "tokens.form"; nil wants all.
// The results of one row group for each core wait in memory. An error ends the sequence.
func Scan[T any](ctx context.Context, p *Partition, wanted []string, work func([]sentence.Sentence) (T, error)) iter.Seq2[T, error] {
	return scan(ctx, p, wanted, 1+runtime.GOMAXPROCS(0), work)
}

func scan[T any](ctx context.Context, p *Partition, wanted []string, width int, work func([]sentence.Sentence) (T, error)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var none T
		selection, unknown := columns.Select(wanted...)
		names, err := p.PartNames(ctx)
		if err := cmp.Or(unknown, err); err != nil {
			yield(none, err)
			return
		}
		for results, err := range eachGroup(ctx, p, names, width, func(ctx context.Context, group rowGroup) (results []T, err error) {
			err = group.decode(ctx, selection, func(rows []sentence.Sentence) error {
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
func (p *Partition) Rows(ctx context.Context) iter.Seq2[sentence.Sentence, error] {
	whole := func(rows []sentence.Sentence) ([]sentence.Sentence, error) { return rows, nil }
	return func(yield func(sentence.Sentence, error) bool) {
		for rows, err := range scan(ctx, p, nil, 1+Coders(), whole) {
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
func (p *Partition) PartRows(ctx context.Context, name string) iter.Seq2[sentence.Sentence, error] {
	return (&Partition{store: p.store, onlyPart: name}).Rows(ctx)
}

// Coders is how many row groups to encode or decode at once, so as to keep up with parsing on all cores.
func Coders() int {
	const coresPerCoder = 4
	return 1 + runtime.GOMAXPROCS(0)/coresPerCoder
}

// rowGroup is a row group of an open part. A part without rows has one that is empty.
type rowGroup struct {
	part  *Part
	index int
}

func (g rowGroup) isLast() bool { return g.index+1 >= len(g.part.groups) }

// decode stops at the first error of use, and returns it as it is.
func (g rowGroup) decode(ctx context.Context, wanted columns.Selection, use func([]sentence.Sentence) error) (err error) {
	if len(g.part.groups) == 0 {
		return nil
	}
	if unreadable := g.part.groups[g.index].Decode(g.part.tail, wanted, func(rows []sentence.Sentence) bool {
		err = cmp.Or(ctx.Err(), use(rows))
		return err == nil
	}); unreadable != nil {
		return g.explain(unreadable)
	}
	return err
}

// load reads all columns of a row group that is not empty.
func (g rowGroup) load() (*columns.Columns, error) {
	loaded, err := g.part.groups[g.index].Load(g.part.tail, columns.All)
	if err != nil {
		return nil, g.explain(err)
	}
	return loaded, nil
}

func (g rowGroup) explain(err error) error {
	return fmt.Errorf("%s: row group %d: %w", g.part.location, g.index, err)
}

// eachGroup does the work for width row groups at once, and yields the results in order. Small parts cost little more
// than their rows, because many are opened ahead.
func eachGroup[T any](ctx context.Context, p *Partition, names []string, width int, work func(context.Context, rowGroup) (T, error)) iter.Seq2[T, error] {
	type result struct {
		rowGroup
		value T
	}
	return func(yield func(T, error) bool) {
		var open sync.Map
		defer open.Range(func(part, _ any) bool { part.(*Part).Close(); return true })
		// A part reads under the context that it was opened with, so that must outlast the opening.
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		parts := inOrder(ctx, requestsAtOnce, each(names), func(_ context.Context, name string) (*Part, error) {
			part, err := p.listedPart(ctx, name)
			if part != nil {
				open.Store(part, true)
			}
			return part, err
		})
		groups := func(yield func(rowGroup, error) bool) {
			for part, err := range parts {
				if err != nil {
					yield(rowGroup{}, err)
					return
				}
				for index := 0; part != nil && index < max(len(part.groups), 1); index++ {
					if !yield(rowGroup{part, index}, nil) {
						return
					}
				}
			}
		}
		for done, err := range inOrder(ctx, width, groups, func(ctx context.Context, group rowGroup) (result, error) {
			pprof.SetGoroutineLabels(pprof.WithLabels(context.Background(), pprof.Labels("stage", "decode")))
			value, err := work(ctx, group)
			return result{group, value}, err
		}) {
			if !yield(done.value, err) || err != nil {
				cancel()
				return
			}
			if done.isLast() {
				open.Delete(done.part)
				done.part.Close()
			}
		}
	}
}
