package segment

import "math/bits"

// Unit is the score that stands for odds of e to 1. Scores are integers, so every machine decides alike.
const Unit = 24

// Classifier names one of the questions that a model answers.
type Classifier int

// The classifiers, in the order in which they are stored.
const (
	// AtSign says whether to cut beside a sign or a digit.
	AtSign Classifier = iota
	// InRun says whether to cut a run of letters before one of the model's endings.
	InRun
	// Multiword says whether a cut lies within a token.
	Multiword
	// Gate cheaply picks the gaps between tokens that could end a sentence.
	Gate
	// Boundary says whether they do.
	Boundary
	// Unpunctuated says where sentences end from the words alone. Format 1 lacks it.
	Unpunctuated
	// Classifiers is their number.
	Classifiers
)

// Weights is a logistic classifier over hashed features. Its length is a power of two.
// A feature's place in the list of features is part of its identity.
type Weights []int8

// Slot maps the nth feature into a table of 1<<(64-shift) rows.
func Slot(n int, feature uint64, shift uint) uint64 {
	h := (feature + uint64(n+1)*0xd6e8feb86659fd93) * 0x9e3779b97f4a7c15
	return (h ^ h>>32) * 0xbf58476d1ce4e5b9 >> (shift & 63)
}

// ShiftFor returns the shift that Slot needs for a table of this many rows.
func ShiftFor(rows int) uint { return uint(bits.LeadingZeros64(uint64(rows)) + 1) }

func (w Weights) score(features []uint64) (sum int32) {
	shift := ShiftFor(len(w))
	for n, feature := range features {
		sum += int32(w[Slot(n, feature, shift)])
	}
	return sum
}

// HashSet is a set with rare false members. Its length is a power of two.
type HashSet []uint64

func (s HashSet) bit(hash uint64) uint64 { return Slot(0, hash, ShiftFor(64*len(s))) }

// Add makes a hash a member.
func (s HashSet) Add(hash uint64) {
	bit := s.bit(hash)
	s[bit/64] |= 1 << (bit % 64)
}

func (s HashSet) has(hash uint64) bool {
	bit := s.bit(hash)
	return s[bit/64]>>(bit%64)&1 != 0
}
