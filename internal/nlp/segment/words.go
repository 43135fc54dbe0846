package segment

// Cut is a decision between two characters.
type Cut uint8

// The decisions.
const (
	NoCut    Cut = iota
	TokenCut     // between tokens
	WordCut      // between the words of a multi-word token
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
	entry  Entry
	class  class
	// lean and score speak for a sentence boundary before the word: the first from the layout, the second from the gate.
	lean, score int32
	starts      bool
	// marks are those of its first cell. broken says that it runs over the end of a line.
	marks  marks
	broken bool
	// guessed marks the words of a transcript.
	guessed bool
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
	listed   roleFilter
	text     string
	markers  []marker
	cells    []cell
	words    []word
	rests    []remainder
	features []uint64
	// careful is 1 if the last word after a terminal sign, or the paragraph's first, had a capital, and 2 before any.
	careful uint64
	// overrules lets isQuotedLast correct the classifier. Training goes without, and sees the classifier as it is.
	overrules bool
	// teach, in training, sees each decision's features and returns the right answer.
	teach func(Question) Cut
}

// read fills cells from the paragraph text[from.byte:], and returns the position of its end.
func (t *tokeniser) read(text string, from position) (end position) {
	t.text = text
	t.cells, end = appendCells(t.cells[:0], text, from)
	return end
}

// tokenise fills words from cells, with a margin on each side. If spaced is set, only white space cuts.
func (t *tokeniser) tokenise(spaced bool) {
	t.words = append(t.words[:0], make([]word, margin)...)
	t.careful = 2
	if !spaced && !t.model.firstFormat {
		t.mend()
		if t.follows(Lists) {
			t.markLists()
		}
	}
	for first := margin; t.cells[first].class != edge; {
		if !spaced && !t.model.firstFormat {
			if end := t.addKnownWord(first); end > first {
				first = end + int(flag(t.cells[end].class == space))
				continue
			}
		}
		end, plain := first+1, t.cells[first].class.isLetter()
		for ; t.cells[end].class > space; end++ {
			plain = plain && t.cells[end].class == lower
		}
		if spaced || end-first == 1 || plain && !t.hasEnding(first, end) && t.roleOf(first, end)&Contracted == 0 {
			t.addWord(first, end, false)
		} else {
			t.cutChunk(first, end)
		}
		first = end + int(flag(t.cells[end].class == space))
	}
	t.words = append(t.words, make([]word, margin)...)
}

// addKnownWord is the quick way through most chunks: a known word, alone or with a comma or full stop.
// It returns the end of the chunk, or 0 if that is anything else.
func (t *tokeniser) addKnownWord(first int) int {
	cells := t.cells
	if !cells[first].class.isLetter() || cells[first].marks&inMarker != 0 {
		return 0
	}
	hash, letters, all := extend(0, cells[first].char), first+1, cells[first].marks
	for ; cells[letters].class == lower; letters++ {
		hash, all = extend(hash, cells[letters].char), all|cells[letters].marks
	}
	sign := cells[letters].char
	end := letters + int(flag(sign == ',' || sign == '.' && letters > first+1))
	if cells[end].class > space || all&mended != 0 {
		return 0
	}
	entry := t.model.Lexicon.find(hash)
	if !entry.Whole || sign == '.' && t.roleOf(first, end) != 0 {
		return 0
	}
	outline := shape(cells[first].class)
	if outline == shape(upper) && letters > first+1 {
		outline = outline<<8 | shape(lower)
	}
	t.appendWord(first, letters, hash, outline).entry = entry
	if end > letters {
		t.addWord(letters, end, false)
	}
	return end
}

func (t *tokeniser) hasEnding(first, end int) bool {
	var run uint64
	for i := end - 1; i > first && i >= end-maxEnding; i-- {
		if run = extend(run, t.cells[i].char); t.model.Endings.has(run) {
			return true
		}
	}
	return false
}

func (t *tokeniser) addWord(first, end int, continues bool) {
	cells := t.cells[first:end]
	var hash uint64
	var outline shape
	broken := false
	for i := range cells {
		hash, outline = extend(hash, cells[i].char), outline.with(&cells[i])
		broken = broken || cells[i].marks&mended != 0 || cells[i].wraps && i+1 < len(cells)
	}
	w := t.appendWord(first, end, hash, outline)
	w.continues, w.broken, w.entry = continues, broken, t.model.Lexicon.find(hash)
}

// appendWord adds a word whose spelling and shape are known.
func (t *tokeniser) appendWord(first, end int, hash uint64, outline shape) *word {
	cells := t.cells[first:end]
	before := &t.words[len(t.words)-1]
	if before.class == edge || before.class == terminal && cells[0].class.isLetter() {
		t.careful = flag(cells[0].class != lower)
	}
	lean := fullLean * int32(flag(t.cells[before.first].char == fullStop))
	t.words = append(t.words, word{})
	w := &t.words[len(t.words)-1] // filled in place, since a copy of so large a value is slow
	w.first, w.end, w.class, w.marks, w.lean = first, end, cells[0].class, cells[0].marks, lean
	w.spelling, w.form, w.ending = hash, hash+uint64(outline), spelling(cells[max(0, len(cells)-3):])
	w.shape = uint64(outline)<<2 | flag(len(cells) == 1)<<1 | flag(t.cells[first-1].class <= space)
	return w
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
	address := findAddress(t.cells, first, end)
	if address.end == 0 && t.cells[first].marks&inMarker == 0 && t.model.followsFully(Numbers) {
		t.markFigures(first, end)
	}
	rests, next := t.describeRests(first, end), t.wordAfter(end)
	left, continues := prefix{first: first, runFirst: first}, false
	if !t.model.firstFormat && address.end == 0 {
		t.markChunk(first, end)
	}
	for i := first + 1; i < end; i++ {
		before, after, rest := &t.cells[i-1], &t.cells[i], &rests[i-first]
		left.spelling, left.run = extend(left.spelling, before.char), extend(left.run, before.char)
		left.shape, left.signs = left.shape.with(before), left.signs|signBit(before)
		inRun := sameRun(before, after)
		clitic := after.marks&cliticHere != 0
		if i > address.first && i < address.end && !before.wraps || inRun && !clitic && (after.class == digit || rest.runEnd-i > maxEnding || !t.model.Endings.has(rest.run)) {
			if !inRun {
				left.endRun(i)
			}
			continue
		}
		decision := TokenCut
		switch beyond := &rests[rest.runEnd-first]; {
		case clitic:
			decision = WordCut
		case t.mustCut(i):
		case after.marks&noCutHere != 0 || before.marks&mended != 0 || inRun && t.isQuotedLast(left.runFirst, rest.runEnd):
			decision = NoCut
		case inRun:
			t.runFeatures(i, &left, rest, beyond, &next)
			decision = t.decide(i, InRun)
		default:
			t.signFeatures(i, &left, rest, beyond, &next)
			decision = t.decide(i, AtSign)
		}
		if decision != NoCut {
			t.addWord(left.first, i, continues)
			left.first, left.spelling, left.shape, left.signs = i, 0, 0, 0
			continues = decision == WordCut
		}
		if !inRun {
			left.endRun(i)
		}
	}
	t.addWord(left.first, end, continues)
}

// isQuotedLast reports whether cells[first:end] are a known word before a sign and a closing mark, as in `won,"`.
// The classifier would take that mark for the apostrophe of "won't".
func (t *tokeniser) isQuotedLast(first, end int) bool {
	cells := t.cells
	return t.overrules && (cells[end].class == pause || cells[end].class == terminal) && cells[end+1].class == quote &&
		!cells[end+2].class.isLetter() && t.model.Lexicon.find(spelling(cells[first:end])).Whole
}

// mustCut covers what rules have marked, line breaks outside words, and what a treebank in another script cannot teach.
func (t *tokeniser) mustCut(i int) bool {
	before, after := &t.cells[i-1], &t.cells[i]
	if before.wraps && (t.model.firstFormat || !after.class.isLetter() || !t.cells[i-2].class.isLetter()) {
		return true
	}
	return after.marks&cutHere != 0 || before.char == fullStop || after.char == fullStop ||
		before.class == ideograph && after.class.isSign() || before.class.isSign() && after.class == ideograph
}

func (t *tokeniser) decide(at int, classifier Classifier) Cut {
	if t.teach != nil {
		return t.teach(Question{classifier, t.features, t.cells[at].at.byte})
	}
	switch {
	case t.model.Weights[classifier].score(t.features) <= 0:
		return NoCut
	case t.model.Weights[Multiword].score(t.features) > 0:
		return WordCut
	}
	return TokenCut
}
