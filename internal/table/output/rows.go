package output

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"runtime"
	"runtime/pprof"
	"sync"

	"github.com/parquet-go/parquet-go"

	"github.com/arcmill/arcmill/sentence"
)

// Rows yields the rows of every part, in the order of the parts' names. An error ends the sequence.
func (p *Partition) Rows(ctx context.Context) iter.Seq2[sentence.Sentence, error] {
	return func(yield func(sentence.Sentence, error) bool) {
		names, err := p.PartNames(ctx)
		if err != nil {
			yield(sentence.Sentence{}, err)
			return
		}
		for _, name := range names {
			for row, err := range p.PartRows(ctx, name) {
				if !yield(row, err) || err != nil {
					return
				}
			}
		}
	}
}

// coresPerCoder is how many cores can parse what one core encodes or decodes.
const coresPerCoder = 4

func coders() int { return 1 + runtime.GOMAXPROCS(0)/coresPerCoder }

// PartRows yields the rows of one part. On a large machine it decodes several row groups at once.
func (p *Partition) PartRows(ctx context.Context, name string) iter.Seq2[sentence.Sentence, error] {
	return func(yield func(sentence.Sentence, error) bool) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		part, err := OpenPart(ctx, p.store, name)
		if err != nil {
			yield(sentence.Sentence{}, err)
			return
		}
		defer part.Close()
		type decoded struct {
			rows []sentence.Sentence
			err  error
		}
		var decoders sync.WaitGroup
		defer decoders.Wait()
		defer cancel()
		groups := make([]chan decoded, len(part.parquet.RowGroups()))
		for i, started := 0, 0; i < len(groups); i++ {
			for ; started < min(i+1+coders(), len(groups)); started++ {
				result, group := make(chan decoded, 1), started
				groups[group] = result
				decoders.Go(func() {
					pprof.SetGoroutineLabels(pprof.WithLabels(context.Background(), pprof.Labels("stage", "decode")))
					rows, err := part.readRowGroup(ctx, group)
					result <- decoded{rows, err}
				})
			}
			group := <-groups[i]
			if err := cmp.Or(ctx.Err(), group.err); err != nil {
				yield(sentence.Sentence{}, err)
				return
			}
			for r, row := range group.rows {
				if group.rows[r] = (sentence.Sentence{}); !yield(row, nil) {
					return
				}
			}
		}
	}
}

func (p *Part) readRowGroup(ctx context.Context, index int) ([]sentence.Sentence, error) {
	var rows []sentence.Sentence
	err := p.withRowGroup(index, func(group parquet.RowGroup) error {
		reader := parquet.NewGenericRowGroupReader[sentence.Sentence](group)
		defer func() { _ = reader.Close() }() // it reads from memory
		for ctx.Err() == nil {
			some := make([]sentence.Sentence, 128)
			n, err := reader.Read(some)
			if rows = append(rows, some[:n]...); errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				return err
			}
		}
		if int64(len(rows)) != group.NumRows() {
			return cmp.Or(ctx.Err(), errors.New("rows are missing"))
		}
		return nil
	})
	return rows, err
}

// withRowGroup fetches a row group in one read.
func (p *Part) withRowGroup(index int, use func(parquet.RowGroup) error) (err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("%s: row group %d: %w", p.location, index, err)
		}
	}()
	defer recoverDamage(&err)
	start, end := p.footerStart, int64(0)
	for _, column := range p.parquet.Metadata().RowGroups[index].Columns {
		first := cmp.Or(column.MetaData.DictionaryPageOffset, column.MetaData.DataPageOffset)
		start, end = min(start, first), max(end, first+column.MetaData.TotalCompressedSize)
	}
	if start < 0 || end < start || end > p.footerStart {
		return errors.New("damaged: it lies outside the file")
	}
	content, err := preload(p.tail, start, end)
	if err != nil {
		return err
	}
	file, err := p.open(content)
	if err != nil {
		return err
	}
	return use(file.RowGroups()[index])
}
