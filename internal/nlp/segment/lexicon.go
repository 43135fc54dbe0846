package segment

// entry is what is known of a spelling. Zero means unknown throughout.
type entry struct {
	// tag numbers its most frequent part of speech, and kind says whether that is a verb or a likely subject.
	tag, kind uint8
	// These are on a scale of 1 to 7: how often it is capitalised inside a sentence, opens a sentence,
	// closes one, and has a full stop after it that closes none.
	capital, opener, closer, dotted uint8
	// expands says that the model has an expansion for it.
	expands bool
}

// lexicon is a hash table of packed entries, each under a check of its spelling. Its length is a power of two.
type lexicon []uint64

const (
	entryBits = 24
	// probes bounds a search. A rare word that finds no place within it is left out.
	probes = 4
)

func (e entry) pack() uint64 {
	return uint64(e.tag) | uint64(e.kind)<<8 | uint64(e.capital)<<10 | uint64(e.opener)<<13 |
		uint64(e.closer)<<16 | uint64(e.dotted)<<19 | flag(e.expands)<<22
}

func unpack(bits uint64) entry {
	return entry{
		tag: uint8(bits), kind: uint8(bits >> 8 & 3), capital: uint8(bits >> 10 & 7), opener: uint8(bits >> 13 & 7),
		closer: uint8(bits >> 16 & 7), dotted: uint8(bits >> 19 & 7), expands: bits>>22&1 != 0,
	}
}

// place returns the slot that holds a spelling or is free for it, or -1, and the spelling's check.
func (l lexicon) place(spelling uint64) (int, uint64) {
	home, check := slot(0, spelling, shiftFor(len(l))), slot(1, spelling, entryBits)
	for probe := range uint64(probes) {
		if i := int(home ^ probe); l[i] == 0 || l[i]>>entryBits == check {
			return i, check
		}
	}
	return -1, check
}

func (l lexicon) find(spelling uint64) entry {
	if i, _ := l.place(spelling); i >= 0 {
		return unpack(l[i])
	}
	return entry{}
}

func (l lexicon) add(spelling uint64, e entry) {
	if i, check := l.place(spelling); i >= 0 {
		l[i] = check<<entryBits | e.pack()
	}
}
