package coref

import (
	"math/bits"
	"slices"
)

// index finds the mentions that share a key, the newest first.
type index struct {
	slots    []slot
	postings []posting
}

type slot struct {
	key key
	// newest is a place in postings. They start at 1.
	newest int32
}

type posting struct{ mention, older int32 }

// keysEach is the most keys that a mention is filed under.
const keysEach = 5

func (x *index) reset(mentions int) {
	size := 1 << bits.Len(uint((keysEach+1)*mentions))
	x.slots, x.postings = slices.Grow(x.slots[:0], size)[:size], append(x.postings[:0], posting{})
	clear(x.slots)
}

func (x *index) slot(k key) *slot {
	for at := int(uint32(k) * 0x9e3779b1 >> 8); ; at++ {
		if s := &x.slots[at&(len(x.slots)-1)]; s.key == k || s.key == 0 {
			return s
		}
	}
}

// keys returns what a mention is filed under and looked up by, each once. The rest of the array is 0.
func (m *Mention) keys() (keys [keysEach]key) {
	if m.class.isPronoun() {
		if m.class >= firstPerson && m.class <= you {
			keys[0] = key(m.class)
		}
		return keys
	}
	all := [keysEach]key{m.whole, m.last, m.noun, m.acronym}
	if m.class == named {
		all[4] = m.first
	}
	n := 0
	for _, k := range all {
		if k != 0 && !slices.Contains(keys[:n], k) {
			keys[n], n = k, n+1
		}
	}
	return keys
}

func (x *index) add(k key, mention int32) {
	s := x.slot(k)
	x.postings = append(x.postings, posting{mention, s.newest})
	*s = slot{k, int32(len(x.postings) - 1)}
}
