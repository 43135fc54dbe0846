package input

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"

	"github.com/arcmill/arcmill/internal/format/input/parquetjson"
)

// parquetReader reads only the columns that it needs, a page at a time.
type parquetReader struct {
	records
	text, id int
	// isList says that a row has any number of texts, which become the paragraphs of one document.
	isList bool
	kept   *parquetFields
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
	// The library unpacks the pages, so the footer's word has to be taken for their size.
	for _, group := range file.Metadata().RowGroups {
		if p.text < len(group.Columns) && !r.options.Edition.Before(ThirdEdition) {
			size := max(group.Columns[p.text].MetaData.TotalUncompressedSize, 0)
			if size > r.budget.left() {
				return errOverBudget
			}
			r.budget.used += size
		}
	}
	p.kept = newParquetFields(file.Schema(), r.options.Wanted())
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

// findColumns offers only the columns that it would accept: strings or lists of them for the text, and no list for the id.
func (p *parquetReader) findColumns(schema *parquet.Schema) error {
	var names, stored, texts, ids []string
	var columns []parquet.LeafColumn
	for _, path := range schema.Columns() {
		column, _ := schema.Lookup(path...)
		name := strings.Join(path, ".")
		stored, columns = append(stored, name), append(columns, column)
		if column.MaxRepetitionLevel > 0 {
			name = listLevels.Replace(name)
		} else {
			ids = append(ids, name)
		}
		if names = append(names, name); column.Node != nil && column.Node.Type().Kind() == parquet.ByteArray {
			texts = append(texts, name)
		}
	}
	find := func(name string) int {
		if i := findField(stored, name); i >= 0 {
			return i
		}
		return findField(names, name)
	}
	switch p.text, p.id = find(p.options.textField()), find(p.options.idField()); {
	case p.text < 0:
		return missingField(p.options.textField(), "--text-field", texts)
	case !slices.Contains(texts, names[p.text]):
		return mismatch{fmt.Errorf("the column %q does not hold text; those that do are %s; name one with --text-field", names[p.text], listFields(texts))}
	case p.id >= 0 && columns[p.id].MaxRepetitionLevel > 0 && p.options.needsID():
		return mismatch{fmt.Errorf("the column %q is a list; those that are not are %s; name one with --id-field", names[p.id], listFields(ids))}
	case p.id >= 0 && columns[p.id].MaxRepetitionLevel > 0:
		p.id = -1
	case p.id < 0 && p.options.needsID():
		return missingField(p.options.idField(), "--id-field", ids)
	}
	p.isList = columns[p.text].MaxRepetitionLevel > 0
	return nil
}

// listLevels drops the levels that writers put between a list and its elements, and that no user ever sees.
var listLevels = strings.NewReplacer(".list.element", "", ".list.item", "", ".bag.array_element", "", ".bag.array", "")

// readGroup gives up on a row group at its first fault. The other groups are stored apart and can still be read.
func (p *parquetReader) readGroup(group parquet.RowGroup) error {
	texts, ids := column{group: group, index: p.text}, column{group: group, index: p.id}
	defer texts.close()
	defer ids.close()
	defer p.kept.open(group)()
	for last := p.number + group.NumRows(); p.number < last; {
		text, textErr := texts.nextText(p.isList)
		id, idErr := ids.next()
		fits, keptErr := p.kept.next()
		if err := errors.Join(textErr, idErr, keptErr); err != nil {
			place := fmt.Sprintf("rows %d to %d", p.number+1, last)
			p.number = last
			return p.reject(place, fmt.Sprintf("the Parquet data is damaged (%v); copy the file again", err), "")
		}
		p.stored.count = int64(float64(p.size) * min(float64(p.number+1)/float64(p.rows), 1))
		var err error
		if !fits || p.isList && len(text) > maxRecord {
			err = p.refuse(tooLarge, string(text[:min(len(text), maxRejectContent)]))
		} else {
			err = p.add(idOf(id), p.validText(text), p.kept)
		}
		if err != nil {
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
	}
	return parquetjson.Text(value)
}

// column yields the values of one column in one row group, or nulls if its index is negative.
type column struct {
	group  parquet.RowGroup
	index  int
	reader parquet.ColumnChunkValueReader
	value  [1]parquet.Value
	// ahead says that value has been read but belongs to the next row.
	ahead  bool
	joined []byte
}

// nextText returns a row's text, which is valid until the next call. The texts of a list are joined by blank lines.
func (c *column) nextText(isList bool) ([]byte, error) {
	if !isList {
		value, err := c.next()
		return value.ByteArray(), err
	}
	c.joined = c.joined[:0]
	err := c.nextRow(func(value parquet.Value) {
		if len(c.joined) > 0 && len(c.joined) <= maxRecord && !value.IsNull() {
			c.joined = append(c.joined, "\n\n"...)
		}
		if len(c.joined) <= maxRecord {
			c.joined = append(c.joined, value.ByteArray()...)
		}
	})
	return c.joined, err
}

// nextRow gives use each value of a row, of which there is at least one.
func (c *column) nextRow(use func(parquet.Value)) error {
	value, err := c.next()
	for err == nil && !c.ahead {
		use(value)
		if value, err = c.next(); errors.Is(err, io.EOF) {
			return nil
		}
		c.ahead = value.RepetitionLevel() == 0
	}
	return err
}

// next returns a value that is valid until the next call.
func (c *column) next() (value parquet.Value, err error) {
	if c.index < 0 {
		return value, nil
	}
	if c.ahead {
		c.ahead = false
		return c.value[0], nil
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
