package segment

// The full classifier is not asked where the gate's score is below gateBar, or after a full stop where it is above sureBar.
const gateBar, sureBar = -5 * Unit, 5 * Unit

// splitter marks the words that start a sentence, from left to right.
// A small classifier, the gate, sees every gap between tokens; a large one decides the few that it lets through.
type splitter struct {
	model    *Model
	features []uint64
	ahead    []outlook
	// sums is scratch memory for transcripts.
	sums []int64
}

// history describes the sentence so far.
type history struct {
	first int
	// kinds is the set of kinds of word that it has had.
	kinds uint8
	// quotes and brackets count those that are open in the paragraph.
	quotes, brackets int
	// ended counts the paragraph's sentences that ended in a terminal sign, and capitals those that began with a capital.
	sentences, ended, capitals int
}

// outlook describes the words from one place up to the next terminal sign.
type outlook struct {
	kinds uint8
	// end is the place of that sign, or of the paragraph's end. verb is that of the next verb.
	end, verb int
}

func (h *history) add(words []word, i int, cells []cell) {
	w := &words[i]
	if w.starts {
		h.sentences++
		h.ended += int(flag(words[i-1].class == terminal))
		h.capitals += int(flag(w.class == upper))
		h.first, h.kinds = i, 0
	}
	h.kinds |= w.kind()
	switch {
	case w.class == opening:
		h.brackets = min(h.brackets+1, 2)
	case w.class == closing:
		h.brackets = max(h.brackets-1, 0)
	case w.class == quote && cells[w.first].char == '"':
		h.quotes ^= 1
	}
}

// The kinds of word that tell whether a stretch could be a sentence.
const (
	VerbKind = 1 << iota
	SubjectKind
	lowerKind
	pauseKind
)

func (w *word) kind() uint8 {
	return w.entry.Kind | uint8(flag(w.class == lower)*lowerKind|flag(w.class == pause)*pauseKind)
}

// lookAhead fills the outlooks and the scores from the gate.
func (s *splitter) lookAhead(words []word) {
	s.ahead = append(s.ahead[:0], make([]outlook, len(words))...)
	var view outlook
	for i := len(words) - 1; i >= margin; i-- {
		if w := &words[i]; w.class == edge || w.class == terminal {
			view = outlook{end: i, verb: i + 100}
		} else if view.kinds |= w.kind(); w.entry.Kind&VerbKind != 0 {
			view.verb = i
		}
		s.ahead[i] = view
		if w := &words[i]; i > margin && w.class != edge && !w.continues {
			w.score = s.model.Weights[Gate].score(s.gateFeatures(words, i))
		}
	}
}

// split sets starts on words, which has a margin on each side.
func (s *splitter) split(words []word, cells []cell) {
	s.lookAhead(words)
	var past history
	ruled := 0
	for i := margin; i < len(words)-margin; i++ {
		w := &words[i]
		w.starts = i == margin || !w.continues && (w.score > gateBar || w.lean > 0 || w.marks&startHere != 0) && s.starts(words, i, cells, &past)
		past.add(words, i, cells)
		if w.class == terminal && i > ruled && !s.model.firstFormat {
			ruled = s.ruleOnEnding(words, i, cells, &past)
		}
	}
}

// starts decides a gap that has passed the gate. A line that clearly ends early overrides a rule against a boundary.
func (s *splitter) starts(words []word, i int, cells []cell, past *history) bool {
	w := &words[i]
	switch {
	case w.marks&noStartHere != 0 && w.lean < fullLean:
		return false
	case w.marks&startHere != 0:
		return true
	case !mayStart(words, i, cells, past):
		return false
	case s.model.Rules&Capitals != 0 && w.lean == 0 && words[i-1].class == pause && goesOn(words, i, cells, past):
		return false
	case w.score > sureBar && !s.model.firstFormat && past.brackets == 0 && words[i-1].isDot(cells):
		return true
	}
	return s.model.Weights[Boundary].score(s.boundaryFeatures(words, i, past))+s.model.Bias+w.lean > 0
}

// mayStart keeps commas, brackets and quotes with their sentence, however they are spaced.
func mayStart(words []word, i int, cells []cell, past *history) bool {
	before, after := &words[i-1], &words[i]
	switch {
	case after.lean == 0 && after.class != ideograph && isBuried(cells, after.first):
		return false
	case after.end-after.first == 1 && (after.class == pause || after.class == closing):
		return false
	case after.class == quote && cells[after.end].class <= space:
		return cells[after.end].class != edge && (past.quotes == 0 || cells[after.first].char != '"')
	}
	return before.class != opening || before.end-before.first > 1
}

// isBuried reports whether a place lies in a long string without spaces, which is data and not prose.
func isBuried(cells []cell, at int) bool {
	const longest = 100
	first, end := at, at
	for end-first < longest && cells[first-1].class > space {
		first--
	}
	for first < at && end-first < longest && cells[end].class > space {
		end++
	}
	return end-first == longest
}

func (w *word) tag() uint64 { return uint64(w.entry.Tag)<<8 | uint64(w.class) }

// habit tells how the word is written elsewhere, against how it is written here.
func (w *word) habit() uint64 { return w.entry.habit(w.class) }

func (e Entry) habit(here class) uint64 {
	return uint64(e.Capital)<<16 | uint64(e.Opener)<<8 | uint64(here)
}

func (s *splitter) gateFeatures(words []word, i int) []uint64 {
	l2, l1, r1, r2 := &words[i-2], &words[i-1], &words[i], &words[i+1]
	s.features = append(s.features[:0],
		l1.spelling, r1.form, r1.habit(),
		mix(l1.shape, r1.shape), mix(l2.shape, l1.shape),
		mix(l1.tag(), r1.tag()), mix(r1.tag(), r2.tag()), mix(l2.tag(), l1.tag()),
	)
	return s.features
}

// size puts a count on a scale that is fine near 0.
func size(n int) uint64 {
	const steps = "\x00\x01\x02\x03\x04\x05\x05\x06\x06\x06\x07\x07\x07\x07\x07\x07\x08"
	return uint64(steps[min(n, len(steps)-1)])
}

func (s *splitter) boundaryFeatures(words []word, i int, past *history) []uint64 {
	l3, l2, l1 := &words[i-3], &words[i-2], &words[i-1]
	r1, r2, r3 := &words[i], &words[i+1], &words[i+2]
	first, view := &words[past.first], &s.ahead[i]
	stop := &words[view.end]
	length, remaining := size(i-past.first), size(view.end-i)
	// gap is the coarsest view of the place, under which the wider features are kept apart.
	gap := uint64(l1.class)<<16 | uint64(r1.class)<<8 | r1.shape&1
	if l1.class.isSign() {
		gap = mix(gap, l1.spelling)
	}
	before, after := uint64(past.kinds), mix(uint64(view.kinds), uint64(stop.class))
	s.features = append(s.features[:0],
		gap,
		l1.form, r1.form, l1.spelling, r1.spelling,
		mix(gap, l1.spelling), mix(gap, r1.spelling), mix(gap, l2.spelling), mix(gap, r2.spelling),
		mix(gap, l3.spelling), mix(gap, r3.spelling),
		mix(l1.spelling, r1.form), mix(l2.spelling, l1.spelling), mix(r1.form, r2.spelling),
		mix(gap, l1.ending), mix(gap, r1.ending),
		mix(l1.shape, r1.shape), mix3(l2.shape, l1.shape, r1.shape), mix3(l1.shape, r1.shape, r2.shape),
		mix4(l2.shape, l1.shape, r1.shape, r2.shape), mix3(l3.shape, l2.shape, l1.shape), mix3(r1.shape, r2.shape, r3.shape),
		l1.tag(), r1.tag(), mix(gap, l2.tag()), mix(gap, r2.tag()), mix(gap, r3.tag()),
		mix(l1.tag(), r1.tag()), mix(l2.tag(), l1.tag()), mix(r1.tag(), r2.tag()),
		mix3(l2.tag(), l1.tag(), r1.tag()), mix3(l1.tag(), r1.tag(), r2.tag()),
		mix3(l3.tag(), l2.tag(), l1.tag()), mix3(r1.tag(), r2.tag(), r3.tag()),
		mix(l1.spelling, r1.tag()), mix(l1.tag(), r1.spelling), mix(r1.spelling, r2.tag()), mix(l2.tag(), l1.spelling),
		mix(gap, r1.habit()), mix(gap, l1.habit()), mix(r1.habit(), r2.habit()), mix(l1.habit(), r1.habit()),
		mix3(r1.habit(), uint64(r2.class), uint64(l1.class)),
		mix3(gap, uint64(l1.entry.Dotted), uint64(l2.entry.Dotted)),
		mix(uint64(l1.entry.Closer), r1.habit()), mix(gap, uint64(l1.entry.Closer)),
		mix(gap, length), mix(gap, remaining), mix3(gap, before, length), mix3(gap, after, remaining), mix3(gap, before, after),
		mix3(r1.shape, remaining, stop.shape), mix3(r1.habit(), remaining, uint64(stop.class)),
		mix3(before, r1.tag(), size(view.verb-i)), mix(before, l1.tag()), mix(after, r1.tag()),
		mix(gap, first.spelling), mix3(gap, first.spelling, length), mix3(gap, first.tag(), length),
		mix3(first.spelling, words[past.first+1].spelling, gap),
		mix3(gap, words[past.first-1].spelling, length),
		mix4(l1.shape, r1.shape, uint64(past.quotes), uint64(past.brackets)), mix(gap, uint64(past.brackets)),
		mix4(gap, uint64(min(past.sentences, 3)), flag(past.ended+1 == past.sentences), flag(past.capitals == past.sentences)),
		mix(gap, stop.spelling), mix(r1.spelling, stop.spelling), mix(gap, words[view.end-1].spelling),
		mix(l1.tag(), length), mix(l1.spelling, length), mix3(first.tag(), l1.tag(), length),
		mix3(r1.tag(), remaining, stop.shape), mix(r1.spelling, remaining),
		mix3(r1.tag(), r2.spelling, uint64(l1.class)), mix(r2.tag(), r3.spelling), mix3(l2.spelling, l1.spelling, r1.tag()),
		mix3(l1.habit(), r1.habit(), uint64(l2.class)), mix(uint64(l1.entry.Closer), r1.tag()), mix(l1.tag(), r1.habit()),
	)
	if !s.model.firstFormat && !s.model.secondFormat {
		// Signatures and greetings have no punctuation to go by, but they are runs of names, which often repeat.
		namesBefore, namesAfter := capitalsFrom(words, i-1, -1), capitalsFrom(words, i, 1)
		repeats := flag(l1.spelling == r1.spelling)<<2 | flag(l2.spelling == r1.spelling)<<1 | flag(first.spelling == r1.spelling)
		beyond, behind := &words[i+namesAfter], &words[i-1-namesBefore]
		names := uint64(namesBefore<<8 | namesAfter)
		s.features = append(s.features,
			mix(gap, names), mix(gap, repeats), mix3(gap, names, flag(i-past.first == namesBefore)),
			mix3(gap, uint64(namesAfter), beyond.shape), mix3(gap, uint64(namesAfter), beyond.tag()),
			mix3(gap, uint64(namesBefore), behind.tag()), mix3(gap, uint64(namesBefore), behind.spelling),
			mix3(gap, flag(view.verb < view.end), flag(past.kinds&VerbKind != 0)),
		)
	}
	return s.features
}

// capitalsFrom counts the words in a row that start with a capital, up to a few, going one way from words[i].
func capitalsFrom(words []word, i, step int) (count int) {
	for count < margin && words[i+count*step].class == upper {
		count++
	}
	return count
}
