package columns

import (
	"hash/maphash"
	"math/rand/v2"
	"unsafe"
)

// dictionary numbers strings in the order in which they first come. Every word takes eight look-ups, which in a map
// would be most of the cost of encoding. Here a short string is its own key, so finding it touches one slot and nothing else.
type dictionary struct {
	// slots are a power of two in number, and at most half full.
	slots []slot
	// recent serves findTag. It is made on first use.
	recent *[1 << recentBits]recentTag
}

// slot is empty while its key is 0.
type slot struct {
	key    uint64
	number int32
}

// hashed marks the key of a long string, which another may share.
const hashed = 1 << 63

// The hashes differ from run to run, so no input can be made to collide.
var seed, multiplier = maphash.MakeSeed(), rand.Uint64() | 1

// keyOf packs a string of up to seven bytes with its length, in loads that may overlap.
func keyOf(s string) uint64 {
	n := uint(len(s))
	four := func(s string) uint64 {
		return uint64(uint32(s[0]) | uint32(s[1])<<8 | uint32(s[2])<<16 | uint32(s[3])<<24)
	}
	length := uint64(n+1) << 56
	switch {
	case n == 0:
		return length
	case n < 4:
		return length | uint64(s[0]) | uint64(s[n/2])<<8 | uint64(s[n-1])<<16
	case n < 8:
		return length | four(s) | four(s[n-4:])<<(8*(n-4)&63)
	}
	return hashed | maphash.String(seed, s)
}

func (d *dictionary) home(key uint64) int {
	return int((key ^ key>>32) * multiplier >> 32)
}

// find returns the index of a string in known, to which it appends a new one.
func (d *dictionary) find(s string, known *[]string) int32 {
	if 2*len(*known) >= len(d.slots) {
		d.grow()
	}
	key := keyOf(s)
	for at := d.home(key); ; at++ {
		switch found := &d.slots[at&(len(d.slots)-1)]; {
		case found.key == key && (key&hashed == 0 || (*known)[found.number] == s):
			return found.number
		case found.key == 0:
			*found = slot{key, int32(len(*known))}
			*known = append(*known, s)
			return found.number
		}
	}
}

const recentBits = 9

type recentTag struct {
	tag string
	// after is the tag's number plus 1, so that it is 0 in an empty entry.
	after int32
}

// findTag is find for strings that mostly come from a model's tables. It knows those by their address, without reading them.
func (d *dictionary) findTag(s string, known *[]string) int32 {
	if d.recent == nil {
		d.recent = new([1 << recentBits]recentTag)
	}
	address := unsafe.StringData(s)
	entry := &d.recent[uint64(uintptr(unsafe.Pointer(address)))*0x9e3779b97f4a7c15>>(64-recentBits)]
	if unsafe.StringData(entry.tag) != address || len(entry.tag) != len(s) || entry.after == 0 {
		*entry = recentTag{s, d.find(s, known) + 1}
	}
	return entry.after - 1
}

func (d *dictionary) grow() {
	old := d.slots
	d.slots = make([]slot, max(4*len(old), 64))
	for _, moved := range old {
		for at := d.home(moved.key); moved.key != 0; at++ {
			if free := &d.slots[at&(len(d.slots)-1)]; free.key == 0 {
				*free, moved = moved, slot{}
			}
		}
	}
}
