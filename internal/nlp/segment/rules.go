package segment

// A treebank has too few list markers, footnotes and abbreviations to teach them, so rules decide the clear cases.
// A rule only marks cells. The classifiers decide wherever there is no mark.

// marks is what rules have settled about the place before a cell.
type marks uint8

const (
	cutHere marks = 1 << iota
	noCutHere
	startHere
	noStartHere
	// mended marks a cell that holds, after its letter, the hyphen and line break of a broken word.
	mended
	// inMarker marks the cells of a list's marker, to which no other rule applies.
	inMarker
	// cliticHere is a cut within a token.
	cliticHere
)

// Rule is a set of conventions of writing. Not every language follows them, so a model's recipe names its own.
type Rule uint8

// The rules.
const (
	// Initials keeps "J. R. Hale" together, and ends a sentence after "plan B."
	Initials Rule = 1 << iota
	// Numbers says that a number takes no full stop of its own, and that digits belong to a name before them: "mp3".
	// It also keeps a minus sign with its number, and a date in figures together.
	Numbers
	// Lists starts a sentence at each bullet, number or letter of a list.
	Lists
	// Footnotes keeps a footnote's mark with the sentence that it follows.
	Footnotes
	// Capitals says that a writer who starts one sentence with a capital starts the next with one too.
	Capitals
	// Apostrophes reads an accent between two letters as an apostrophe.
	Apostrophes
	allRules = Apostrophes<<1 - 1
)

// Role is a set of things that rules know about a word.
type Role uint16

// The roles. Words with the first four are listed with their full stop.
const (
	// Abbreviation may also end a sentence: "etc."
	Abbreviation Role = 1 << iota
	// Title comes before a name: "Dr."
	Title
	// BeforeNumber is an abbreviation only before a number or label: "Fig.", "No."
	BeforeNumber
	// Connective never ends a sentence: "vs."
	Connective
	// Unbroken is one word in spite of its signs: "C++".
	Unbroken
	// Measure is cut off a number: "ml".
	Measure
	// Label takes a single letter after it: "vitamin".
	Label
	// Speech is a verb that attributes a quotation: "asked".
	Speech
	// Shouted marks a listed word that was put into capitals, where it could as well be an acronym.
	Shouted
	// LosesLetter and LosesTwoLetters mark contractions that lack their apostrophe: "thats", "havent".
	LosesLetter
	LosesTwoLetters
	allRoles = LosesTwoLetters<<1 - 1
	// Contracted is either of those.
	Contracted = LosesLetter | LosesTwoLetters
	// Abbreviating is the roles of words that end in a full stop.
	Abbreviating = Abbreviation | Title | BeforeNumber | Connective
)

// longestListed is the most cells that a word with a role can have.
const longestListed = 16

// extendWriting is extend for a hash that tells capitals from small letters.
func extendWriting(hash uint64, c *cell) uint64 {
	return extend(hash, c.char|rune(flag(c.class == upper)<<21))
}

func writing(cells []cell) (hash uint64) {
	for i := range cells {
		hash = extendWriting(hash, &cells[i])
	}
	return hash
}

func (t *tokeniser) follows(rule Rule) bool { return t.model.Rules&rule != 0 }

func (t *tokeniser) roleOf(first, end int) Role { return t.role(writing(t.cells[first:end])) }

// roleFilter has a bit for each listed word. Most words are not listed, and it spares them the search.
type roleFilter [1 << 9]uint64

func filterBit(writing uint64) (word int, bit uint64) {
	slot := Slot(0, writing, ShiftFor(64*len(roleFilter{})))
	return int(slot / 64), 1 << (slot % 64)
}

func newTokeniser(m *Model) tokeniser {
	t := tokeniser{model: m}
	for writing := range m.Roles {
		word, bit := filterBit(writing)
		t.listed[word] |= bit
	}
	return t
}

func (t *tokeniser) role(writing uint64) Role {
	if word, bit := filterBit(writing); t.listed[word]&bit == 0 {
		return 0
	}
	return t.model.Roles[writing]
}

// listedAt returns the longest listed word that starts at a cell and does not end inside a run.
func (t *tokeniser) listedAt(first int) (end int, role Role) {
	var hash uint64
	for i := first; i < first+longestListed && t.cells[i].class > space; i++ {
		hash = extendWriting(hash, &t.cells[i])
		if c, next := &t.cells[i], &t.cells[i+1]; !sameRun(c, next) {
			if r := t.role(hash); r&(Abbreviating|Unbroken) != 0 {
				end, role = i+1, r
			}
		}
	}
	return end, role
}

// join makes cells[first:end] one word, or part of one.
func (t *tokeniser) join(first, end int) {
	for i := first + 1; i < end; i++ {
		t.cells[i].marks |= noCutHere
	}
}

// runEnd returns the end of the letters, the digits or the one sign at a cell.
func runEnd(cells []cell, first int) int {
	end := first + 1
	for sameRun(&cells[end-1], &cells[end]) {
		end++
	}
	return end
}

// chunkEnd returns the place of the next white space, or of the paragraph's end.
func chunkEnd(cells []cell, i int) int {
	for cells[i].class > space {
		i++
	}
	return i
}

// markChunk applies the rules about words to the cells between two spaces.
func (t *tokeniser) markChunk(first, end int) {
	cells := t.cells
	if cells[first].marks&inMarker != 0 {
		return
	}
	for i := first; i < end; {
		next := runEnd(cells, i)
		switch c := &cells[i]; {
		case c.class.isLetter() && cells[i-1].class == digit && t.isNumberAlone(i) && t.roleOf(i, next)&Measure != 0:
			c.marks |= cutHere
			t.join(i, next)
		case c.class.isLetter() && cells[i-1].class != digit:
			t.markContraction(i, next)
			next = t.markWord(i, next, end)
		case c.char == '.':
			next = t.markStop(i, end)
		case c.char == '[' && t.follows(Footnotes):
			t.markCitation(i)
		case c.char == '(' && cells[i-1].class == terminal && cells[i+1].class == digit && t.model.followsFully(Footnotes):
			t.markCitation(i)
		case isNoteSign(c) && (cells[i-1].class == terminal || cells[i-1].class == quote) && t.model.followsFully(Footnotes):
			for isNoteSign(&cells[next]) {
				next++
			}
			if next == end {
				c.marks |= cutHere
				t.join(i, end)
			}
		}
		i = next
	}
}

// markContraction cuts the clitic off the letters cells[first:end], if they are a listed contraction.
func (t *tokeniser) markContraction(first, end int) {
	role := t.roleOf(first, end)
	if before, after := &t.cells[first-1], &t.cells[end]; role&Contracted == 0 || after.class == digit || before.char == '_' || after.char == '_' {
		return
	}
	t.join(first, end)
	t.cells[max(first, end-1-int(flag(role&LosesTwoLetters != 0)))].marks |= cliticHere
}

// isNumberAlone reports whether the digits before a place stand alone, and not in a code such as "X15".
func (t *tokeniser) isNumberAlone(end int) bool {
	i := end - 1
	for i > end-longestListed && (t.cells[i].class == digit || t.cells[i].char == '.' || t.cells[i].char == ',') {
		i--
	}
	return !t.cells[i].class.isLetter() && t.cells[runEnd(t.cells, end)].class != digit
}

// markWord looks at the letters cells[first:letters] and what is attached to them, and returns where it stopped.
func (t *tokeniser) markWord(first, letters, end int) int {
	cells := t.cells
	if letters == end {
		return end
	}
	if cells[first-1].char != '.' {
		if last := bareAddressEnd(cells, first, end); last > 0 {
			t.join(first, last)
			cells[last].marks |= cutHere
			return end
		}
	}
	last, role := t.listedAt(first)
	if before := cells[first-1].char; (before == '\'' || before == '&') && cells[first-2].class.isLetter() { // "it's.", "M&Ms."
		last, role = 0, 0
	} else if dotted := dottedLettersEnd(cells, first); (dotted > last || dotted == first+2) && t.follows(Initials) {
		last, role = dotted, Abbreviation
		if dotted == first+2 {
			return t.markInitial(first)
		}
	}
	if role == 0 && t.couldBeAbbreviation(first, letters) {
		last, role = letters+1, BeforeNumber
	} else if t.isUnitWithStop(first, letters) {
		last, role = letters+1, Abbreviation
	}
	switch {
	case role&Unbroken != 0 && !cells[last].class.isLetter():
		t.join(first, last)
		if cells[last].marks |= cutHere; cells[last].class == digit { // a version: "C++17"
			cells[last].marks = noCutHere
		}
		return last
	case role&Abbreviating != 0 && t.markAbbreviation(first, last, role):
		return last
	case cells[letters].class == digit && t.follows(Numbers) && letters-first <= longestCode && !t.isRaised(letters) && t.roleOf(first, letters)&Measure == 0:
		cells[letters].marks |= noCutHere
	case cells[letters].char == '+' && cells[letters+1].char == '+' && cells[letters+2].char != '+' && cells[first].class == upper:
		t.join(first, letters+2)
	}
	return letters
}

// couldBeAbbreviation reports whether cells[first:end] are a short, unknown word with a capital,
// inside a sentence and before a full stop and a number.
func (t *tokeniser) couldBeAbbreviation(first, end int) bool {
	const longest = 6
	cells := t.cells
	return cells[end].char == '.' && cells[end+1].class == space && cells[end+2].class == digit && t.follows(Numbers) &&
		end-first <= longest && cells[first].class == upper && cells[end-1].class == lower && t.words[len(t.words)-1].class.isLetter() &&
		t.model.Lexicon.find(spelling(cells[first:end])) == Entry{}
}

// isUnitWithStop reports whether cells[first:end] are a few small letters between a number and a full stop, after which
// a careful writer goes on with a small letter: "4 pct. in May". A common word never comes here, unless it is listed.
func (t *tokeniser) isUnitWithStop(first, end int) bool {
	cells := t.cells
	return cells[end].char == '.' && cells[end+1].class == space && cells[end+2].class == lower && cells[first].class == lower &&
		end-first <= longestCode && cells[first-1].class == space && t.words[len(t.words)-1].class == digit &&
		t.careful == 1 && t.model.followsFully(Capitals)
}

// longestCode is the most letters that digits are taken to belong to. After more they may be a footnote's number.
const longestCode = 4

// dottedLettersEnd returns the end of single letters that each have a full stop, as in "U.S.", or 0.
// One letter alone counts only if it is a capital.
func dottedLettersEnd(cells []cell, first int) int {
	end := first
	for end < first+longestListed && cells[end].class.isLetter() && cells[end+1].char == '.' {
		end += 2
	}
	if end == first || end == first+2 && cells[first].class != upper || cells[end].class == lower || cells[end].class == digit ||
		cells[end].char == '.' || cells[end].class == upper && cells[end+1].class != lower {
		return 0
	}
	return end
}

// isRaised reports whether a cell is a superscript digit.
func (t *tokeniser) isRaised(i int) bool {
	r := t.runeAt(i)
	return r == '¹' || r == '²' || r == '³' || r >= '⁰' && r <= '⁹'
}

// markCitation cuts the brackets off a citation that is attached to punctuation: "shallow,[8]".
func (t *tokeniser) markCitation(i int) {
	cells := t.cells
	if before := cells[i-1].class; before != terminal && before != pause && before != quote && cells[i-1].char != ']' {
		return
	}
	if end := runEnd(cells, i+1); !cells[i+1].class.isSign() && cells[i+1].class > space {
		cells[i].marks |= cutHere
		cells[i+1].marks |= cutHere
		cells[i-1].marks |= cutHere * marks(flag(cells[i-1].class != terminal))
		if cells[end].char == ']' || cells[end].char == ')' && cells[i].char == '(' {
			cells[end].marks |= cutHere
			cells[end+1].marks |= cutHere
		}
	}
}
