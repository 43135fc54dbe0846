package query

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"runtime"
	"strings"

	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/sentence"
)

// input is a partition, or else JSON Lines.
type input struct {
	partition *reading.Snapshot
	lines     io.Reader
	// pick, if set, leaves out the rows of the partition that need no answers.
	pick func(reading.Batch) []sentence.Sentence

	// Every answer ends in the columns model and meta. Lines have no model, and their first row gives the names.
	model     *string
	metaNames []string
}

func openInput(ctx context.Context, o Options) (*input, error) {
	if o.Input == "-" {
		return &input{lines: o.Stdin}, nil
	}
	if info, err := os.Stat(o.Input); err == nil && !info.IsDir() && !strings.HasSuffix(o.Input, ".parquet") {
		return nil, fmt.Errorf("%s is not an output folder; parse it first with arcmill parse --out, "+
			"or if it holds rows as JSON Lines, give - and send it to standard input", o.Input)
	}
	partition, err := reading.Find(ctx, o.Input, o.Store)
	if err != nil {
		return nil, err
	}
	partition.Tell(o.Warn)
	return &input{partition: partition, model: &partition.Model, metaNames: partition.MetaNames()}, nil
}

// scan calls work on all cores with a few rows at a time, and yields its results in the order of the rows.
func scan[T any](ctx context.Context, in *input, columns []string, work func(*ledger.Entry, []sentence.Sentence) (T, error)) iter.Seq2[T, error] {
	if in.partition != nil {
		return reading.Scan(ctx, in.partition, append(columns, "meta", "kafka_offset"), func(b reading.Batch) (T, error) {
			if in.pick != nil {
				b.Rows = in.pick(b)
			}
			return work(b.Part, b.Rows)
		})
	}
	return func(yield func(T, error) bool) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		results := make(chan chan result[T], runtime.GOMAXPROCS(0))
		// Nothing waits for this goroutine, because a read of standard input cannot be interrupted.
		go dealLines(ctx, in.lines, results, func(rows []sentence.Sentence) (T, error) { return work(nil, rows) })
		for {
			select {
			case <-ctx.Done():
				return
			case next, more := <-results:
				if !more {
					return
				}
				done := <-next
				if done.worked && !yield(done.value, nil) {
					return
				}
				if done.err != nil {
					yield(done.value, done.err)
					return
				}
			}
		}
	}
}

// result may hold both a value and an error: the work on the lines before a bad one.
type result[T any] struct {
	value  T
	worked bool
	err    error
}

const (
	chunkBytes   = 256 << 10
	maxLineBytes = 64 << 20
)

// dealLines starts a goroutine for each chunk of whole lines. The capacity of results bounds how many there are.
func dealLines[T any](ctx context.Context, in io.Reader, results chan<- chan result[T], work func([]sentence.Sentence) (T, error)) {
	defer close(results)
	chunks := bufio.NewScanner(in)
	chunks.Buffer(make([]byte, chunkBytes), maxLineBytes)
	// A chunk is whatever has arrived, so that the answers to a slow stream come at once.
	chunks.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		if end := bytes.LastIndexByte(data, '\n') + 1; end > 0 {
			return end, data[:end], nil
		} else if atEOF && len(data) > 0 {
			return len(data), data, nil
		}
		return 0, nil, nil
	})
	for line := 1; ; {
		more, done := chunks.Scan(), make(chan result[T], 1)
		if !more && chunks.Err() == nil {
			return
		}
		select {
		case results <- done:
		case <-ctx.Done():
			return
		}
		if !more {
			done <- result[T]{err: fmt.Errorf("cannot read line %d of standard input: %w", line, chunks.Err())}
			return
		}
		chunk, first := bytes.Clone(chunks.Bytes()), line
		line += bytes.Count(chunk, []byte("\n"))
		go func() {
			rows, fault := decodeLines(chunk, first)
			value, err := work(rows)
			done <- result[T]{value, err == nil, errors.Join(err, fault)}
		}()
	}
}

// decodeLines returns the rows before the first bad line.
func decodeLines(chunk []byte, number int) (rows []sentence.Sentence, err error) {
	for line := range bytes.Lines(bytes.TrimPrefix(chunk, []byte("\ufeff"))) {
		if len(bytes.TrimSpace(line)) > 0 {
			var row sentence.Sentence
			if err = json.Unmarshal(line, &row); err == nil && row.Tokens == nil {
				err = errors.New("it has no tokens")
			}
			if err != nil {
				return rows, fmt.Errorf("line %d of standard input is not a parsed row: %w; write rows with arcmill parse --to jsonl", number, err)
			}
			rows = append(rows, row)
		}
		number++
	}
	return rows, nil
}
