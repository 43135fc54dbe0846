package ledger

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/klauspost/compress/gzip"

	"github.com/arcmill/arcmill/internal/table/columns"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/pipeline"
)

// Part is an open part file.
type Part struct {
	Manifest
	Model string

	Location string
	stored   store.File
	// tail has the footer in memory, and all of a small part. That saves requests to S3.
	tail        io.ReaderAt
	footerStart int64
	Schema      columns.Schema
	Groups      []columns.Layout
}

// ErrForeign is a Parquet file that arcmill did not write.
var ErrForeign = errors.New("not written by arcmill")

// openPart reads the footer of a part.
func openPart(ctx context.Context, folder store.Store, name string) (*Part, error) {
	stored, err := folder.Open(ctx, name)
	if err != nil {
		return nil, err
	}
	p := &Part{Location: folder.Sub(name).String(), stored: stored}
	if err := p.readFooter(); err != nil {
		p.Close()
		return nil, fmt.Errorf("%s: %w", p.Location, err)
	}
	return p, nil
}

// Content is the whole file.
func (p *Part) Content() *io.SectionReader { return io.NewSectionReader(p.tail, 0, p.stored.Size()) }

// Close frees the file, which was only read.
func (p *Part) Close() { _ = p.stored.Close() }

func (p *Part) readFooter() error {
	const usualFooter = 256 << 10
	size := p.stored.Size()
	if size < columns.TrailerSize {
		return errors.New("damaged: too short for a Parquet file")
	}
	tail, err := preload(p.stored, max(size-usualFooter, 0), size)
	if err != nil {
		return err
	}
	if p.tail, p.footerStart = tail, size-columns.FooterSize(tail.data); p.footerStart < 0 {
		return errors.New("damaged: it does not end in a Parquet footer")
	}
	encoded, err := preload(tail, p.footerStart, size)
	if err != nil {
		return err
	}
	footer, err := columns.DecodeFooter(encoded.data)
	if err != nil {
		return err
	}
	described, hasSentences := footer.Keys[ManifestKey]
	if described = cmp.Or(described, footer.Keys[AnswersKey]); described == "" {
		return ErrForeign
	}
	version, _ := strconv.Atoi(footer.Keys[VersionKey])
	if version < 1 || version > NewestVersion {
		return tooNew(footer.Keys[VersionKey])
	}
	p.Model, p.Schema, p.Groups = footer.Keys[ModelKey], columns.Schema{Version: columns.Version(version), Meta: footer.Meta}, footer.Groups
	if err := json.Unmarshal([]byte(described), &p.Manifest); err != nil {
		return fmt.Errorf("damaged footer: %w", err)
	}
	rowsEnd := p.footerStart - p.SpanBytes - p.RejectBytes
	fits := hasSentences && p.Sentences == footer.Rows() && footer.Fits(p.Schema.Version, rowsEnd)
	if !hasSentences { // the columns of answers are among their settings
		p.Schema.Meta, p.Groups, fits = nil, nil, p.Answers == footer.Rows()
	}
	if min(p.SpanBytes, p.RejectBytes, rowsEnd) < 0 || !fits {
		return errors.New("damaged: the footer does not fit the file")
	}
	return nil
}

// unzip opens the block of the given size that ends at end.
func (p *Part) unzip(end, size int64) (io.Reader, error) {
	if size == 0 {
		return bytes.NewReader(nil), nil
	}
	zipped, err := preload(p.tail, end-size, end)
	if err != nil {
		return nil, err
	}
	return gzip.NewReader(bytes.NewReader(zipped.data))
}

// readBlock decodes the JSON Lines of a block.
func readBlock[T any](p *Part, what string, end, size int64) ([]T, error) {
	var values []T
	lines, err := p.unzip(end, size)
	for decoder := json.NewDecoder(lines); err == nil; {
		var value T
		if err = decoder.Decode(&value); err == nil {
			values = append(values, value)
		} else if errors.Is(err, io.EOF) {
			return values, nil
		}
	}
	return nil, fmt.Errorf("%s: cannot read its %s: %w", p.Location, what, err)
}

// Summary reads the spans, which lie before the footer.
func (p *Part) Summary() (Summary, error) {
	spans, err := readBlock[Span](p, "list of inputs", p.footerStart-p.RejectBytes, p.SpanBytes)
	return Summary{p.Manifest, spans}, err
}

// preloaded answers the reads within one range from memory.
type preloaded struct {
	rest  io.ReaderAt
	start int64
	data  []byte
}

func preload(from io.ReaderAt, start, end int64) (*preloaded, error) {
	p := &preloaded{rest: from, start: start, data: make([]byte, end-start)}
	_, err := io.ReadFull(io.NewSectionReader(from, start, end-start), p.data)
	return p, err
}

func (p *preloaded) ReadAt(buffer []byte, offset int64) (int, error) {
	if at := offset - p.start; at >= 0 && at+int64(len(buffer)) <= int64(len(p.data)) {
		return copy(buffer, p.data[at:]), nil
	}
	return p.rest.ReadAt(buffer, offset)
}

// ReadRejects decodes the records that were set aside while the part was filled.
func (p *Part) ReadRejects() ([]pipeline.Reject, error) {
	return readBlock[pipeline.Reject](p, "rejects", p.footerStart, p.RejectBytes)
}

// WithRejects gives them to use as JSON Lines.
func (p *Part) WithRejects(use func(io.Reader) error) error {
	lines, err := p.unzip(p.footerStart, p.RejectBytes)
	if err == nil {
		err = use(lines)
	}
	if err != nil {
		return fmt.Errorf("%s: its rejects: %w", p.Location, err)
	}
	return nil
}
