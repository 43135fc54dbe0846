package files

import (
	"cmp"
	"context"
	"runtime/pprof"
	"strconv"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/sources/internal/batcher"
)

// chunk is some consecutive items of one input, and the span that they make.
type chunk struct {
	items     []input.Item
	span      output.Span
	size      int
	bytesRead int64
	err       error
}

// startReading reads an input in a goroutine of its own, which a blocked pipe cannot hold up the run with.
// The channel is closed after the last chunk, and after one with an error.
func (s *Source) startReading(ctx context.Context, all *corpus, t task) <-chan chunk {
	chunks := make(chan chunk, 1)
	labels := pprof.Labels("stage", "read", "serial", strconv.FormatBool(!isSmall(t)))
	go pprof.Do(ctx, labels, func(ctx context.Context) {
		defer close(chunks)
		send := func(c chunk) bool {
			select {
			case chunks <- c:
				return true
			case <-ctx.Done():
				return false
			}
		}
		if err := s.read(ctx, all, t, send); err != nil {
			send(chunk{err: err})
		}
	})
	return chunks
}

// read passes over the items that the output has, checks that they are the same, and sends the rest.
func (s *Source) read(ctx context.Context, all *corpus, t task, send func(chunk) bool) error {
	file, from := *t.file, t.from
	var next chunk
	// The stamp is taken first, so that a change during the reading shows on the next run.
	if s.Table != nil {
		next.span.Path, next.span.Stamp = all.identify(file)
	}
	file.Source = cmp.Or(from.Source, file.Source)
	next.span.Source, next.span.From = file.Source, from.To
	resuming := from.To > 0
	for item, err := range all.items(ctx, file) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		next.span.To++
		next.span.Digest, next.bytesRead = chain(next.span.Digest, &item), item.BytesRead
		if next.span.To == from.To && next.span.Digest != from.Digest {
			return s.changed(file.Source)
		}
		if next.span.To <= from.To {
			continue
		}
		if piece := &item.Document; item.Kind == input.Piece && resuming {
			if resuming = false; piece.Continues {
				piece.FirstIndex, piece.Continues = from.NextIndex, from.NextIndex > 0
			}
		}
		batcher.Detach(&item)
		next.items = append(next.items, item)
		// A stream may fall silent at any moment, so its items do not wait for company.
		if next.size += batcher.Weight(&item); next.size >= batcher.Size || isStream(file) {
			if !send(next) {
				return ctx.Err()
			}
			next.items, next.size, next.span.From = nil, 0, next.span.To
		}
	}
	if next.span.To < from.To {
		return s.changed(file.Source)
	}
	// Ctrl-C also ends the program that writes to the pipe, and that is not the end of its input.
	if next.span.Done = true; ctx.Err() == nil && (!from.Done || next.span.To > from.To) {
		send(next)
	}
	return nil
}
