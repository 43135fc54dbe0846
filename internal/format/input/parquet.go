package input

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
)

// parquetReader reads only the two columns that it needs, a page at a time.
type parquetReader struct {
	records
	text, id int
	// size and rows are those of the whole file, for progress.
	size, rows int64
}

func readParquet(r *reading) error {
	data, size, err := r.randomAccess()
	if err != nil || size == 0 {
		return err
	}
	file, err := openParquet(data, size)
	if err != nil {
		return fmt.Errorf("not a Parquet file, or a damaged one (%w); copy it again, or give the right --from", err)
	}
	p := &parquetReader{records: records{reading: r}, size: r.stored.count, rows: max(file.NumRows(), 1)}
	if err := p.findColumns(file.Schema()); err != nil {
		return err
	}
	r.place = func() string { return "row " + strconv.FormatInt(p.number, 10) }
	for _, group := range file.RowGroups() {
		if err := p.readGroup(group); err != nil {
			return err
		}
	}
	return nil
}

// guard turns a panic of the Parquet library, which damaged data can cause, into an error.
func guard(err *error) {
	if fault := recover(); fault != nil {
		*err = fmt.Errorf("%v", fault)
	}
}

func openParquet(data io.ReaderAt, size int64) (file *parquet.File, err error) {
	defer guard(&err)
	var tail [8]byte
	if _, err := data.ReadAt(tail[:], max(size-8, 0)); err != nil || int64(binary.LittleEndian.Uint32(tail[:])) > size {
		return nil, errors.New("it does not end in a footer")
	}
	file, err = parquet.OpenFile(data, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true), parquet.ReadBufferSize(windowSize))
	if err == nil {
		file.Schema().Columns() // built on first use
	}
	return file, err
}

func (p *parquetReader) findColumns(schema *parquet.Schema) (err error) {
	paths := schema.Columns()
	names := make([]string, len(paths))
	for i, path := range paths {
		names[i] = strings.Join(path, ".")
	}
	if p.text, p.id, err = p.options.findFields(names); err != nil {
		return err
	}
	if text, ok := schema.Lookup(paths[p.text]...); !ok || text.MaxRepetitionLevel > 0 || text.Node.Type().Kind() != parquet.ByteArray {
		return mismatch{fmt.Errorf("the column %q does not hold one string a row; name another with --text-field", names[p.text])}
	}
	if p.id >= 0 {
		if id, _ := schema.Lookup(paths[p.id]...); id.MaxRepetitionLevel > 0 {
			return mismatch{fmt.Errorf("the column %q is a list; name another with --id-field", names[p.id])}
		}
	}
	return nil
}

// readGroup gives up on a row group at its first fault. The other groups are stored apart and can still be read.
func (p *parquetReader) readGroup(group parquet.RowGroup) error {
	texts, ids := column{group: group, index: p.text}, column{group: group, index: p.id}
	defer texts.close()
	defer ids.close()
	for last := p.number + group.NumRows(); p.number < last; {
		text, textErr := texts.next()
		id, idErr := ids.next()
		if err := errors.Join(textErr, idErr); err != nil {
			place := fmt.Sprintf("rows %d to %d", p.number+1, last)
			p.number = last
			return p.reject(place, fmt.Sprintf("the Parquet data is damaged (%v); copy the file again", err), "")
		}
		p.stored.count = int64(float64(p.size) * min(float64(p.number+1)/float64(p.rows), 1))
		if err := p.add(idOf(id), p.validText(text.ByteArray())); err != nil {
			return err
		}
	}
	return nil
}

func (p *parquetReader) validText(text []byte) []byte {
	if utf8.Valid(text) {
		return text
	}
	p.warn("invalid UTF-8, first in row %d, is replaced by U+FFFD", p.number+1)
	return bytes.ToValidUTF8(text, []byte("\ufffd"))
}

func idOf(value parquet.Value) string {
	switch kind := value.Kind(); {
	case value.IsNull():
		return ""
	case kind == parquet.Double: // as pandas stores integers when some are missing
		return strconv.FormatFloat(value.Double(), 'f', -1, 64)
	case kind != parquet.ByteArray && kind != parquet.FixedLenByteArray:
		return value.String()
	case kind == parquet.FixedLenByteArray && len(value.ByteArray()) == 16:
		id := value.ByteArray()
		return fmt.Sprintf("%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:])
	case !utf8.Valid(value.ByteArray()):
		return fmt.Sprintf("%x", value.ByteArray())
	}
	return string(value.ByteArray())
}

// column yields the values of one column in one row group, or nulls if its index is negative.
type column struct {
	group  parquet.RowGroup
	index  int
	reader parquet.ColumnChunkValueReader
	value  [1]parquet.Value
}

// next returns a value that is valid until the next call.
func (c *column) next() (value parquet.Value, err error) {
	if c.index < 0 {
		return value, nil
	}
	defer guard(&err)
	if c.reader == nil {
		c.reader = parquet.NewColumnChunkValueReader(c.group.ColumnChunks()[c.index])
	}
	if n, err := c.reader.ReadValues(c.value[:]); n == 0 {
		return value, fmt.Errorf("reading a column: %w", cmp.Or(err, io.ErrNoProgress))
	}
	return c.value[0], nil
}

func (c *column) close() {
	if c.reader != nil {
		_ = c.reader.Close() // it only returns buffers
	}
}
