// Package input finds files, decodes them, and turns them into documents for the pipeline.
//
// Bytes go through decompression, then a character set, then a format. A large document comes out in pieces.
// The items depend only on the bytes and the options, so a run can resume by counting them.
package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/pipeline"
)

// Kind says what an Item holds.
type Kind uint8

// The kinds of item.
const (
	// Piece is a document or a piece of one.
	Piece Kind = iota
	// Rejected is a record, or the rest of a file, that cannot be read.
	Rejected
	// Empty is a file or record with nothing but white space in it.
	Empty
)

// Item is one step through a file.
type Item struct {
	Kind     Kind
	Document pipeline.Document
	Reject   pipeline.Reject
	// Warnings tell of repairs. A file gives each sort of warning once.
	Warnings []string
	// BytesRead is how much of the stored file has been read. It is for showing progress, not for resuming.
	BytesRead int64
}

// Read yields the items of a file, at least one. Bad content becomes a Rejected item.
// An error ends the sequence: the device failed, or a Named file cannot be opened or does not fit the options.
func Read(file File, stdin io.Reader, options Options) iter.Seq2[Item, error] {
	return func(yield func(Item, error) bool) {
		r := &reading{source: file.Source, id: path.Base(file.Source), options: options, named: file.Named}
		r.yield = func(item Item) bool { return yield(item, nil) }
		if err := r.readFile(file, stdin); err != nil && !errors.Is(err, errStopped) {
			yield(Item{}, fmt.Errorf("%s: %w", file.Source, err))
		}
	}
}

// Message returns the items of one message, at least one. Its documents are named id unless they name themselves.
func Message(source, id string, value []byte, options Options) []Item {
	var items []Item
	r := &reading{source: source, id: id, options: options, isMessage: true, message: value}
	r.stored.Reader = bytes.NewReader(value)
	r.yield = func(item Item) bool {
		items = append(items, item)
		return true
	}
	_ = r.run(formatOf("", options)) // memory does not fail, and all else is a reject
	return items
}

// errStopped unwinds a format's reader when the consumer wants no more.
var errStopped = errors.New("stopped")

// mismatch is a file that may be sound but does not fit the options, such as a table without the text column.
type mismatch struct{ error }

// reading is the state of one pass over a file or message.
type reading struct {
	source, id string
	options    Options
	named      bool
	isMessage  bool
	message    []byte
	stored     storedReader
	cleanups   []func()

	yield    func(Item) bool
	emitted  bool
	warnings []string
	warned   []string
	// place is where the format's reader has got to, for a fault that ends the file. It is nil at the start.
	place func() string
	// partial is the record that such a fault cut short.
	partial string
}

func (r *reading) readFile(file File, stdin io.Reader) error {
	if err := r.options.Validate(); err != nil {
		return err
	}
	if file.Path == "-" {
		r.id, r.stored.Reader = "stdin", stdin
		return r.run(formatOf("", r.options))
	}
	opened, err := os.Open(file.Path)
	if err != nil {
		if !file.Named && (errors.Is(err, os.ErrPermission) || errors.Is(err, os.ErrNotExist)) {
			return r.reject("whole file", "cannot be opened: "+errors.Unwrap(err).Error(), "")
		}
		return err
	}
	defer func() { _ = opened.Close() }() // it was only read
	r.stored.Reader = opened
	return r.run(formatOf(file.Path, r.options))
}

func (r *reading) run(f format) error {
	defer func() {
		for _, cleanup := range slices.Backward(r.cleanups) {
			cleanup()
		}
	}()
	err := f.read(r)
	switch {
	case errors.Is(err, errStopped):
		return err
	case r.stored.err != nil:
		return r.stored.err
	case r.named && errors.As(err, new(mismatch)):
		return err
	case err != nil && r.place != nil:
		return r.reject("from "+r.place(), err.Error(), r.partial)
	case err != nil:
		return r.reject("whole file", err.Error(), "")
	case !r.emitted:
		return r.emit(Item{Kind: Empty})
	}
	return nil
}

func (r *reading) emit(item Item) error {
	// What is read just before the device fails may be cut short, and would differ on the next run.
	if r.stored.err != nil {
		return r.stored.err
	}
	item.Warnings, item.BytesRead = r.warnings, r.stored.count
	r.warnings, r.emitted = nil, true
	if !r.yield(item) {
		return errStopped
	}
	return nil
}

// maxRejectContent bounds how much of a bad record is copied to the rejects.
const maxRejectContent = 1 << 20

func (r *reading) reject(place, reason, content string) error {
	if r.isMessage {
		place = "message " + r.id
		if content == "" {
			content = string(r.message[:min(len(r.message), maxRejectContent)])
		}
	}
	content = strings.ToValidUTF8(content[:min(len(content), maxRejectContent)], "\ufffd")
	return r.emit(Item{Kind: Rejected, Reject: pipeline.Reject{
		Source: r.source, Place: place, Reason: strings.ToValidUTF8(reason, "\ufffd"), Content: content,
	}})
}

// warn keeps the first warning of each wording, so that a large file cannot flood the log.
func (r *reading) warn(format string, args ...any) {
	if slices.Contains(r.warned, format) {
		return
	}
	where := r.source
	if r.isMessage {
		where += ": message " + r.id
	}
	r.warned = append(r.warned, format)
	r.warnings = append(r.warnings, where+": "+fmt.Sprintf(format, args...))
}

// storedReader tells a failing device, which stops the run, from damaged content, which does not.
type storedReader struct {
	io.Reader
	count int64
	err   error
}

func (s *storedReader) Read(p []byte) (int, error) {
	n, err := s.Reader.Read(p)
	s.count += int64(n)
	if err != nil && !errors.Is(err, io.EOF) {
		s.err = err
	}
	return n, err
}
