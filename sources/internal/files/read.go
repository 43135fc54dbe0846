package files

import (
	"cmp"
	"context"
	"fmt"
	"runtime/pprof"
	"strconv"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/sources/internal/batcher"
)

// chunk is some consecutive items of one input, and the span that they make.
type chunk struct {
	items     []input.Item
	span      ledger.Span
	size      int
	bytesRead int64
	// fields are those that the input's items so far have used.
	fields input.Fields
	err    error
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
	from, at := t.from, snapshot{}
	if from.snapshot != nil {
		at = *from.snapshot
	} else if s.Table != nil {
		at = s.snapshot(all, *t.file)
	}
	file, committed := from.view(*t.file, at), cmp.Or(from.span, &ledger.Span{})
	next := chunk{span: ledger.Span{Source: file.Source, Path: at.path, Birth: birthOf(at.path), Stamp: at.Stamp, From: committed.To}}
	if edition := cmp.Or(file.Edition, s.Options.Edition, input.NewestEdition); edition != input.FirstEdition {
		next.span.Edition = edition
	}
	if at.heldBack {
		s.Log.Warn("a file seems to be still being written, so its last line is left for a later run; "+
			"if the file is whole, end it with a line break", "file", t.file.Source)
	}
	resuming, seam := committed.To > 0, from.seam
	for item, err := range all.items(ctx, file) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if isArchived(&item) {
			if committed.Sentences > 0 { // a reject would take the place of the part that is still to come
				return fmt.Errorf("%s is parsed only in part: %w", file.Source, store.ErrArchived)
			}
			next.span.Modified = 0 // a restored object keeps its ETag, and must not pass for one that is done
		}
		next.span.To++
		next.span.Digest, next.bytesRead = chain(next.span.Digest, &item), item.BytesRead
		next.fields |= item.Fields
		if next.span.To == from.known && next.span.Digest != from.digest {
			return s.changed(file.Source)
		}
		if next.span.To <= from.known {
			continue
		}
		if seam != nil {
			if !seam.trim(&item) {
				continue
			}
			seam = nil
		}
		if piece := &item.Document; item.Kind == input.Piece && resuming {
			if resuming = false; piece.Continues {
				piece.FirstIndex, piece.Continues = committed.NextIndex, committed.NextIndex > 0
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
	if next.span.To < from.known {
		return s.changed(file.Source)
	}
	// Ctrl-C also ends the program that writes to the pipe, and that is not the end of its input.
	if next.span.Done = !at.heldBack; ctx.Err() == nil && (next.span.Done != committed.Done || next.span.Digest != committed.Digest) {
		send(next)
	}
	return nil
}
