package files

import (
	"cmp"
	"context"
	"iter"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/ledger"
)

// position is where the reading of an input goes on.
type position struct {
	// source is the name for its rows, if not the file's own, and name the one that told its format when it was first read.
	source, name string
	// span is what the output holds of the input, or nil.
	span *ledger.Span
	// known is the number of items to pass over, and digest is theirs. They are the span's, unless the file has grown
	// and its last items have changed with it. Then seam has the text of those that is committed.
	known  int64
	digest uint64
	seam   *seam
	// done says that nothing follows.
	done bool
	// snapshot, if set, is the state of the file that all this is true of.
	snapshot *snapshot
}

// fromStart is the position in an input that the output does not have.
var fromStart = &position{}

func behind(span *ledger.Span) *position {
	return &position{source: span.Source, name: firstName(span), span: span, known: span.To, digest: span.Digest, done: span.Done}
}

// view returns the file as it has to be read to give the items that the position counts.
func (p *position) view(file input.File, at snapshot) input.File {
	file.Source, file.Name = cmp.Or(p.source, file.Source), p.name
	file.Limit = max(at.Size, 0)
	if p.span != nil {
		file.Edition = cmp.Or(p.span.Edition, input.FirstEdition)
	}
	return file
}

// compare reads a file, and returns where to go on in it, or nil if it does not start with what the span covers.
func (p *planner) compare(ctx context.Context, file input.File, span *ledger.Span) (*position, error) {
	from, now := behind(span), p.snapshot(p.all, file)
	from.snapshot = &now
	file = from.view(file, now)
	same, more, err := startsWith(ctx, p.all.items(ctx, file), span)
	if err != nil || same {
		from.done = from.done && !more
		return from, err
	}
	// Read only as far as it went then, a file that has merely grown gives the very items that it gave.
	before := file
	before.Limit, before.LimitsContent = span.Size, isCompressed(file.Path) && !isCompressed(span.Path)
	if !p.all.raw || span.Sentences == 0 || now.Size <= span.Size && !before.LimitsContent {
		return nil, nil
	}
	if grown, err := from.rewind(ctx, p.all.items(ctx, before), p.all.items(ctx, file)); !grown {
		return nil, err
	}
	return from, nil
}

func isCompressed(name string) bool { return input.Uncompressed(name) != name }

// startsWith reports whether the items start with those of the span, and whether more follow.
func startsWith(ctx context.Context, items iter.Seq2[input.Item, error], span *ledger.Span) (same, more bool, err error) {
	var count int64
	var digest uint64
	for item, err := range items {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return false, false, err
		}
		if count == span.To {
			return digest == span.Digest, true, nil
		}
		count, digest = count+1, chain(digest, &item)
	}
	return count == span.To && digest == span.Digest, false, nil
}

// rewind moves back to where a file's items before it grew part from those that it has now. It reports false unless
// the former are the span's, and all that differs is their end: one piece, and the rejects of what was cut off.
func (p *position) rewind(ctx context.Context, before, now iter.Seq2[input.Item, error]) (bool, error) {
	next, stop := iter.Pull2(now)
	defer stop()
	var count int64
	var digest uint64
	p.known, p.digest, p.done = 0, 0, false
	for old, err := range before {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return false, err
		}
		together := p.known == count
		if count, digest = count+1, chain(digest, &old); together {
			item, err, ok := next()
			switch {
			case err != nil || !ok && old.Kind == input.Piece:
				return false, err
			case ok && chain(p.digest, &item) == digest:
				p.known, p.digest = count, digest
			case old.Kind == input.Piece:
				if p.seam = (&seam{old.Document}); !p.seam.fits(item) {
					return false, nil
				}
			}
		} else if old.Kind == input.Piece {
			return false, nil
		}
		if count == p.span.To {
			return digest == p.span.Digest, nil
		}
	}
	return false, nil
}
