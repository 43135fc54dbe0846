package segment

// The rules about full stops: which belong to the word before them, and which end a sentence.

// sequel describes the word after a full stop.
type sequel struct {
	// start is where its chunk starts, and first where the word does, after any opening quote or bracket.
	start, first, end int
	// class is that of its first cell. shouted says that it has several letters, and no small one.
	class   class
	shouted bool
	entry   Entry
	role    Role
}

func (t *tokeniser) sequelAt(i int) sequel {
	cells := t.cells
	s := sequel{start: i + int(flag(cells[i].class == space))}
	for s.first = s.start; s.first > i && s.first < i+3 && (cells[s.first].class == quote || cells[s.first].class == opening); {
		s.first++
	}
	s.class, s.end = cells[s.first].class, s.first+1
	for s.end < s.first+2*longestListed && sameRun(&cells[s.end-1], &cells[s.end]) {
		s.end++
	}
	if s.class == upper {
		s.shouted = s.end-s.first > 1 && cells[s.end-1].class == upper && cells[s.first+1].class == upper
		s.entry = t.model.Lexicon.find(spelling(cells[s.first:s.end]))
		_, s.role = t.listedAt(s.first)
	}
	return s
}

// isInitial reports whether the word is one capital with a full stop.
func (s *sequel) isInitial(cells []cell) bool {
	return s.class == upper && s.end == s.first+1 && cells[s.end].char == '.'
}

// opens reports whether the word has a capital that only the start of a sentence explains.
func (s *sequel) opens(cells []cell) bool {
	return s.class == upper && !s.shouted && s.entry.isCommon() && !s.isInitial(cells) && s.role&Abbreviating == 0
}

// isLabel reports whether the word could number something: "2", "S2", "IV", "(3)".
func (s *sequel) isLabel(cells []cell) bool {
	if s.class != upper {
		return s.class == digit || cells[s.first].char == '§' || cells[s.first].char == '#' || cells[s.first].class == currency
	}
	if cells[s.end].class == digit && s.end-s.first <= 2 {
		return true
	}
	return s.shouted && romanValue(cells[s.first:s.end]) > 0
}

// goOn gives a full stop to the word before it, and lets the sentence go on.
func (t *tokeniser) goOn(stop int, next *sequel) {
	t.cells[stop].marks |= noCutHere
	t.cells[next.start].marks |= noStartHere
}

// markAbbreviation rules on cells[first:end], which end in a full stop. It returns false if they are a plain word here.
func (t *tokeniser) markAbbreviation(first, end int, role Role) bool {
	cells, next := t.cells, t.sequelAt(end)
	stop, capital := end-1, cells[first].class == upper
	if cells[end].class == lower || cells[end].char == '.' || role&Shouted != 0 && next.opens(cells) {
		return false
	}
	if role&BeforeNumber != 0 && t.isNumbered(first, &next) {
		t.join(first, end)
		t.goOn(stop, &next)
		cells[end].marks |= cutHere
		return true
	}
	if role&^Shouted == BeforeNumber {
		if cells[end].class == space && next.opens(cells) && next.entry.isOpener() {
			cells[stop].marks |= cutHere
			cells[next.start].marks |= startHere
		}
		return false
	}
	t.join(first, stop)
	previous := &t.words[len(t.words)-1]
	switch {
	case next.class == edge:
	case cells[end].class == pause || cells[end].char == '\'' && cells[end+1].class == lower:
		cells[stop].marks |= noCutHere
	case cells[next.first].char == '§' && cells[end].class == space && t.model.followsFully(Numbers):
		t.goOn(stop, &next)
	case next.class.isSign() && next.class != currency:
	case role&Title != 0 && next.opens(cells) && next.entry.isOpener() && (previous.class == upper || previous.class == digit) && t.hasClause():
		cells[next.start].marks |= startHere // a street: "Elm Dr. The house"
	case role&Connective != 0, role&Title != 0 && (next.entry.Kind != SubjectKind || previous.class != upper):
		t.goOn(stop, &next)
		cells[end].marks |= cutHere
	case next.class != upper && t.careful == 1 && t.follows(Capitals):
		t.goOn(stop, &next)
	case next.class != upper || next.shouted && role&Shouted != 0 && t.hasClause():
	case capital && previous.class == upper && t.isRank(&next):
		t.goOn(stop, &next)
	case next.opens(cells) && (next.entry.isOpener() || t.hasClause()):
		// A noun may as well go on with a name, as in "U.S. Dollars", so then the classifier decides.
		if next.entry.isOpener() && next.entry.Capital < 3 || !capital || previous.class == digit || t.startsClause(&next, previous) {
			cells[next.start].marks |= startHere
		}
	case next.role&Title != 0 && t.hasClause() && cells[stop-2].char == '.' && previous.class == digit:
		cells[next.start].marks |= startHere // a time: "at 6 p.m. Mr. Hale"
	case next.role&Abbreviating != 0, capital && next.isInitial(cells), next.entry.Kind != SubjectKind && (!t.hasClause() || capital && cells[stop-2].char == '.' && previous.class != digit):
		t.goOn(stop, &next)
	}
	return true
}

// isRank reports whether an ordinary word, after a company's name, starts something like "Chief Executive" or "Class A".
func (t *tokeniser) isRank(next *sequel) bool {
	const alwaysCapital = 7
	e, cells := next.entry, t.cells
	return t.model.followsFully(Capitals) && e.Tag != 0 && e.Kind == 0 && e.Capital > 0 && e.Capital < alwaysCapital && !e.isOpener() &&
		cells[next.end].class == space && cells[next.end+1].class == upper
}

// startsClause reports whether a common word, after an abbreviation with a capital, is too unlike the rest of a name.
// Either a verb follows it ("the U.S. Prices rose"), or a name has just ended and no other capital does ("Acme Ltd. Prices of").
func (t *tokeniser) startsClause(next *sequel, beforeAbbreviation *word) bool {
	cells := t.cells
	if !t.model.followsFully(Capitals) || !t.hasClause() || cells[next.end].class != space || cells[next.end+1].class != lower {
		return false
	}
	return beforeAbbreviation.class == upper || t.model.Lexicon.find(t.wordAfter(next.end).spelling).Kind == VerbKind
}

// isNumbered reports whether a number or label follows the abbreviation that starts at a cell.
func (t *tokeniser) isNumbered(first int, next *sequel) bool {
	cells, previous := t.cells, t.words[len(t.words)-1].class
	switch {
	case cells[first].class != upper:
		return next.class != upper && next.isLabel(cells)
	case next.isLabel(cells) || next.role&(BeforeNumber|Abbreviation) != 0:
		return true
	}
	// A single letter may be a word: "in Fig. A of", but "No. I know".
	return next.class == upper && next.end == next.first+1 && cells[next.end].char != '\'' && (previous.isLetter() || previous == opening)
}

// markInitial rules on one capital with a full stop, and returns the place after them.
func (t *tokeniser) markInitial(first int) int {
	cells, next := t.cells, t.sequelAt(first+2)
	previous := &t.words[len(t.words)-1]
	labelled := cells[first-1].class == digit || cells[first-1].class == symbol || cells[first-1].class == dash && cells[first-2].class != upper && cells[first-2].char != '.' ||
		t.roleOf(previous.first, previous.end)&Label != 0 && next.entry.Capital != 0 && !next.isInitial(cells)
	ends := false
	switch {
	case next.class == lower && t.careful == 1 && t.follows(Capitals), next.class == digit && previous.class == upper && cells[previous.end-1].char == '.':
		t.goOn(first+1, &next)
	case next.class != upper:
	case labelled:
		ends = true
	case next.opens(cells) && previous.class != edge && previous.class != terminal:
		ends = previous.class != upper || next.entry.isOpener() && next.entry.Capital < 3
		if !ends && !previous.entry.isCommon() && next.entry.Capital == 3 { // "Mary K. Young"
			t.goOn(first+1, &next)
		}
	case next.entry.Kind != SubjectKind:
		t.goOn(first+1, &next)
	}
	if ends {
		cells[first+1].marks |= cutHere
		cells[next.start].marks |= startHere
	}
	return first + 2
}

// hasClause reports whether the words since the last terminal sign could be a whole sentence:
// they have a verb or a pronoun, or are too many for an opening phrase.
func (t *tokeniser) hasClause() bool {
	const longestPhrase = 5
	for i := len(t.words) - 1; t.words[i].class != edge && t.words[i].class != terminal; i-- {
		if t.words[i].entry.Kind != 0 || len(t.words)-i > longestPhrase {
			return true
		}
	}
	return false
}

// markStop rules on a full stop that is no abbreviation's, and returns where it stopped.
func (t *tokeniser) markStop(stop, end int) int {
	cells := t.cells
	before, after := &cells[stop-1], &cells[stop+1]
	if before.class <= space || before.char == '.' || after.char == '.' {
		return stop + 1
	}
	switch next := t.sequelAt(end); {
	case after.class == lower && !before.class.isSign() && !t.model.secondFormat && t.roleOf(stop, runEnd(cells, stop+1))&Unbroken != 0:
		first := stop // a listed extension, as in "notes_2.pdf"
		for first > stop-4*longestListed && (cells[first-1].class.isLetter() || cells[first-1].class == digit || cells[first-1].char == '_') {
			first--
		}
		t.join(first, runEnd(cells, stop+1))
	case after.class == space && before.class == digit && t.follows(Numbers):
		if previous := t.words[len(t.words)-1].class; previous.isLetter() || previous == digit {
			cells[stop].marks |= cutHere
			cells[t.words[len(t.words)-1].end+1].marks |= noStartHere * marks(flag(previous == lower))
			cells[next.start].marks |= startHere * marks(flag(next.class == lower && t.careful == 0 || next.opens(cells) && t.hasClause()))
		}
	case after.class == digit && t.follows(Footnotes) && isNoteNumbers(cells, stop+1):
		if t.isRaised(stop+1) || (next.class == upper || next.class == edge) && t.endsWord(stop) {
			cells[stop].marks |= cutHere
			after.marks |= cutHere
			return end
		}
	case after.class == upper && cells[stop+2].class == lower && t.follows(Capitals):
		// The space after a sentence is missing.
		next = t.sequelAt(stop + 1)
		if (next.entry.isOpener() || next.role&Title != 0) && (before.class == digit || t.endsWord(stop)) && (cells[next.end].class == space || next.role&Title != 0) {
			cells[stop].marks |= cutHere
			after.marks |= cutHere | startHere
		}
	}
	return stop + 1
}

// endsWord reports whether a word of prose, a closing bracket or a quote comes before a place.
func (t *tokeniser) endsWord(end int) bool {
	cells, first := t.cells, end
	for first > end-4*longestListed && cells[first-1].class.isLetter() {
		first--
	}
	if first == end {
		return cells[end-1].class == closing || cells[end-1].class == quote || cells[end-1].char == '%'
	}
	return cells[first-1].char != '.' && (end-first > longestCode || end-first > 1 && t.model.Lexicon.find(spelling(cells[first:end])).Whole)
}

// isNoteNumbers reports whether the cells from first to the next space are short numbers, with commas or dashes between them.
func isNoteNumbers(cells []cell, first int) bool {
	const longest = 3
	for cells[first].class == digit {
		last := runEnd(cells, first)
		if last-first > longest || cells[last].class <= space {
			return last-first <= longest
		}
		if cells[last].char != ',' && cells[last].class != dash {
			break
		}
		first = last + 1
	}
	return false
}
