package segment

// Entry is what is known of a spelling. Zero means unknown throughout.
type Entry struct {
	// Tag numbers its most frequent part of speech. Kind is VerbKind or SubjectKind if that is a verb or a pronoun.
	Tag, Kind uint8
	// These are shares, put on a scale of 1 to 7 by Grade: how often it is capitalised inside a sentence,
	// opens a sentence, closes a clause, and has a full stop after it.
	Capital, Opener, Closer, Dotted uint8
	// Expands says that the model has an expansion for it.
	Expands bool
	// Whole says that it is a word, which the treebank hardly ever cuts and which is no abbreviation.
	Whole bool
}

// Grade puts a share on the scale of an Entry. Grades 2 to 7 start at 1, 4, 12, 30, 60 and 85 per cent.
func Grade(part, whole int) uint8 {
	const enough = 3
	if whole < enough {
		return 0
	}
	share, grade := (100*part+5)/(whole+1), uint8(1)
	for _, step := range []int{1, 4, 12, 30, 60, 85} {
		grade += uint8(flag(share >= step))
	}
	return grade
}

// isCommon reports that the word is seldom part of a name, so a capital on it suggests that a sentence starts.
func (e Entry) isCommon() bool { return e.Capital > 0 && e.Capital <= 3 }

// isOpener reports a word such as "The" or "We", before which a sentence nearly always ends if it has a capital.
func (e Entry) isOpener() bool {
	return e.isCommon() && e.Tag != 0 && (e.Opener >= 3 || e.Kind == SubjectKind)
}

// Lexicon is a hash table of packed entries, each under a check of its spelling. Its length is a power of two.
type Lexicon []uint64

const (
	entryBits = 24
	// probes bounds a search. A rare word that finds no place within it is left out.
	probes = 4
)

func (e Entry) pack() uint64 {
	return uint64(e.Tag) | uint64(e.Kind)<<8 | uint64(e.Capital)<<10 | uint64(e.Opener)<<13 |
		uint64(e.Closer)<<16 | uint64(e.Dotted)<<19 | flag(e.Expands)<<22 | flag(e.Whole)<<23
}

func unpack(bits uint64) Entry {
	return Entry{
		Tag: uint8(bits), Kind: uint8(bits >> 8 & 3), Capital: uint8(bits >> 10 & 7), Opener: uint8(bits >> 13 & 7),
		Closer: uint8(bits >> 16 & 7), Dotted: uint8(bits >> 19 & 7), Expands: bits>>22&1 != 0, Whole: bits>>23&1 != 0,
	}
}

// place returns the slot that holds a spelling or is free for it, or -1, and the spelling's check.
func (l Lexicon) place(spelling uint64) (int, uint64) {
	home, check := Slot(0, spelling, ShiftFor(len(l))), Slot(1, spelling, entryBits)
	for probe := range uint64(probes) {
		if i := int(home ^ probe); l[i] == 0 || l[i]>>entryBits == check {
			return i, check
		}
	}
	return -1, check
}

func (l Lexicon) find(spelling uint64) Entry {
	if i, _ := l.place(spelling); i >= 0 {
		return unpack(l[i])
	}
	return Entry{}
}

// Add stores an entry if there is room, so the most frequent words should come first.
func (l Lexicon) Add(spelling uint64, e Entry) {
	if i, check := l.place(spelling); i >= 0 {
		l[i] = check<<entryBits | e.pack()
	}
}
