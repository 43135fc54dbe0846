package segment

// The rules about what follows a terminal sign: more dots, closing quotes, footnotes, and who said it.

// ruleOnEnding marks the words after the terminal sign words[i], and returns the last of them that closes the sentence.
func (s *splitter) ruleOnEnding(words []word, i int, cells []cell, past *history) int {
	if cells[words[i].end-1].class != terminal { // a word such as ".NET"
		return i
	}
	last, dots := i, int(flag(words[i].isDot(cells)))
	for dots > 0 && words[last+1].isDot(cells) {
		last, dots = last+1, dots+1
	}
	if dots == 2 { // two are a slip, and no ellipsis
		last = i
	}
	signs := last
	for w := &words[last+1]; w.isAttached(cells) && (w.class == quote || w.class == closing) && w.end == w.first+1; w = &words[last+1] {
		last++
	}
	closed := last
	if s.model.Rules&Footnotes != 0 {
		if !s.model.secondFormat {
			last = noteSignEnd(words, last, cells)
		}
		last = notesEnd(words, last, cells)
	}
	for j := i + 1; j <= last; j++ {
		words[j].marks |= noStartHere
	}
	next := &words[last+1]
	if next.class == edge || next.marks&(startHere|noStartHere) != 0 {
		return last
	}
	careful := s.model.Rules&Capitals != 0 && past.startsWithCapital(words)
	exclaims, quoted := cells[words[i].first].char == '!' || cells[words[i].first].char == '?', closed > signs && words[closed].class == quote
	switch {
	case next.isSmallWord(cells) && careful && (last > i || exclaims && isInName(words, i, past)):
		next.marks |= noStartHere
	case quoted && exclaims && last == closed && s.isAttribution(words, last+1, cells):
		next.marks |= noStartHere
	case quoted && next.class == opening && isSource(words, last+1):
		next.marks |= noStartHere
	case dots == 3 && last == signs && next.class == upper && (!next.entry.isCommon() || i == past.first):
		next.marks |= noStartHere
	case (last > closed || dots > 3) && !next.isAttached(cells) && (next.class == upper || next.class == quote || next.class == digit):
		next.marks |= startHere
	}
	return last
}

func (w *word) isDot(cells []cell) bool { return w.end == w.first+1 && cells[w.first].char == '.' }

// isSmallWord reports a word of letters that starts with a small one. An address has no capital wherever it stands.
func (w *word) isSmallWord(cells []cell) bool {
	return w.class == lower && runEnd(cells, w.first) >= w.end
}

// isAttached reports that no white space comes before the word.
func (w *word) isAttached(cells []cell) bool {
	return w.class != edge && cells[w.first-1].class > space
}

func (h *history) startsWithCapital(words []word) bool {
	for i := h.first; i < h.first+3; i++ {
		if !words[i].class.isSign() {
			return words[i].class == upper
		}
	}
	return false
}

func isNoteSign(c *cell) bool {
	return c.char == '*' || c.char == '†' || c.char == '‡' || c.char == '§' || c.char == '¶'
}

// noteSignEnd returns the last word of a footnote mark such as "†", "**" or "(3)" that is attached to words[last].
func noteSignEnd(words []word, last int, cells []cell) int {
	switch w := &words[last+1]; {
	case !w.isAttached(cells):
	case isNoteSign(&cells[w.first]) && isNoteSign(&cells[w.end-1]) && cells[w.end].class <= space:
		return last + 1
	case cells[w.first].char == '(' && words[last+2].class == digit && cells[words[last+2].end].char == ')' && !words[last+4].isAttached(cells):
		return last + 3
	}
	return last
}

// notesEnd returns the last word of the footnote marks that follow words[last]: "12", "14,15", "[8]", "[who?]".
func notesEnd(words []word, last int, cells []cell) int {
	const longestNote = 10
	if w := &words[last+1]; w.class == digit && w.isAttached(cells) && isNoteNumbers(cells, w.first) {
		for words[last+1].isAttached(cells) {
			last++
		}
	}
	for w := &words[last+1]; w.class == opening && cells[w.first].char == '[' && w.marks&startHere == 0; w = &words[last+1] {
		end := last + 1
		for end < last+longestNote && words[end].class != edge && cells[words[end].end-1].char != ']' {
			end++
		}
		// After a space, brackets are more often the start of something, unless they hold a number.
		numbered := cells[w.first+1].class == digit && w.lean == 0 && end <= last+5
		if words[end].class == edge || end == last+longestNote || !w.isAttached(cells) && !numbered {
			break
		}
		last = end
	}
	return last
}

// isInName reports whether the sign words[i] seems to end a title inside a sentence: "We saw Mamma Mia! twice".
func isInName(words []word, i int, past *history) bool {
	before := &words[i-1]
	return words[i].end == words[i].first+1 && before.class == upper && i-1 > past.first &&
		words[i+1].entry.Kind != SubjectKind && past.kinds&(VerbKind|lowerKind) != 0
}

// isAttribution reports whether a speaker's name and a verb of speech start at words[i], and no new quotation follows.
func (s *splitter) isAttribution(words []word, i int, cells []cell) bool {
	const longestName = 4
	if words[i].entry.isOpener() {
		return false
	}
	verb := i
	for verb < i+longestName && words[verb].class == upper {
		verb++
	}
	for tries := 0; verb > i && tries < 2 && words[verb].class == lower; tries, verb = tries+1, verb+1 { // an adverb may come first
		if w := &words[verb]; s.model.Roles[writing(cells[w.first:w.end])]&Speech != 0 {
			after := verb + 1 + int(flag(words[verb+1].class == pause))
			return words[after].class != quote
		}
	}
	return false
}

// isSource reports whether words[i] opens a short bracket that a terminal sign follows: "(Hale 55)."
func isSource(words []word, i int) bool {
	const longest = 12
	for j := i + 1; j < i+longest && words[j].class != edge && words[j].class != terminal; j++ {
		if words[j].class == closing {
			return words[j+1].class == terminal || words[j+1].class == pause
		}
	}
	return false
}

// goesOn reports whether the sentence clearly goes on after the comma, colon or semicolon before words[i].
// A capital after a comma may start a letter or its signature, but not in "Thanks, Tom!"
func goesOn(words []word, i int, cells []cell, past *history) bool {
	if words[i].isSmallWord(cells) {
		return past.startsWithCapital(words) && words[i-1].end == words[i-1].first+1 // longer ones are emoticons
	}
	return cells[words[i-1].first].char == ',' && words[i+1].class == terminal && !words[i+1].isDot(cells)
}
