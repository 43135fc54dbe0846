package columns

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/bits"
	"slices"
	"sync"

	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/arcmill/arcmill/sentence"
)

// Columns are the wanted columns of one row group, in memory.
type Columns struct {
	rows int64
	// columns has one for each leaf of the newest version, and then for each field of meta.
	columns []column
	// The rest is scratch memory.
	stored, page             []byte
	repetitions, definitions []uint8
	indexes                  []int32
	// dictionary is that of the column in hand, if it holds numbers.
	dictionary []int32
	lastLevels listLevels
}

// listLevels are the levels of a column's first page, and what they came to.
type listLevels struct {
	encoded      []byte
	lengths      []int32
	slots, count int
}

var idleColumns = sync.Pool{New: func() any { return new(Columns) }}

// rowsAtOnce is few enough rows to stay in the processor's cache while they are used.
const rowsAtOnce = 64

var spentRows sync.Pool

// Recycle lets Decode use the memory of rows again. The caller may keep their strings and pointers, but not their lists.
func Recycle(rows []sentence.Sentence) { spentRows.Put(&rows) }

// emptyRows gives rows whose longest lists, if they were recycled, have room.
func emptyRows(count int) (rows []row) {
	if spent, found := spentRows.Get().(*[]row); found {
		rows = (*spent)[:min(len(*spent), count)]
	}
	for i := range rows {
		rows[i] = row{Tokens: rows[i].Tokens[:0], Arcs: rows[i].Arcs[:0]}
	}
	return append(rows, make([]row, count-len(rows))...)
}

// Load reads the wanted columns of a row group, and checks them against their checksums.
func (g Layout) Load(file io.ReaderAt, wanted Selection) (*Columns, error) {
	d := idleColumns.Get().(*Columns)
	d.rows, d.columns = g.Rows, resized(d.columns, len(leaves)+len(g.meta))
	if err := d.load(file, g, wanted); err != nil {
		return nil, err
	}
	return d, nil
}

// Release lets the next Load use the memory.
func (d *Columns) Release() { idleColumns.Put(d) }

// Count gives the number of elements in a list of the row, such as "tokens", if it was loaded.
func (d *Columns) Count(list string) int64 {
	return int64(len(d.columns[leafNamed(list)].numbers))
}

// TextBytes is the length of all the texts and kept fields that were loaded.
func (d *Columns) TextBytes() (size int64) {
	for i := range d.columns {
		for at := 0; (i >= len(leaves) || leaves[i].kind == texts) && at < len(d.columns[i].strings); at++ {
			size += int64(len(d.columns[i].strings[at]))
		}
	}
	return size
}

// Decode loads a row group, and gives its rows to use a few dozen at a time, until use returns false. They are use's to keep.
func (g Layout) Decode(file io.ReaderAt, wanted Selection, use func([]sentence.Sentence) bool) error {
	d, err := g.Load(file, wanted)
	if err != nil {
		return err
	}
	defer d.Release()
	// Reading moves the starts of the columns, so it works on a copy, and their memory can be used again.
	columns := slices.Clone(d.columns)
	for first := 0; first < int(g.Rows); first += rowsAtOnce {
		rows := emptyRows(min(rowsAtOnce, int(g.Rows)-first))
		if err := assemble(rows, columns, g.meta, wanted); err != nil {
			return err
		}
		if !use(rows) {
			break
		}
	}
	return nil
}

// assemble fills rows from the starts of the columns.
func assemble(rows []row, columns []column, meta []string, wanted Selection) (err error) {
	defer recoverDamage(&err)
	for _, m := range members {
		if slices.Contains(wanted[:len(m.leaves)], true) {
			m.read(columns, wanted, rows)
		}
		columns, wanted = columns[len(m.leaves):], wanted[len(m.leaves):]
	}
	if wanted[0] {
		readMeta(columns, meta, rows)
	}
	return nil
}

// recoverDamage stands for the many checks of a length or an index that a damaged file could fail.
func recoverDamage(err *error) {
	if fault := recover(); fault != nil {
		*err = fmt.Errorf("damaged: %v", fault)
	}
}

func (d *Columns) load(file io.ReaderAt, g Layout, wanted Selection) (err error) {
	defer recoverDamage(&err)
	var start, end int64 // of what d.stored holds
	for i, l := range (Schema{Newest, g.meta}).leaves() {
		c := &d.columns[i]
		if c.empty(); !wanted.has(i) {
			continue
		}
		if i >= len(g.chunks) {
			d.fillIn(l, c)
			continue
		}
		chunk := g.chunks[i]
		if chunk.start < start || chunk.start+chunk.size > end {
			start, end = chunk.start, g.endOfRead(i, wanted)
			d.stored = slices.Grow(d.stored[:0], int(end-start))[:end-start]
			if _, err := io.ReadFull(io.NewSectionReader(file, start, end-start), d.stored); err != nil {
				return err
			}
		}
		if err := d.loadChunk(l, c, d.stored[chunk.start-start:][:chunk.size], chunk.slots); err != nil {
			return fmt.Errorf("damaged: column %s: %w", l, err)
		}
	}
	return nil
}

// fillIn stands in for a column that came with a later version: its lists are empty, and its values null or false.
func (d *Columns) fillIn(l leaf, c *column) {
	count := d.rows
	if l.list != "" {
		count, c.lengths = d.Count(l.list), append(c.lengths, make([]int32, d.rows)...)
	}
	if l.nullable {
		c.present = append(c.present, make([]bool, count)...)
	} else {
		clear(c.grow(int(count)))
	}
}

// endOfRead takes the wanted chunks after the first into the same read, unless there is much to pass over between them.
func (g Layout) endOfRead(first int, wanted Selection) int64 {
	const worthARequest = 256 << 10
	end := g.chunks[first].start
	for i, chunk := range g.chunks[first:] {
		if wanted.has(first+i) && chunk.start <= end+worthARequest {
			end = max(end, chunk.start+chunk.size)
		}
	}
	return end
}

func (d *Columns) loadChunk(l leaf, c *column, stored []byte, slots int64) error {
	for len(stored) > 0 {
		var header pageHeader
		reader := protocol.NewReaderFromBytes(stored)
		err := thrift.NewDecoder(reader).Decode(&header)
		if err != nil {
			return err
		}
		stored = stored[reader.BytesRead():]
		compressed := stored[:header.Compressed:len(stored)]
		if stored = stored[len(compressed):]; int32(crc32.ChecksumIEEE(compressed)) != header.CRC {
			return errors.New("a page does not match its checksum")
		}
		if d.page, err = codec.Decode(d.page, compressed); err != nil {
			return err
		}
		if entries, isDictionary := header.Dictionary.Get(); isDictionary {
			d.dictionary, c.strings = readPlain(d.dictionary[:0], c.strings, l.kind, d.page, int(entries.Count))
			continue
		}
		data, isData := header.Data.Get()
		if !isData {
			return fmt.Errorf("a page is of the unknown type %d", header.Type)
		}
		if err := d.loadPage(l, c, data); err != nil {
			return err
		}
		slots -= int64(data.Count)
	}
	if slots != 0 { // no checksum covers the headers
		return errors.New("its pages do not add up to what the footer says")
	}
	return nil
}

func (d *Columns) loadPage(l leaf, c *column, header dataHeader) error {
	page, count, err := d.loadLevels(l, c, slices.Clip(d.page), int(header.Count))
	switch {
	case err != nil || count == 0:
		return err
	case header.Encoding == format.Plain:
		c.numbers, c.strings = readPlain(c.numbers, c.strings, l.kind, page, count)
		return nil
	case header.Encoding != format.RLEDictionary || l.kind == int64s:
		return fmt.Errorf("a page has the encoding %s", header.Encoding)
	}
	if d.indexes, err = (&rle.Encoding{BitWidth: int(page[0])}).DecodeInt32(d.indexes, page[1:]); err != nil {
		return err
	}
	added := c.grow(count)
	for i, index := range d.indexes[:count:len(d.indexes)] {
		added[i] = d.dictionary[index]
	}
	return nil
}

// loadLevels notes the lengths of the lists and the places of the nulls. It returns the rest of the page, and how many values that holds.
func (d *Columns) loadLevels(l leaf, c *column, page []byte, slots int) (rest []byte, count int, err error) {
	full := l.fullDefinition()
	if full == 0 {
		return page, slots, nil
	}
	// The leaves of a list have the same levels, unless they can be null.
	isShared := l.list != "" && !l.nullable && len(c.lengths) == 0
	if last := &d.lastLevels; isShared && last.slots == slots && len(last.encoded) > 0 && bytes.HasPrefix(page, last.encoded) {
		c.lengths = append(c.lengths, last.lengths...)
		return page[len(last.encoded):], last.count, nil
	}
	whole := page
	if l.list != "" {
		if d.repetitions, page, err = readLevels(d.repetitions, page, 1, slots); err != nil {
			return nil, 0, err
		}
	}
	if d.definitions, page, err = readLevels(d.definitions, page, full, slots); err != nil {
		return nil, 0, err
	}
	if l.list != "" {
		count = c.addLengths(d.repetitions, d.definitions)
	}
	if last := &d.lastLevels; isShared {
		*last = listLevels{append(last.encoded[:0], whole[:len(whole)-len(page)]...), append(last.lengths[:0], c.lengths...), slots, count}
	}
	if l.nullable {
		count = 0
		for _, level := range d.definitions {
			if level+1 >= full {
				c.present = append(c.present, level == full)
			}
			count += int(level / full)
		}
	}
	return page, count, nil
}

// addLengths returns the number of elements in all.
func (c *column) addLengths(repetitions, definitions []uint8) (count int) {
	for at := 0; at < len(repetitions); {
		slots := 1 + bytes.IndexByte(repetitions[at+1:], 0)
		if slots == 0 {
			slots = len(repetitions) - at
		}
		if repetitions[at] == 0 { // or else the row began on the page before
			c.lengths = append(c.lengths, 0)
		}
		if definitions[at] > 0 {
			c.lengths[len(c.lengths)-1] += int32(slots)
			count += slots
		}
		at += slots
	}
	return count
}

func readLevels(scratch []uint8, page []byte, most uint8, slots int) (levels []uint8, rest []byte, err error) {
	end := 4 + int(binary.LittleEndian.Uint32(page))
	if levels, err = (&rle.Encoding{BitWidth: bits.Len8(most)}).DecodeLevels(scratch, page[4:end]); err == nil && len(levels) < slots {
		err = errors.New("levels are missing")
	}
	return levels[:min(slots, len(levels))], page[end:], err
}

// readPlain appends count values to the numbers. A string is appended to the strings, and its index to the numbers.
func readPlain(numbers []int32, strings []string, k kind, page []byte, count int) ([]int32, []string) {
	var all string
	if k == words { // they share one piece of memory, in which they are quicker to reach
		all = string(page)
	}
	for i := range count * k.width() {
		var n int32
		switch k {
		case int32s, int64s, floats:
			n = int32(binary.LittleEndian.Uint32(page[4*i:]))
		case booleans:
			n = int32(page[i/8] >> (i % 8) & 1)
		case words:
			end := 4 + int(binary.LittleEndian.Uint32(page))
			n, strings, page, all = int32(len(strings)), append(strings, all[4:end]), page[end:], all[end:]
		case texts:
			end := 4 + int(binary.LittleEndian.Uint32(page))
			n, strings, page = int32(len(strings)), append(strings, string(page[4:end])), page[end:]
		}
		numbers = append(numbers, n)
	}
	return numbers, strings
}
