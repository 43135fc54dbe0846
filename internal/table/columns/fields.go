package columns

import (
	"math"
	"slices"

	"github.com/parquet-go/parquet-go/format"
)

// kind says how a column's values are held and stored.
type kind int

const (
	int32s kind = iota
	int64s
	floats
	booleans
	// words are strings that repeat, and get a dictionary. Texts do not.
	words
	texts
)

// width is how many of a column's numbers a value takes.
func (k kind) width() int {
	if k == int64s {
		return 2
	}
	return 1
}

var physicalTypes = [...]format.Type{
	int32s: format.Int32, int64s: format.Int64, floats: format.Float, booleans: format.Boolean, words: format.ByteArray, texts: format.ByteArray,
}

// leaf describes a column.
type leaf struct {
	// list is empty for a field of the row itself.
	list, name string
	kind       kind
	nullable   bool
	inMeta     bool
}

// column holds the values of one leaf for a row group.
type column struct {
	// numbers has the integers, the bits of the floats, and the booleans. For strings it has indexes into strings.
	// A 64-bit integer takes two, the low half first.
	numbers []int32
	strings []string
	// present has an entry for each value of a nullable column. A null has no entry in numbers.
	present []bool
	// lengths has the length of each row's list. Writing fills it only for a list's first leaf.
	lengths []int32

	index dictionary
}

// empty keeps the memory.
func (c *column) empty() {
	clear(c.strings)
	*c = column{numbers: c.numbers[:0], strings: c.strings[:0], present: c.present[:0], lengths: c.lengths[:0]}
}

// take removes the next n numbers.
func (c *column) take(n int) []int32 {
	taken := c.numbers[:n:len(c.numbers)]
	c.numbers = c.numbers[n:]
	return taken
}

// grow appends n numbers for the caller to fill in.
func (c *column) grow(n int) []int32 {
	before := len(c.numbers)
	if before+n > cap(c.numbers) {
		c.numbers = slices.Grow(c.numbers, max(n, before)) // append grows a large slice in many small steps
	}
	c.numbers = c.numbers[:before+n]
	return c.numbers[before:]
}

// put appends an integer of either size, and next removes the first.
func (c *column) put(k kind, n int64) {
	if c.numbers = append(c.numbers, int32(n)); k == int64s {
		c.numbers = append(c.numbers, int32(n>>32))
	}
}

func (c *column) next(k kind) int64 {
	halves := c.take(k.width())
	if k == int64s {
		return int64(uint32(halves[0])) | int64(halves[1])<<32
	}
	return int64(halves[0])
}

// putWord appends a string that may be null, and nextWord removes the first.
func (c *column) putWord(value *string) {
	if c.present = append(c.present, value != nil); value != nil {
		c.numbers = append(c.numbers, c.index.findTag(*value, &c.strings))
	}
}

func (c *column) nextWord() (value string, present bool) {
	if present, c.present = c.present[0], c.present[1:]; present {
		value = c.strings[c.take(1)[0]]
	}
	return value, present
}

// field moves one field of some structs to the end of its column, or from the start of its column.
type field[E any] struct {
	leaf
	write, read func(*column, []E)
}

func integer[E any](name string, at func(*E) *int32) field[E] {
	return field[E]{leaf{name: name, kind: int32s},
		func(c *column, all []E) {
			for i, added := 0, c.grow(len(all)); i < len(added); i++ {
				added[i] = *at(&all[i])
			}
		},
		func(c *column, all []E) {
			for i, n := range c.take(len(all)) {
				*at(&all[i]) = n
			}
		},
	}
}

func long[E any](name string, at func(*E) *int64) field[E] {
	return field[E]{leaf{name: name, kind: int64s},
		func(c *column, all []E) {
			for i := range all {
				c.put(int64s, *at(&all[i]))
			}
		},
		func(c *column, all []E) {
			for i := range all {
				*at(&all[i]) = c.next(int64s)
			}
		},
	}
}

func optional[E any, N int32 | int64](name string, k kind, at func(*E) **N) field[E] {
	return field[E]{leaf{name: name, kind: k, nullable: true},
		func(c *column, all []E) {
			for i := range all {
				value := *at(&all[i])
				if c.present = append(c.present, value != nil); value != nil {
					c.put(k, int64(*value))
				}
			}
		},
		func(c *column, all []E) {
			for i := range all {
				if c.present[i] {
					*at(&all[i]) = new(N(c.next(k)))
				}
			}
			c.present = c.present[len(all):]
		},
	}
}

func float[E any](name string, at func(*E) *float32) field[E] {
	return field[E]{leaf{name: name, kind: floats},
		func(c *column, all []E) {
			for i, added := 0, c.grow(len(all)); i < len(added); i++ {
				added[i] = int32(math.Float32bits(*at(&all[i])))
			}
		},
		func(c *column, all []E) {
			for i, n := range c.take(len(all)) {
				*at(&all[i]) = math.Float32frombits(uint32(n))
			}
		},
	}
}

func boolean[E any](name string, at func(*E) *bool) field[E] {
	return field[E]{leaf{name: name, kind: booleans},
		func(c *column, all []E) {
			for i, added := 0, c.grow(len(all)); i < len(added); i++ {
				if added[i] = 0; *at(&all[i]) {
					added[i] = 1
				}
			}
		},
		func(c *column, all []E) {
			for i, n := range c.take(len(all)) {
				*at(&all[i]) = n != 0
			}
		},
	}
}

func word[E any](name string, at func(*E) *string) field[E] {
	f := text(name, at)
	f.kind, f.write = words, func(c *column, all []E) {
		for i, added := 0, c.grow(len(all)); i < len(added); i++ {
			added[i] = c.index.find(*at(&all[i]), &c.strings)
		}
	}
	return f
}

func optionalWord[E any](name string, at func(*E) **string) field[E] {
	return field[E]{leaf{name: name, kind: words, nullable: true},
		func(c *column, all []E) {
			for i := range all {
				c.putWord(*at(&all[i]))
			}
		},
		func(c *column, all []E) {
			for i := range all {
				if value, present := c.nextWord(); present {
					*at(&all[i]) = new(value)
				}
			}
		},
	}
}

// tag is a word from a small set.
func tag[E any](name string, at func(*E) *string) field[E] {
	f := word(name, at)
	f.write = func(c *column, all []E) {
		for i, added := 0, c.grow(len(all)); i < len(added); i++ {
			added[i] = c.index.findTag(*at(&all[i]), &c.strings)
		}
	}
	return f
}

func text[E any](name string, at func(*E) *string) field[E] {
	return field[E]{leaf{name: name, kind: texts},
		func(c *column, all []E) {
			for i := range all {
				c.numbers, c.strings = append(c.numbers, int32(len(c.strings))), append(c.strings, *at(&all[i]))
			}
		},
		func(c *column, all []E) {
			for i, n := range c.take(len(all)) {
				*at(&all[i]) = c.strings[n]
			}
		},
	}
}

// member is a field of the row: a scalar, or a list of structs. Its functions take the columns of its leaves.
type member struct {
	leaves []leaf
	// write is given fewer columns than there are leaves by an older version. A list adds its lengths to the first.
	write func([]column, []row)
	read  func(columns []column, wanted Selection, rows []row)
}

func scalar(f field[row]) member {
	return member{[]leaf{f.leaf},
		func(columns []column, rows []row) { f.write(&columns[0], rows) },
		func(columns []column, _ Selection, rows []row) { f.read(&columns[0], rows) },
	}
}

func listOf[E any](name string, of func(*row) *[]E, fields ...field[E]) (m member) {
	for _, f := range fields {
		f.list = name
		m.leaves = append(m.leaves, f.leaf)
	}
	m.write = func(columns []column, rows []row) {
		for r := range rows {
			all := *of(&rows[r])
			columns[0].lengths = append(columns[0].lengths, int32(len(all)))
			for i := 0; len(all) > 0 && i < len(columns); i++ {
				fields[i].write(&columns[i], all)
			}
		}
	}
	m.read = func(columns []column, wanted Selection, rows []row) {
		lengths := &columns[slices.Index(wanted, true)].lengths
		for r, length := range slices.Clip(*lengths)[:len(rows)] {
			// Each row gets memory of its own, so that a reader who keeps a few rows does not keep them all.
			all := *of(&rows[r])
			if all == nil || cap(all) < int(length) {
				all = make([]E, length)
			} else {
				all = all[:length]
				clear(all)
			}
			for i := 0; length > 0 && i < len(fields); i++ {
				if wanted[i] {
					fields[i].read(&columns[i], all)
				}
			}
			*of(&rows[r]) = all
		}
		*lengths = (*lengths)[len(rows):]
	}
	return m
}
