package segment

import (
	"strings"
	"unicode/utf8"
)

// marker is a chunk that could introduce an item of a list: "•", "2.", "(b)", "iv)".
type marker struct {
	first, end int
	// style is the same for the markers of one list.
	style uint64
	// value is its number, or its letter's. roman is its value as a Roman numeral. A bullet has neither.
	value, roman int
	place        place
	// doubtful marks what is as often something else: a dash, or an initial.
	doubtful bool
}

// place says how likely it is that an item starts somewhere, from least to most.
type place uint8

const (
	inClause place = iota // after a comma, or before a small letter
	afterWord
	afterSentence
	onNewLine
	atStart // of the paragraph, or of a line after a colon or a sentence
)

const (
	// Bullets start an item wherever they stand in a list, and dashes only at the start of a line.
	bullets = "•◦▪▫‣⁃●○■□◆◇►▸➢➤✓✔☐☑❖∙·\uf0b7\uf0a7"
	dashes  = "*-+–—"
	// bracketed is set in the style of a marker such as "(2)".
	bracketed = 1 << 31
)

// markLists starts a sentence at each marker of a list, and keeps the marker with its item.
func (t *tokeniser) markLists() {
	t.markers = t.markers[:0]
	for first := margin; t.cells[first].class != edge; {
		end := chunkEnd(t.cells, first)
		if last := t.cells[end-1].class; last.isSign() && last != pause || t.cells[first].class.isSign() {
			if m, ok := t.readMarker(first, end); ok {
				t.markers, end = append(t.markers, m), m.end
			}
		}
		first = end + int(flag(t.cells[end].class == space))
	}
	for i := range t.markers {
		m := &t.markers[i]
		if m.first == margin {
			t.markItem(m)
		}
		if next := t.successor(i); next != nil && (t.cells[m.first].marks&inMarker != 0 || t.opensList(m, next)) {
			t.markItem(m)
			t.markItem(next)
		} else if m.place >= afterSentence && m.value == 0 && (!m.doubtful || m.place == atStart) {
			t.markItem(m)
		}
	}
}

// opensList reports whether a marker and the one that follows from it are enough to show a list.
func (t *tokeniser) opensList(m, next *marker) bool {
	if m.doubtful && m.value == 0 { // wrapping puts a dash at the start of a line too, but seldom of two in a row
		return m.place == atStart || strings.Count(t.text[t.cells[m.first].at.byte:t.cells[next.first].at.byte], "\n") == 1
	}
	if m.doubtful {
		return m.place == atStart || m.place >= afterSentence && next.place >= afterSentence
	}
	return m.place >= afterSentence && (m.value <= 1 || m.roman == 1 || m.place >= onNewLine || m.style&bracketed != 0)
}

// successor returns the marker that goes on from the ith, or nil. Of two that could, the better placed one wins.
func (t *tokeniser) successor(i int) (best *marker) {
	const furthest = 12
	m := &t.markers[i]
	for j := i + 1; j < min(len(t.markers), i+furthest); j++ {
		next := &t.markers[j]
		follows := m.value == 0 || next.value == m.value+1 || m.roman > 0 && next.roman == m.roman+1
		if next.style != m.style || !follows || next.place == inClause || m.doubtful && next.place == afterWord {
			continue
		}
		if best == nil || best.place == afterWord && next.place > afterWord && m.value > 0 {
			best = next
		}
	}
	return best
}

func (t *tokeniser) markItem(m *marker) {
	cells := t.cells
	cells[m.first].marks |= startHere
	for i := m.first; i < m.end; i++ {
		cells[i].marks |= inMarker
		cells[i+1].marks |= noStartHere
	}
	cells[m.end+int(flag(cells[m.end].class == space))].marks |= noStartHere
}

// readMarker reads a bullet, a number or letter with its signs, or both. Something must follow it.
func (t *tokeniser) readMarker(first, end int) (m marker, ok bool) {
	cells := t.cells
	if cells[end].class == edge && cells[first].char < utf8.RuneSelf {
		return m, false
	}
	m = marker{first: first, end: end}
	switch char := cells[first].char; {
	case !cells[first].class.isSign() || char == '(' || char == '[' && t.startsLine(first): // elsewhere "[2]" is a citation
		ok = t.readCounter(&m, first, end)
	case strings.ContainsRune(dashes, char):
		m.style, m.doubtful, ok = uint64(char), true, end == first+1 && t.startsLine(first)
	case char >= utf8.RuneSelf && strings.ContainsRune(bullets, char):
		counter := first + 1 + int(flag(end == first+1))
		if m.end = first + 1; cells[counter].class != edge && t.readCounter(&m, counter, chunkEnd(cells, counter)) {
			m.end = chunkEnd(cells, counter)
		}
		m.style, m.value, m.roman, m.doubtful, ok = uint64(char), 0, 0, false, cells[counter].class != edge
	}
	if ok {
		m.place = t.placeOf(&m)
	}
	return m, ok
}

// readCounter reads a chunk such as "2.", "b)", "1.)" or "(iv)".
func (t *tokeniser) readCounter(m *marker, first, end int) bool {
	const longest = 4
	cells := t.cells
	from := first + int(flag(cells[first].class == opening))
	if end-from > longest+2 || cells[from].class.isSign() || cells[from].class <= space {
		return false
	}
	to := runEnd(cells, from)
	closers := end - to
	switch {
	case closers == 1 && (cells[to].char == '.' && from == first || cells[to].class == closing):
	case closers == 2 && cells[to].char == '.' && cells[to+1].char == ')':
	default:
		return false
	}
	m.style = uint64(cells[from].class)<<8 | uint64(closers)<<4 | flag(cells[to].char == '.') | flag(from > first)*bracketed
	m.value, m.roman = 0, romanValue(cells[from:to])
	switch {
	case cells[from].class == digit && to-from < longest:
		m.value = t.numberAt(from, to)
	case to-from == 1:
		m.value = int(cells[from].char - 'a' + 1)
		m.doubtful = cells[from].class == upper && cells[to].char == '.'
	case m.roman > 0:
		m.value = m.roman
	}
	return m.value > 0
}

// romanValue returns the value of a numeral up to 39, or 0.
func romanValue(cells []cell) (value int) {
	largest := 0
	for i := len(cells) - 1; i >= 0; i-- {
		worth := 0
		switch cells[i].char {
		case 'i':
			worth = 1
		case 'v':
			worth = 5
		case 'x':
			worth = 10
		default:
			return 0
		}
		if worth < largest {
			value -= worth
		} else {
			value, largest = value+worth, worth
		}
	}
	return value
}

func (t *tokeniser) placeOf(m *marker) place {
	cells := t.cells
	if m.first == margin {
		return atStart
	}
	before := m.first - 2
	for before > m.first-4 && (cells[before].class == quote || cells[before].class == closing) {
		before--
	}
	ended, small := cells[before].class == terminal, cells[m.end+1].class == lower
	switch newLine := t.startsLine(m.first); {
	case newLine && (ended || cells[before].char == ':'):
		return atStart
	case newLine:
		return onNewLine
	case ended && !t.endsInAbbreviation(before+1), cells[before].char == ':' && !small:
		return afterSentence
	case ended, m.value > 0 && (small || cells[before].class == pause):
		return inClause
	}
	return afterWord
}

// endsInAbbreviation reports whether a listed abbreviation, or an initial, comes right before a place.
func (t *tokeniser) endsInAbbreviation(end int) bool {
	first := end
	for first > end-longestListed && t.cells[first-1].class > space && t.cells[first-1].class != opening {
		first--
	}
	return end-first == 2 && t.cells[first].class == upper || t.roleOf(first, end)&(Title|BeforeNumber|Connective) != 0
}

// startsLine reports whether a line break, or the paragraph's start, comes before a cell.
func (t *tokeniser) startsLine(i int) bool {
	before := &t.cells[i-1]
	return before.class == edge || before.class == space && strings.ContainsAny(t.text[before.at.byte:t.cells[i].at.byte], "\r\n")
}

// runeAt returns a cell's first character as it is written.
func (t *tokeniser) runeAt(i int) rune {
	r, _ := utf8.DecodeRuneInString(t.text[t.cells[i].at.byte:])
	return r
}
