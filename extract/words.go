package extract

import "strings"

type wordSet map[string]bool

// setOf reads a list with spaces between its entries, and underscores within them.
func setOf(words string) wordSet {
	set := wordSet{}
	for word := range strings.FieldsSeq(words) {
		set[strings.ReplaceAll(word, "_", " ")] = true
	}
	return set
}

// wordClass is a small set that is mostly asked for words which it lacks. Its sieve rules those out faster than a map can.
type wordClass struct {
	sieve [sieveBits / 64]uint64
	words wordSet
}

const sieveBits = 512

func sieveBit(word string) uint {
	return (uint(len(word))*101 + uint(word[0])*19 + uint(word[len(word)-1])) % sieveBits
}

func classOf(words string) *wordClass {
	c := &wordClass{words: setOf(words)}
	for word := range c.words {
		c.sieve[sieveBit(word)/64] |= 1 << (sieveBit(word) % 64)
	}
	return c
}

func (c *wordClass) has(word string) bool {
	if word == "" {
		return false
	}
	bit := sieveBit(word)
	return c.sieve[bit/64]>>(bit%64)&1 != 0 && c.words[word]
}
