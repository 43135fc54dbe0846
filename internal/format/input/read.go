// Package input finds files, decodes them, and turns them into documents for the pipeline.
//
// Bytes go through decompression, then an archive if they are one, then a character set, then a format.
// A large document comes out in pieces.
// The items depend only on the bytes and the options, so a run can resume by counting them.
package input

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"os"
	"path"
	"slices"
	"strings"

	"golang.org/x/text/encoding"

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
	// Warnings tell of repairs, and Doubts of a reading that may not be the one wanted. A file gives each sort once.
	Warnings, Doubts []string
	// Fields says which of the options for fields apply to the item's format.
	Fields Fields
	// Presence comes with the first item of each record, if fields are wanted.
	Presence *Presence
	// BytesRead is how much of the stored file has been read. It is for showing progress, not for resuming.
	BytesRead int64
}

// Read yields the items of a file, at least one. Bad content becomes a Rejected item.
// An error ends the sequence: the device failed, or a Named file cannot be opened or does not fit the options.
func Read(file File, stdin io.Reader, options Options) iter.Seq2[Item, error] {
	return func(yield func(Item, error) bool) {
		r := newReading(file.Source, path.Base(file.Source), options, func(item Item) bool { return yield(item, nil) })
		r.name, r.named = cmp.Or(file.Name, file.Path), file.Named
		if err := r.readFile(file, stdin); err != nil && !errors.Is(err, errStopped) {
			yield(Item{}, fmt.Errorf("%s: %w", file.Source, err))
		}
	}
}

// Message returns the items of one message, at least one. Its documents are named id unless they name themselves.
func Message(source, id string, value []byte, options Options) []Item {
	var items []Item
	r := newReading(source, id, options, func(item Item) bool {
		items = append(items, item)
		return true
	})
	r.isMessage, r.message = true, value
	r.use(io.NewSectionReader(bytes.NewReader(value), 0, int64(len(value))))
	_ = r.run() // memory does not fail, and all else is a reject
	return items
}

// Record returns the items of one record's text, at least one, as a record of a file would give them.
// Its date may be "", or any that DateField could name.
func Record(source, id, text, date string) []Item {
	var items []Item
	r := newReading(source, id, Options{}, func(item Item) bool {
		items = append(items, item)
		return true
	})
	if len(text) > maxRecord {
		_ = r.reject("record "+id, tooLarge, text)
		return items
	}
	r.keeper.date = dayOf(date)
	// The conversion replaces each invalid byte with one code point, so offsets keep their meaning.
	_ = r.emitDocument(id, pipeline.RunningText, &window{data: []byte(string([]rune(text))), err: io.EOF}) // memory does not fail
	return items
}

// errStopped unwinds a format's reader when the consumer wants no more.
var errStopped = errors.New("stopped")

// mismatch is a file that may be sound but does not fit the options, such as a table without the text column.
type mismatch struct{ error }

// reading is the state of one pass over a file, a message, or a file within an archive.
type reading struct {
	source, id string
	// name is the one whose extension may tell the format.
	name      string
	options   Options
	named     bool
	isMessage bool
	message   []byte
	// live says that the bytes come from a pipe, where a whole record or line must not wait for more.
	live bool

	// stored and budget belong to the outermost file. depth counts the archives around this one.
	stored *storedReader
	budget *budget
	depth  int
	// raw has the bytes of this file, and size is their number, or -1. seekable is set if its content can be read at any place.
	raw      io.Reader
	size     int64
	seekable *io.SectionReader
	// content is raw without its compression, and text is content in UTF-8.
	content, text *window
	// contentLimit, if set, ends compressed content early.
	contentLimit int64
	// declared, if set, finds the character set that the content names for itself.
	declared func(content *window) encoding.Encoding
	cleanups []func()

	// fields are those of the format, and recognised says that only the content told it.
	fields     Fields
	recognised bool
	keeper     keeper

	yield    func(Item) bool
	emitted  bool
	warnings []string
	doubts   []string
	warned   []string
	// place is where the format's reader has got to, for a fault that ends the file. It is nil at the start.
	place func() string
	// partial is the record that such a fault cut short.
	partial string
}

func newReading(source, id string, options Options, yield func(Item) bool) *reading {
	stored := &storedReader{}
	return &reading{
		source: source, id: id, options: options, yield: yield,
		stored: stored, raw: stored, size: -1, budget: &budget{size: -1, stored: stored},
	}
}

// use takes bytes of a known size to read.
func (r *reading) use(content *io.SectionReader) {
	r.stored.Reader, r.seekable, r.size, r.budget.size = content, content, content.Size(), content.Size()
}

func (r *reading) readFile(file File, stdin io.Reader) error {
	if err := r.options.Validate(); err != nil {
		return err
	}
	r.options.Edition = cmp.Or(file.Edition, r.options.Edition)
	pipeIsLive := !r.options.Edition.Before(ThirdEdition)
	limit := cmp.Or(file.Limit, math.MaxInt64)
	if file.LimitsContent {
		r.contentLimit, limit = limit, math.MaxInt64
	}
	switch {
	case file.Content != nil:
		r.use(io.NewSectionReader(file.Content, 0, min(file.Size, limit)))
		return r.run()
	case file.Path == "-":
		r.id, r.stored.Reader, r.live = "stdin", stdin, pipeIsLive
		return r.run()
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
	// Some files that have content give their size as 0, and are read like a pipe.
	if info, err := opened.Stat(); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		r.use(io.NewSectionReader(opened, 0, min(info.Size(), limit)))
	} else {
		r.live = pipeIsLive && err == nil && !info.Mode().IsRegular()
	}
	return r.run()
}

// read takes the bytes through decompression to an archive's files or a format.
func (r *reading) read() error {
	if err := r.decompress(); err != nil {
		return err
	}
	head := r.head(r.content, sniffSize)
	switch isArchive := (isTar(head) || isZip(head)) && !r.isMessage; {
	case isArchive && r.options.Edition != FirstEdition:
		return r.readArchive(head)
	case r.options.Edition == FirstEdition && (isArchive || bytes.HasPrefix(head, []byte(xzMark))):
		r.doubt("it is not unpacked, %s", asBegun)
	}
	f, err := r.chooseFormat()
	if err != nil {
		return err
	}
	r.fields = f.fields
	r.keep(nil)
	if flags := r.options.Unused(f.fields); flags != "" && r.isMessage {
		r.doubt("it is read as %s, so nothing comes of %s", f.name, flags)
	}
	err = f.read(r)
	if r.recognised && errors.As(err, new(mismatch)) {
		return fmt.Errorf("%w, or give --from text if this is prose and not %s", err, f.name)
	}
	return err
}

// run turns a fault in the content into a reject.
func (r *reading) run() error {
	defer func() {
		for _, cleanup := range slices.Backward(r.cleanups) {
			cleanup()
		}
	}()
	err := r.read()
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
	item.Warnings, item.Doubts, item.Fields, item.BytesRead = r.warnings, r.doubts, r.fields, r.stored.count
	r.warnings, r.doubts, r.emitted = nil, nil, true
	if item.Kind == Piece {
		item.Document.Meta, item.Document.Date = r.keeper.meta, r.keeper.date
		item.Presence, r.keeper.presence = r.keeper.presence, nil
	}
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

// warn tells of a repair.
func (r *reading) warn(format string, args ...any) { r.remark(&r.warnings, format, args) }

// doubt tells of a reading that may not be the one wanted.
func (r *reading) doubt(format string, args ...any) { r.remark(&r.doubts, format, args) }

// remark keeps the first of each wording, so that a large file cannot flood the log.
func (r *reading) remark(remarks *[]string, format string, args []any) {
	if slices.Contains(r.warned, format) {
		return
	}
	where := r.source
	if r.isMessage {
		where += ": message " + r.id
	}
	r.warned = append(r.warned, format)
	*remarks = append(*remarks, where+": "+fmt.Sprintf(format, args...))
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
