package output

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/klauspost/compress/gzip"
	"github.com/parquet-go/parquet-go"

	"github.com/arcmill/arcmill/internal/table/store"
)

// Part is an open part file.
type Part struct {
	Manifest
	Model string

	location string
	stored   store.File
	// tail has the footer in memory, which saves requests to S3.
	tail        io.ReaderAt
	footerStart int64
	parquet     *parquet.File
}

// ErrForeign is a Parquet file that arcmill did not write.
var ErrForeign = errors.New("not written by arcmill")

// OpenPart reads the footer of a part.
func OpenPart(ctx context.Context, folder store.Store, name string) (*Part, error) {
	stored, err := folder.Open(ctx, name)
	if err != nil {
		return nil, err
	}
	p := &Part{location: folder.Sub(name).String(), stored: stored}
	if err := p.readFooter(); err != nil {
		p.Close()
		return nil, fmt.Errorf("%s: %w", p.location, err)
	}
	return p, nil
}

// Close frees the file, which was only read.
func (p *Part) Close() { _ = p.stored.Close() }

func (p *Part) readFooter() (err error) {
	defer recoverDamage(&err)
	const usualFooter = 256 << 10
	size := p.stored.Size()
	if size < trailerSize {
		return errors.New("damaged: too short for a Parquet file")
	}
	tail, err := preload(p.stored, max(size-usualFooter, 0), size)
	if err != nil {
		return err
	}
	if p.tail, p.footerStart = tail, size-footerSize(tail.data); p.footerStart < 0 {
		return errors.New("damaged: it does not end in a Parquet footer")
	}
	if p.parquet, err = p.open(tail); err != nil {
		return fmt.Errorf("damaged: %w", err)
	}
	described, ours := p.parquet.Lookup(manifestKey)
	if !ours {
		return ErrForeign
	}
	version, _ := p.parquet.Lookup(versionKey)
	if number, _ := strconv.Atoi(version); number != Version {
		return tooNew(version)
	}
	p.Model, _ = p.parquet.Lookup(modelKey)
	if err := json.Unmarshal([]byte(described), &p.Manifest); err != nil {
		return fmt.Errorf("damaged footer: %w", err)
	}
	if min(p.SpanBytes, p.RejectBytes, p.footerStart-p.SpanBytes-p.RejectBytes) < 0 || p.Sentences != p.parquet.NumRows() {
		return errors.New("damaged: the footer does not fit the file")
	}
	return nil
}

func tooNew(version any) error {
	return fmt.Errorf("has format version %v, and this arcmill knows version %d; use a newer arcmill", version, Version)
}

func (p *Part) open(content io.ReaderAt) (*parquet.File, error) {
	return parquet.OpenFile(content, p.stored.Size(),
		parquet.SkipMagicBytes(true), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
}

// recoverDamage is deferred around the Parquet library, which can panic on a damaged file.
func recoverDamage(err *error) {
	if fault := recover(); fault != nil {
		*err = fmt.Errorf("damaged: %v", fault)
	}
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

func (p *Part) rejects() (io.Reader, error) { return p.unzip(p.footerStart, p.RejectBytes) }

func (p *Part) spans() ([]Span, error) {
	var spans []Span
	lines, err := p.unzip(p.footerStart-p.RejectBytes, p.SpanBytes)
	for decoder := json.NewDecoder(lines); err == nil; {
		var span Span
		if err = decoder.Decode(&span); err == nil {
			spans = append(spans, span)
		} else if errors.Is(err, io.EOF) {
			return spans, nil
		}
	}
	return nil, fmt.Errorf("%s: cannot read its list of inputs: %w", p.location, err)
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
