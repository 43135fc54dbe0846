package network

import (
	"math/bits"
	"strings"
	"unicode"

	"github.com/arcmill/arcmill/internal/base/hashing"
)

// The kinds of feature.
const (
	formFeature hashing.Hash = iota
	shapeFeature
	prefixFeature
	suffixFeature
)

const (
	longestPrefix = 3
	longestSuffix = 5
	longestShape  = 8
)

// The rows of the lexicon that no feature names.
const (
	// UnknownRow stands in for a form that has no row.
	UnknownRow int32 = iota
	// EndRow marks the position after the last word, which also stands for the root.
	EndRow
	// ReservedRows is the row of the first feature.
	ReservedRows
)

// Features appends the hashes of what the network sees of a word that was folded with fold.Loose: first its form, then its shape and affixes.
func Features(dst []hashing.Hash, word string) []hashing.Hash {
	plain := strings.Map(func(r rune) rune {
		if unicode.IsDigit(r) {
			return '0'
		}
		return unicode.ToLower(r)
	}, word)
	dst = append(dst, hashing.Join(formFeature, hashing.Of(plain)), shapeOf(word))
	letters := 0
	for end := range plain {
		if letters > longestPrefix {
			break
		}
		if letters++; end > 0 {
			dst = append(dst, hashing.Join(prefixFeature, hashing.Of(plain[:end])))
		}
	}
	for start, letters := len(plain)-1, 0; start > 0 && letters < longestSuffix; start-- {
		if plain[start]&0xc0 != 0x80 {
			dst, letters = append(dst, hashing.Join(suffixFeature, hashing.Of(plain[start:]))), letters+1
		}
	}
	return dst
}

// shapeOf hashes the classes of a word's characters, with each run cut to two.
func shapeOf(word string) hashing.Hash {
	hash, length := shapeFeature, 0
	var last, beforeLast rune
	for _, r := range word {
		switch {
		case unicode.IsUpper(r):
			r = 'X'
		case unicode.IsLetter(r):
			r = 'x'
		case unicode.IsDigit(r):
			r = '0'
		case unicode.Is(unicode.Sc, r):
			r = '$'
		case r > unicode.MaxASCII && unicode.Is(unicode.Pd, r):
			r = '-'
		case r > unicode.MaxASCII && !unicode.IsPunct(r):
			r = '©'
		}
		if r != last || r != beforeLast {
			if hash, length = hashing.Join(hash, hashing.Hash(r)), length+1; length == longestShape {
				break
			}
		}
		last, beforeLast = r, last
	}
	return hash
}

// Vocabulary gives the features that training saw their rows in the lexicon.
type Vocabulary struct {
	features []hashing.Hash
	// slots is a hash table of rows, with 0 for an empty slot. It is a fifth of the size of a map, and quicker to fill.
	slots []int32
}

// NewVocabulary numbers the features from ReservedRows on.
func NewVocabulary(features []hashing.Hash) Vocabulary {
	v := Vocabulary{features, make([]int32, 2<<bits.Len(uint(len(features))))}
	for i, f := range features {
		*v.slot(f) = ReservedRows + int32(i)
	}
	return v
}

// slot returns the slot that holds a feature's row, or else the empty one where it would go.
func (v Vocabulary) slot(f hashing.Hash) *int32 {
	for at := uint64(f) * 0x9e3779b97f4a7c15 >> 32; ; at++ {
		if slot := &v.slots[at&uint64(len(v.slots)-1)]; *slot == UnknownRow || v.features[*slot-ReservedRows] == f {
			return slot
		}
	}
}

// Features returns what NewVocabulary was given.
func (v Vocabulary) Features() []hashing.Hash { return v.features }

// Size returns the number of rows in the lexicon.
func (v Vocabulary) Size() int { return int(ReservedRows) + len(v.features) }

// Rows appends the rows of a word's features. The first is the form's, or UnknownRow. Other unknown features have none.
func (v Vocabulary) Rows(dst []int32, features []hashing.Hash) []int32 {
	for i, f := range features {
		if row := *v.slot(f); row != UnknownRow || i == 0 {
			dst = append(dst, row)
		}
	}
	return dst
}
