// Package wordtable maps words to small numbers in four bytes each, without storing the words.
// About one in 100,000 look-ups of an absent word finds another word's value.
package wordtable

import (
	"math/bits"

	"github.com/arcmill/arcmill/internal/base/hashing"
)

// ValueBits is the size of a value. The rest of a slot holds a check of its word's hash.
const ValueBits = 12

// probes bounds a search. A word that finds no place within it is left out.
const probes = 8

// Table is stored as it is. A table without slots holds nothing.
type Table []uint32

// New returns a table with room for about this many words.
func New(words int) Table { return make(Table, words+words/6+probes) }

// slot returns the slot that holds a word or is free for it, or nil, and the word's check.
func (t Table) slot(word hashing.Hash) (*uint32, uint32) {
	if len(t) < probes {
		return nil, 0
	}
	mixed := hashing.Join(0, word)
	home, _ := bits.Mul64(mixed, uint64(len(t)-probes+1))
	check := max(uint32(mixed)>>ValueBits, 1)
	for i := home; i < home+probes; i++ {
		if t[i] == 0 || t[i]>>ValueBits == check {
			return &t[i], check
		}
	}
	return nil, 0
}

// Add stores a value if there is room, so the most important words should come first.
func (t Table) Add(word hashing.Hash, value uint16) {
	if slot, check := t.slot(word); slot != nil {
		*slot = check<<ValueBits | uint32(value)&(1<<ValueBits-1)
	}
}

// Find returns a word's value, or 0.
func (t Table) Find(word hashing.Hash) uint16 {
	if slot, _ := t.slot(word); slot != nil {
		return uint16(*slot & (1<<ValueBits - 1))
	}
	return 0
}
