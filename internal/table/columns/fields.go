package columns

import (
	"math"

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

var physicalTypes = [...]format.Type{
	int32s: format.Int32, int64s: format.Int64, floats: format.Float, booleans: format.Boolean, words: format.ByteArray, texts: format.ByteArray,
}

// leaf describes a column.
type leaf struct {
	// list is empty for a field of the row itself.
	list, name string
	kind       kind
	nullable   bool
}

// column holds the values of one leaf for a row group.
type column struct {
	// numbers has the integers, the bits of the floats, and the booleans. For strings it has indexes into strings.
	numbers []int64
	strings []string
	// present has an entry for each value of a nullable column. A null has no entry in numbers.
	present []bool
	// lengths has the length of each row's list. Only reading fills it.
	lengths []int32

	index dictionary
}

// take removes the next n numbers.
func (c *column) take(n int) []int64 {
	taken := c.numbers[:n:len(c.numbers)]
	c.numbers = c.numbers[n:]
	return taken
}

// field moves one field of some structs to the end of its column, or from the start of its column.
type field[E any] struct {
	leaf
	write, read func(*column, []E)
}

func integer[E any](name string, at func(*E) *int32) field[E] { return number(name, int32s, at) }
func long[E any](name string, at func(*E) *int64) field[E]    { return number(name, int64s, at) }

func number[E any, N int32 | int64](name string, k kind, at func(*E) *N) field[E] {
	return field[E]{leaf{name: name, kind: k},
		func(c *column, all []E) {
			for i := range all {
				c.numbers = append(c.numbers, int64(*at(&all[i])))
			}
		},
		func(c *column, all []E) {
			for i, n := range c.take(len(all)) {
				*at(&all[i]) = N(n)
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
					c.numbers = append(c.numbers, int64(*value))
				}
			}
		},
		func(c *column, all []E) {
			for i := range all {
				if c.present[i] {
					*at(&all[i]) = new(N(c.take(1)[0]))
				}
			}
			c.present = c.present[len(all):]
		},
	}
}

func float[E any](name string, at func(*E) *float32) field[E] {
	return field[E]{leaf{name: name, kind: floats},
		func(c *column, all []E) {
			for i := range all {
				c.numbers = append(c.numbers, int64(math.Float32bits(*at(&all[i]))))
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
			for i := range all {
				var bit int64
				if *at(&all[i]) {
					bit = 1
				}
				c.numbers = append(c.numbers, bit)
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
		for i := range all {
			c.numbers = append(c.numbers, c.index.find(*at(&all[i]), &c.strings))
		}
	}
	return f
}

func text[E any](name string, at func(*E) *string) field[E] {
	return field[E]{leaf{name: name, kind: texts},
		func(c *column, all []E) {
			for i := range all {
				c.numbers, c.strings = append(c.numbers, int64(len(c.strings))), append(c.strings, *at(&all[i]))
			}
		},
		func(c *column, all []E) {
			for i, n := range c.take(len(all)) {
				*at(&all[i]) = c.strings[n]
			}
		},
	}
}

// list is a column of the row that holds structs. Its functions take the columns of its leaves.
type list struct {
	since  Schema
	leaves []leaf
	// write returns the length of the row's list.
	write func([]column, *row) int
	read  func(columns []column, wanted Selection, r *row, length int)
}

func listOf[E any](name string, since Schema, of func(*row) *[]E, fields ...field[E]) list {
	l := list{since: since}
	for _, f := range fields {
		f.list = name
		l.leaves = append(l.leaves, f.leaf)
	}
	l.write = func(columns []column, r *row) int {
		all := *of(r)
		for i := 0; len(all) > 0 && i < len(fields); i++ {
			fields[i].write(&columns[i], all)
		}
		return len(all)
	}
	l.read = func(columns []column, wanted Selection, r *row, length int) {
		// Each row gets memory of its own, so that a reader who keeps a few rows does not keep them all.
		all := make([]E, length)
		for i := 0; length > 0 && i < len(fields); i++ {
			if wanted[i] {
				fields[i].read(&columns[i], all)
			}
		}
		*of(r) = all
	}
	return l
}

// dictionary numbers strings in the order in which they first come.
type dictionary struct {
	all map[string]int64
	// recent spares most strings the map. It holds numbers plus 1, under a hash of a few bytes.
	recent *[1 << recentBits]int32
}

const recentBits = 12

func (d *dictionary) find(s string, known *[]string) int64 {
	if d.all == nil {
		d.all, d.recent = map[string]int64{}, new([1 << recentBits]int32)
	}
	hash := uint64(len(s))
	if n := len(s); n > 0 {
		hash |= uint64(s[0])<<16 | uint64(s[n/4])<<24 | uint64(s[n/2])<<32 | uint64(s[n-1-n/4])<<40 | uint64(s[n-1])<<48
	}
	slot := &d.recent[hash*0x9e3779b97f4a7c15>>(64-recentBits)]
	// The slot may be left over from another row group, which the comparison finds out.
	if at := int(*slot) - 1; uint(at) < uint(len(*known)) && (*known)[at] == s {
		return int64(at)
	}
	at, found := d.all[s]
	if !found {
		at = int64(len(*known))
		d.all[s], *known = at, append(*known, s)
	}
	*slot = int32(at + 1)
	return at
}
