package segment

// cut is a decision between two cells.
type cut uint8

const (
	noCut    cut = iota
	tokenCut     // between tokens
	wordCut      // between the words of a multi-word token
)

// word is a word of the paragraph, with what the sentence classifier wants to know of it.
type word struct {
	// The word is cells[first:end].
	first, end int
	// continues marks the later words of a multi-word token.
	continues bool
	// spelling ignores case, and form does not.
	spelling, form uint64
	// shape includes whether white space comes before the word.
	shape  uint64
	ending uint64
	entry  entry
	class  class
	// lean and score speak for a sentence boundary before the word: the first from the layout, the second from the gate.
	lean, score int32
	starts      bool
}

// maxEnding is the longest word, in cells, that can be split off the end of a run of letters, as "not" from "cannot".
const maxEnding = 12

// remainder describes the cells from one place to the next white space.
type remainder struct {
	spelling uint64
	shape    shape
	signs    uint64
	// run is the spelling of the first run of letters or digits, or of the first sign, and runEnd is where that ends.
	run    uint64
	runEnd int
}

// tokeniser cuts a paragraph into words. White space always cuts. Classifiers decide beside signs and digits,
// and before an ending that the treebank has split off.
type tokeniser struct {
	model    *Model
	cells    []cell
	words    []word
	rests    []remainder
	features []uint64
	// careful is 1 if the last word after a terminal sign, or the paragraph's first, had a capital, and 2 before any.
	careful uint64
	// teach, in training, sees each decision's features and returns the right answer.
	teach func(at int, inRun bool, features []uint64) cut
}

// tokenise fills words from cells, with a margin on each side. If spaced is set, only white space cuts.
func (t *tokeniser) tokenise(spaced bool) {
	t.words = append(t.words[:0], make([]word, margin)...)
	t.careful = 2
	for first := margin; t.cells[first].class != edge; {
		end, plain := first+1, t.cells[first].class.isLetter()
		for ; t.cells[end].class > space; end++ {
			plain = plain && t.cells[end].class == lower
		}
		if spaced || end-first == 1 || plain && !t.hasEnding(first, end) {
			t.addWord(first, end, false)
		} else {
			t.cutChunk(first, end)
		}
		first = end + int(flag(t.cells[end].class == space))
	}
	t.words = append(t.words, make([]word, margin)...)
}

func (t *tokeniser) hasEnding(first, end int) bool {
	var run uint64
	for i := end - 1; i > first && i >= end-maxEnding; i-- {
		if run = extend(run, t.cells[i].char); t.model.endings.has(run) {
			return true
		}
	}
	return false
}

func (t *tokeniser) addWord(first, end int, continues bool) {
	cells := t.cells[first:end]
	var hash uint64
	var outline shape
	for i := range cells {
		hash, outline = extend(hash, cells[i].char), outline.with(&cells[i])
	}
	before := &t.words[len(t.words)-1]
	if before.class == edge || before.class == terminal && cells[0].class.isLetter() {
		t.careful = flag(cells[0].class != lower)
	}
	t.words = append(t.words, word{
		first: first, end: end, continues: continues, class: cells[0].class,
		spelling: hash, form: hash + uint64(outline),
		shape:  uint64(outline)<<2 | flag(len(cells) == 1)<<1 | flag(t.cells[first-1].class <= space),
		ending: spelling(cells[max(0, len(cells)-3):]),
		entry:  t.model.lexicon.find(hash),
		lean:   fullLean * int32(flag(t.cells[before.first].char == fullStop)),
	})
}

func sameRun(a, b *cell) bool {
	return a.class.isLetter() && b.class.isLetter() || a.class == digit && b.class == digit
}

func signBit(c *cell) uint64 {
	switch c.char {
	case '@':
		return 1
	case '/', '\\':
		return 2
	case '_', '=':
		return 4
	}
	return 0
}

// describeRests reads a chunk backwards once, so that no decision has to look ahead by more than a step.
func (t *tokeniser) describeRests(first, end int) []remainder {
	t.rests = append(t.rests[:0], make([]remainder, end-first+1)...)
	rest := remainder{runEnd: end}
	t.rests[end-first] = rest
	for i := end - 1; i >= first; i-- {
		c := &t.cells[i]
		if !sameRun(c, &t.cells[i+1]) {
			rest.run, rest.runEnd = 0, i+1
		}
		rest.spelling, rest.run = extend(rest.spelling, c.char), extend(rest.run, c.char)
		rest.shape, rest.signs = rest.shape.with(c), rest.signs|signBit(c)
		t.rests[i-first] = rest
	}
	return t.rests
}

// prefix describes the cells from the last cut to the place in question.
type prefix struct {
	first    int
	spelling uint64
	shape    shape
	signs    uint64
	// run is the spelling of the last run or sign, and earlier holds those of the two before it.
	run      uint64
	runFirst int
	earlier  [2]uint64
}

func (p *prefix) endRun(at int) { p.run, p.runFirst, p.earlier = 0, at, [2]uint64{p.run, p.earlier[0]} }

// cutChunk cuts the cells between two spaces from left to right.
func (t *tokeniser) cutChunk(first, end int) {
	rests := t.describeRests(first, end)
	left, continues := prefix{first: first, runFirst: first}, false
	next, address := t.wordAfter(end), extent{}
	if rests[0].signs != 0 {
		address = findAddress(t.cells, first, end)
	}
	for i := first + 1; i < end; i++ {
		before, after, rest := &t.cells[i-1], &t.cells[i], &rests[i-first]
		left.spelling, left.run = extend(left.spelling, before.char), extend(left.run, before.char)
		left.shape, left.signs = left.shape.with(before), left.signs|signBit(before)
		inRun := sameRun(before, after)
		if i > address.first && i < address.end && !before.wraps || inRun && (after.class == digit || rest.runEnd-i > maxEnding || !t.model.endings.has(rest.run)) {
			if !inRun {
				left.endRun(i)
			}
			continue
		}
		if inRun {
			t.runFeatures(i, &left, rest, &rests[rest.runEnd-first], &next)
		} else {
			t.signFeatures(i, &left, rest, &rests[rest.runEnd-first], &next)
		}
		decision := tokenCut
		if !mustCut(before, after) {
			decision = t.decide(i, inRun)
		}
		if decision != noCut {
			t.addWord(left.first, i, continues)
			left.first, left.spelling, left.shape, left.signs = i, 0, 0, 0
			continues = decision == wordCut
		}
		if !inRun {
			left.endRun(i)
		}
	}
	t.addWord(left.first, end, continues)
}

// mustCut covers what a treebank in another script cannot teach.
func mustCut(before, after *cell) bool {
	return before.wraps || before.char == fullStop || after.char == fullStop ||
		before.class == ideograph && after.class.isSign() || before.class.isSign() && after.class == ideograph
}

func (t *tokeniser) decide(at int, inRun bool) cut {
	if t.teach != nil {
		return t.teach(at, inRun, t.features)
	}
	classifier := &t.model.atSign
	if inRun {
		classifier = &t.model.inRun
	}
	switch {
	case classifier.score(t.features) <= 0:
		return noCut
	case t.model.multiword.score(t.features) > 0:
		return wordCut
	}
	return tokenCut
}

// following is the start of the next chunk.
type following struct{ class, spelling uint64 }

func (t *tokeniser) wordAfter(end int) following {
	const longest = 24
	first, last := end+1, end+2
	for last < first+longest && sameRun(&t.cells[last-1], &t.cells[last]) {
		last++
	}
	return following{uint64(t.cells[first].class), spelling(t.cells[first:last])}
}

func (t *tokeniser) runFeatures(i int, left *prefix, rest, beyond *remainder, next *following) {
	c := t.cells[i-4 : i+1]
	ending, last := rest.run, uint64(c[3].char)
	stem := t.model.lexicon.find(left.run)
	whole := t.model.lexicon.find(spelling(t.cells[left.runFirst:rest.runEnd]))
	t.features = append(t.features[:0],
		ending,
		mix(ending, last),
		mix3(ending, last, uint64(c[2].char)),
		mix4(ending, last, uint64(c[2].char), uint64(c[1].char)),
		mix(ending, left.run),
		mix3(ending, left.run, beyond.run),
		mix3(ending, left.run, next.spelling),
		mix3(ending, left.run, uint64(t.model.lexicon.find(next.spelling).tag)),
		mix3(ending, left.run, uint64(t.words[len(t.words)-1].entry.tag)),
		mix(ending, beyond.spelling),
		mix3(ending, beyond.run, uint64(beyond.shape)&0xff),
		mix3(ending, uint64(t.cells[rest.runEnd].char), uint64(t.cells[rest.runEnd+1].char)),
		mix3(ending, uint64(left.shape), uint64(c[4].class)),
		mix3(ending, uint64(stem.tag), uint64(whole.tag)),
		mix3(flag(stem.tag > 0), flag(whole.tag > 0), uint64(min(i-left.runFirst, 6))),
		mix(ending, next.spelling),
		mix(ending, t.careful),
		mix3(ending, left.run, t.careful),
		mix(left.signs, rest.signs),
	)
}

func (t *tokeniser) signFeatures(i int, left *prefix, rest, beyond *remainder, next *following) {
	c := t.cells[i-3 : i+3]
	l1, l2, l3 := uint64(c[2].char), uint64(c[1].char), uint64(c[0].char)
	r1, r2, r3 := uint64(c[3].char), uint64(c[4].char), uint64(c[5].char)
	kinds := uint64(c[2].class)<<8 | uint64(c[3].class)
	wide := kinds | uint64(c[1].class)<<16 | uint64(c[4].class)<<24
	pair := uint64(shape(0).with(&c[2]))<<8 | uint64(shape(0).with(&c[3]))
	leftShape, restShape := uint64(left.shape), uint64(rest.shape)
	leftSize, rightSize := uint64(min(i-left.runFirst, 6)), uint64(min(rest.runEnd-i, 6))
	known, previous := t.model.lexicon.find(left.run), &t.words[len(t.words)-1]
	// What follows the chunk matters only near its end.
	after := mix(pair, restShape)
	t.features = append(t.features[:0],
		kinds,
		mix(kinds, flag(l1 == r1)),
		wide,
		wide|uint64(c[0].class)<<32|uint64(c[5].class)<<40,
		pair,
		mix(pair, wide),
		mix(l1, r1),
		mix3(l2, l1, pair),
		mix3(pair, r1, r2),
		mix4(l3, l2, l1, pair),
		mix4(pair, r1, r2, r3),
		mix4(l2, l1, r1, r2),
		mix(left.spelling, pair),
		mix(left.spelling, rest.run),
		mix(left.spelling, rest.spelling),
		mix3(left.spelling, rest.run, beyond.run),
		mix3(left.spelling, pair, wide),
		mix(left.run, pair),
		mix(pair, rest.run),
		mix(pair, beyond.run),
		mix(pair, rest.spelling),
		mix3(left.earlier[0], left.run, pair),
		mix3(left.earlier[1], left.earlier[0], pair),
		mix(leftShape, pair),
		mix3(leftShape, wide, pair),
		mix3(leftShape, pair, flag(t.cells[left.first-1].class <= space)),
		mix(leftShape, restShape),
		after,
		mix4(pair, leftSize, rightSize, uint64(min(beyond.runEnd-rest.runEnd, 6))),
		mix3(pair, left.signs, rest.signs),
		mix3(kinds, left.signs, rest.signs),
		mix(kinds, uint64(min(i-left.first, 24)/3)),
		mix3(after, leftShape, next.class),
		mix4(after, leftSize, leftShape, next.class),
		mix3(after, left.spelling, next.class),
		mix(after, next.spelling),
		mix4(after, next.class, uint64(t.model.lexicon.find(next.spelling).opener), uint64(known.dotted)),
		mix3(pair, uint64(known.dotted), flag(beyond.spelling == 0)),
		mix3(pair, uint64(known.tag), wide),
		mix3(pair, uint64(t.model.lexicon.find(extend(left.spelling, c[3].char)).tag), flag(beyond.spelling == 0)),
		mix4(pair, flag(known.closer > 0), flag(t.model.lexicon.find(spelling(t.cells[i:min(rest.runEnd, i+24)])).closer > 0), leftSize),
		mix(flag(l1 == r1), flag(c[2].class.isSign() && c[3].class.isSign())),
		mix3(after, leftSize, uint64(c[2].class)),
		mix4(after, leftSize, uint64(previous.class), t.model.lexicon.find(next.spelling).habit(class(next.class))),
		mix3(after, next.class, t.careful),
		mix4(after, next.class, t.careful, mix(leftShape, leftSize)),
		mix(after, previous.spelling),
		mix3(after, previous.shape, leftShape),
	)
}
