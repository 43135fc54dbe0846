package input

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/arcmill/arcmill/internal/base/hashing"
)

// idSet remembers the ids of one file. Ids that count upwards take no room, and others 11 to 21 bytes each.
type idSet struct {
	// Ids such as "doc-41" are kept as runs of numbers while they share a prefix and rise.
	prefix string
	runs   []run
	// hashes is an open table. Two ids share a hash about once in 3,000 files of 100 million records,
	// and then the second only gains a suffix.
	hashes []uint64
	count  int
}

type run struct{ first, last uint64 }

// add reports whether the id is new.
func (s *idSet) add(id string) bool {
	prefix, number, ok := splitNumber(id)
	if ok && len(s.runs) == 0 {
		s.prefix = prefix
	}
	if !ok || prefix != s.prefix {
		return s.addHash(hashing.Join(0, hashing.Of(id)))
	}
	switch last := len(s.runs) - 1; {
	case last >= 0 && number == s.runs[last].last+1:
		s.runs[last].last = number
	case last < 0 || number > s.runs[last].last:
		s.runs = append(s.runs, run{number, number})
	default:
		i, _ := slices.BinarySearchFunc(s.runs, number, func(r run, n uint64) int { return cmp.Compare(r.last, n) })
		return s.runs[i].first > number && s.addHash(hashing.Join(0, hashing.Of(id)))
	}
	return true
}

// splitNumber takes the number off the end of an id. Leading zeros stay in the prefix, so no two ids split alike.
func splitNumber(id string) (prefix string, number uint64, ok bool) {
	start := len(id)
	for start > 0 && id[start-1] >= '0' && id[start-1] <= '9' {
		start--
	}
	for start < len(id)-1 && id[start] == '0' {
		start++
	}
	if digits := len(id) - start; digits == 0 || digits > 19 {
		return "", 0, false
	}
	number, err := strconv.ParseUint(id[start:], 10, 64)
	return id[:start], number, err == nil
}

func (s *idSet) addHash(hash uint64) bool {
	if 4*s.count >= 3*len(s.hashes) {
		old := s.hashes
		s.hashes, s.count = make([]uint64, max(8, 2*len(old))), 0
		for _, kept := range old {
			if kept != 0 {
				s.addHash(kept)
			}
		}
	}
	hash, mask := max(hash, 1), uint64(len(s.hashes)-1)
	i := hash & mask
	for ; s.hashes[i] != 0; i = (i + 1) & mask {
		if s.hashes[i] == hash {
			return false
		}
	}
	s.hashes[i] = hash
	s.count++
	return true
}
