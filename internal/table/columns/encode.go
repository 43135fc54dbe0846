package columns

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"math"
	"math/bits"
	"slices"

	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/arcmill/arcmill/sentence"
)

// Group is an encoded row group. It can be made anywhere, and then added to a file.
type Group struct {
	Layout
	Content []byte
}

// Encoder gathers rows into a row group.
type Encoder struct {
	meta   []string
	leaves []leaf
	rows   int64
	// columns has one for each of the leaves.
	columns []column
	// The rest is scratch memory.
	content, page, encoded, compressed []byte
	renumbered                         []int32
	definitions                        []uint8
	shape                              shape
}

// shape holds the levels that the leaves of a list share.
type shape struct{ repetitions, definitions []uint8 }

// idle keeps the memory of a few encoders. A sync.Pool would lose it to the collections between two row groups.
var idle = make(chan *Encoder, 4)

// NewEncoder starts a row group. What the schema has no column for is left out.
func NewEncoder(schema Schema) (e *Encoder) {
	select {
	case e = <-idle:
	default:
		e = new(Encoder)
	}
	e.meta, e.leaves = schema.Meta, schema.leaves()
	e.columns = resized(e.columns, len(e.leaves))
	return e
}

// resized keeps the memory of the columns that there have been.
func resized(columns []column, count int) []column { return slices.Grow(columns[:0], count)[:count] }

// Add copies rows in. Only their strings are kept.
func (e *Encoder) Add(rows []sentence.Sentence) {
	e.rows += int64(len(rows))
	width := len(e.columns) - len(e.meta)
	for m, columns := 0, e.columns[:width]; len(columns) > 0; m++ {
		count := min(len(members[m].leaves), len(columns))
		members[m].write(columns[:count], rows)
		columns = columns[count:]
	}
	writeMeta(e.columns[width:], e.meta, rows)
}

// AddColumns copies in a row group that was loaded whole, and has the same fields in meta.
// That is much faster than by way of its rows.
func (e *Encoder) AddColumns(from *Columns) {
	e.rows += from.rows
	for i, l := range e.leaves {
		source, c := &from.columns[i], &e.columns[i]
		if e.startsList(i) {
			c.lengths = append(c.lengths, source.lengths...)
		}
		c.present = append(c.present, source.present...)
		added := c.grow(len(source.numbers))
		copy(added, source.numbers)
		switch l.kind {
		case texts:
			for at, n := range added {
				added[at], c.strings = int32(len(c.strings)), append(c.strings, source.strings[n])
			}
		case words:
			e.renumbered = e.renumbered[:0]
			for _, s := range source.strings {
				e.renumbered = append(e.renumbered, c.index.find(s, &c.strings))
			}
			for at, n := range added {
				added[at] = e.renumbered[n]
			}
		}
	}
}

var ones = bytes.Repeat([]byte{1}, 256)

func (e *Encoder) startsList(leaf int) bool {
	return e.leaves[leaf].list != "" && e.leaves[leaf].list != e.leaves[leaf-1].list
}

func (s *shape) set(lengths []int32) {
	s.repetitions, s.definitions = s.repetitions[:0], s.definitions[:0]
	for _, length := range lengths {
		s.repetitions, s.definitions = append(s.repetitions, 0), append(s.definitions, uint8(min(length, 1)))
		for left := int(length) - 1; left > 0; left -= len(ones) {
			more := ones[:min(left, len(ones))]
			s.repetitions, s.definitions = append(s.repetitions, more...), append(s.definitions, more...)
		}
	}
}

// Finish encodes each column as one page. The encoder must not be used again.
func (e *Encoder) Finish() (*Group, error) {
	group := &Group{Layout: Layout{Rows: e.rows, meta: e.meta}, Content: e.content[:0]}
	var shared []byte
	for i, l := range e.leaves {
		c, s := &e.columns[i], &e.shape
		if e.startsList(i) {
			s.set(c.lengths)
			shared = e.appendLevels(e.appendLevels(shared[:0], s.repetitions, 1), s.definitions, 1)
		} else if l.list == "" {
			s.set(nil)
			shared = shared[:0]
		}
		if e.page = append(e.page[:0], shared...); l.nullable {
			e.page = e.appendNullLevels(e.page[:0], l, c, *s)
		}
		slots := max(len(s.repetitions), int(e.rows))
		if err := e.addChunk(group, l, c, slots); err != nil {
			return nil, err
		}
	}
	e.content, group.Content = group.Content, slices.Clone(group.Content)
	e.release()
	return group, nil
}

func (e *Encoder) release() {
	for i := range e.columns {
		e.columns[i].empty()
	}
	e.rows = 0
	if cap(e.page) > 4<<20 { // one giant text should not keep its buffers for good
		return
	}
	select {
	case idle <- e:
	default:
	}
}

func (e *Encoder) appendLevels(page []byte, levels []uint8, most uint8) []byte {
	// The only error is a width above 8.
	e.encoded, _ = (&rle.Encoding{BitWidth: bits.Len8(most)}).EncodeLevels(e.encoded, levels)
	return append(binary.LittleEndian.AppendUint32(page, uint32(len(e.encoded))), e.encoded...)
}

// appendNullLevels appends the levels of a nullable column, whose shape is empty if it is not in a list.
func (e *Encoder) appendNullLevels(page []byte, l leaf, c *column, s shape) []byte {
	levels := append(e.definitions[:0], s.definitions...)
	if l.list == "" {
		levels = append(levels, make([]uint8, e.rows)...)
	} else {
		page = e.appendLevels(page, s.repetitions, 1)
	}
	present := c.present
	for i, level := range levels {
		if l.list == "" || level > 0 {
			if present[0] {
				levels[i]++
			}
			present = present[1:]
		}
	}
	e.definitions = levels
	return e.appendLevels(page, levels, l.fullDefinition())
}

// addChunk completes the page that holds the column's levels, and adds it to the group after its dictionary, if it has one.
func (e *Encoder) addChunk(group *Group, l leaf, c *column, slots int) error {
	chunk := chunk{start: int64(len(group.Content)), slots: int64(slots), nulls: int64(slots - len(c.numbers)/l.kind.width())}
	chunk.least, chunk.most = bounds(l, c)
	encoding := format.Plain
	if entries := dictionarySize(l, c); entries > 0 {
		encoding = format.RLEDictionary
		if err := e.addDictionary(group, &chunk, l, c, entries); err != nil {
			return err
		}
		if err := e.appendIndexes(c.numbers, entries); err != nil {
			return err
		}
	} else {
		e.page = appendPlain(e.page, l.kind, c.numbers, c.strings)
	}
	chunk.dictionarySize = int64(len(group.Content)) - chunk.start
	header := pageHeader{Type: format.DataPage, Data: thrift.New(dataHeader{int32(slots), encoding, format.RLE, format.RLE})}
	err := e.addPage(group, &chunk, header, e.page)
	chunk.size = int64(len(group.Content)) - chunk.start
	group.chunks = append(group.chunks, chunk)
	return err
}

// dictionarySize is 0 for a column that is stored plain. Small integers get the dictionary 0, 1, 2 and so on,
// in which each is its own index: that takes no look-up, and leaves a half or a quarter of the bytes to compress.
func dictionarySize(l leaf, c *column) int {
	if l.kind == words {
		return len(c.strings)
	}
	if l.kind != int32s || l.list == "" || len(c.numbers) == 0 {
		return 0
	}
	var most uint32
	for _, n := range c.numbers {
		most = max(most, uint32(n))
	}
	if most >= uint32(len(c.numbers)/8) {
		return 0
	}
	return int(most) + 1
}

func (e *Encoder) addDictionary(group *Group, chunk *chunk, l leaf, c *column, entries int) error {
	e.encoded = e.encoded[:0]
	if l.kind == words {
		e.encoded = appendPlain(e.encoded, words, nil, c.strings)
	} else {
		for i := range entries {
			e.encoded = binary.LittleEndian.AppendUint32(e.encoded, uint32(i))
		}
	}
	return e.addPage(group, chunk, pageHeader{Type: format.DictionaryPage, Dictionary: thrift.New(wordListHeader{int32(entries), format.Plain})}, e.encoded)
}

// appendIndexes gives each index whole bytes, in which zstd finds more to save than packing the bits would.
func (e *Encoder) appendIndexes(indexes []int32, entries int) (err error) {
	width := (max(bits.Len(uint(entries-1)), 1) + 7) &^ 7
	e.encoded, err = (&rle.Encoding{BitWidth: width}).EncodeInt32(e.encoded, indexes)
	e.page = append(append(e.page, byte(width)), e.encoded...)
	return err
}

func appendPlain(page []byte, k kind, numbers []int32, strings []string) []byte {
	switch k {
	case int32s, int64s, floats:
		for _, n := range numbers {
			page = binary.LittleEndian.AppendUint32(page, uint32(n))
		}
	case booleans:
		for eight := range slices.Chunk(numbers, 8) {
			var packed byte
			for i, n := range eight {
				packed |= byte(n) << i
			}
			page = append(page, packed)
		}
	case words, texts:
		for _, s := range strings {
			page = append(binary.LittleEndian.AppendUint32(page, uint32(len(s))), s...)
		}
	}
	return page
}

func (e *Encoder) addPage(group *Group, chunk *chunk, header pageHeader, content []byte) (err error) {
	if e.compressed, err = codec.Encode(e.compressed, content); err != nil {
		return err
	}
	header.Size, header.Compressed, header.CRC = int32(len(content)), int32(len(e.compressed)), int32(crc32.ChecksumIEEE(e.compressed))
	described, err := thrift.Marshal(protocol, &header)
	group.Content = append(append(group.Content, described...), e.compressed...)
	chunk.plainSize += int64(len(described) + len(content))
	return err
}

// bounds gives the least and the greatest value, by which queries skip row groups. Those of a text or a list would
// let no query skip anything, and long ones would swell the footer.
func bounds(l leaf, c *column) (least, most []byte) {
	const longest = 512
	if l.list != "" || l.kind == texts || l.kind == booleans || len(c.numbers) == 0 {
		return nil, nil
	}
	if l.kind != words {
		low, high := int64(math.MaxInt64), int64(math.MinInt64)
		for rest := (column{numbers: c.numbers}); len(rest.numbers) > 0; {
			n := rest.next(l.kind)
			low, high = min(low, n), max(high, n)
		}
		size := 4 * l.kind.width()
		return binary.LittleEndian.AppendUint64(nil, uint64(low))[:size], binary.LittleEndian.AppendUint64(nil, uint64(high))[:size]
	}
	first, last := slices.Min(c.strings), slices.Max(c.strings)
	if first == "" || max(len(first), len(last)) > longest {
		return nil, nil
	}
	return []byte(first), []byte(last)
}
