package segment

import "math/bits"

// unit is the score that stands for odds of e to 1. Scores are integers, so every machine decides alike.
const unit = 24

// linear is a logistic classifier over hashed features. A feature's place in the list is part of its identity.
type linear struct {
	// weights has a length that is a power of two.
	weights []int8
}

// slot maps the nth feature into a table of 1<<(64-shift) rows.
func slot(n int, feature uint64, shift uint) uint64 {
	h := (feature + uint64(n+1)*0xd6e8feb86659fd93) * 0x9e3779b97f4a7c15
	return (h ^ h>>32) * 0xbf58476d1ce4e5b9 >> (shift & 63)
}

func shiftFor(rows int) uint { return uint(bits.LeadingZeros64(uint64(rows)) + 1) }

func (l *linear) score(features []uint64) (sum int32) {
	shift := shiftFor(len(l.weights))
	for n, feature := range features {
		sum += int32(l.weights[slot(n, feature, shift)])
	}
	return sum
}

// hashSet is a set with rare false members.
type hashSet []uint64

func (s hashSet) bit(hash uint64) uint64 { return slot(0, hash, shiftFor(64*len(s))) }

func (s hashSet) add(hash uint64) {
	bit := s.bit(hash)
	s[bit/64] |= 1 << (bit % 64)
}

func (s hashSet) has(hash uint64) bool {
	bit := s.bit(hash)
	return s[bit/64]>>(bit%64)&1 != 0
}
