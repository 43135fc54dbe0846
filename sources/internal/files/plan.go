package files

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path"
	"runtime"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"
	"golang.org/x/sync/errgroup"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/output"
)

// task is an input with something left to parse.
type task struct {
	file *input.File
	// from is what the output already holds of it.
	from *output.Span
}

// fromStart is the span of an input that the output does not have.
var fromStart = &output.Span{}

// match is the ledger's entry for a file, if it has one.
type match struct {
	span *output.Span
	// moved says that only the base name, size and time agree, so it may be another file.
	moved bool
}

// matchInputs finds each file in the ledger: by its name, else by its real path, else as a file that was moved.
func matchInputs(all *corpus, ledger *output.Ledger) []match {
	type likeness struct {
		base           string
		size, modified int64
	}
	matches, taken := make([]match, len(all.files)), map[*output.Span]bool{}
	for i, file := range all.files {
		if span := ledger.Inputs[file.Source]; span != nil {
			matches[i].span, taken[span] = span, true
		}
	}
	byPath, alike := map[string]*output.Span{}, map[likeness][]*output.Span{}
	for _, span := range ledger.Inputs {
		if !taken[span] && span.Path != "" {
			key := likeness{path.Base(span.Source), span.Size, span.Modified}
			byPath[span.Path], alike[key] = span, append(alike[key], span)
		}
	}
	for _, spans := range alike {
		slices.SortFunc(spans, func(a, b *output.Span) int { return strings.Compare(a.Source, b.Source) })
	}
	for i, file := range all.files {
		if matches[i].span != nil || len(byPath) == 0 {
			continue
		}
		realPath, stamp := all.identify(file)
		if matches[i].span = byPath[realPath]; matches[i].span != nil {
			continue
		}
		key := likeness{path.Base(file.Source), stamp.Size, stamp.Modified}
		for len(alike[key]) > 0 && matches[i].span == nil {
			if _, err := os.Stat(alike[key][0].Path); errors.Is(err, fs.ErrNotExist) {
				matches[i] = match{span: alike[key][0], moved: true}
			}
			alike[key] = alike[key][1:]
		}
	}
	return matches
}

// plan lists what a shard has left to do. It fails, before anything is written, if an input has changed.
func (s *Source) plan(ctx context.Context, all *corpus, ledger *output.Ledger, shard Shard) ([]task, error) {
	tasks := make([]task, len(all.files))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, match := range matchInputs(all, ledger) {
		switch file := &all.files[i]; {
		case !shard.owns(file.Source):
		case match.span == nil:
			tasks[i] = task{file, fromStart}
		default:
			group.Go(func() (err error) {
				tasks[i].file = file
				tasks[i].from, err = s.resumePoint(ctx, all, *file, match)
				return err
			})
		}
	}
	err := group.Wait()
	return slices.DeleteFunc(tasks, func(t task) bool { return t.from == nil }), err
}

// resumePoint returns nil for a file that is finished. One whose stamp differs is read, to see whether its items do.
func (s *Source) resumePoint(ctx context.Context, all *corpus, file input.File, match match) (*output.Span, error) {
	span := *match.span
	if isStream(file) {
		if span.Digest == emptyDigest {
			return fromStart, nil
		}
		return &span, nil // it can be read only once, so it is compared as it goes by
	}
	if _, stamp := all.identify(file); stamp != span.Stamp || match.moved {
		file.Source = span.Source
		same, more, err := compare(ctx, all.items(ctx, file), span)
		switch {
		case err != nil:
			return nil, err
		case !same && match.moved:
			return fromStart, nil
		case !same && span.Sentences == 0:
			return &output.Span{Source: span.Source}, nil // there are no rows to go stale
		case !same:
			return nil, s.changed(span.Source)
		}
		span.Done = span.Done && !more
	}
	if span.Done {
		return nil, ctx.Err()
	}
	return &span, nil
}

// compare reports whether the items start with those of the span, and whether more follow.
func compare(ctx context.Context, items iter.Seq2[input.Item, error], span output.Span) (same, more bool, err error) {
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

func (s *Source) changed(source string) error {
	if source == "-" {
		return fmt.Errorf("standard input differs from what was parsed into %s before, and the rows of both would have the same names; "+
			"save it to a file and parse that, or give another --out", s.Table)
	}
	return fmt.Errorf("%s has changed since it was parsed into %s, so its rows there are stale; "+
		"restore it or leave it out, or parse everything into another --out", source, s.Table)
}

var emptyDigest = chain(0, &input.Item{Kind: input.Empty})

// chain adds to a digest all of an item that can shape a row or a reject, except the name of its file.
// Digests are stored, so this must not change.
func chain(digest uint64, item *input.Item) uint64 {
	var hash xxhash.Digest
	var scratch [8]byte
	hash.Reset()
	numbers := func(values ...int64) {
		for _, value := range values {
			_, _ = hash.Write(binary.LittleEndian.AppendUint64(scratch[:0], uint64(value))) // a hash cannot fail
		}
	}
	texts := func(values ...string) {
		for _, value := range values {
			numbers(int64(len(value)))
			_, _ = hash.WriteString(value)
		}
	}
	document := &item.Document
	numbers(int64(digest), int64(item.Kind), document.CharStart, document.FirstIndex)
	texts(document.ID, document.Text, item.Reject.Place, item.Reject.Content)
	for _, s := range document.Sentences {
		texts(s.Text)
		for _, token := range s.Tokens {
			texts(token.Form, token.Lemma, token.UPOS, token.XPOS, token.Feats)
		}
	}
	return hash.Sum64()
}
