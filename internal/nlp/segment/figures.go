package segment

import "strings"

// The rules about what is written with digits: signed numbers, dates and sums of money.

// markFigures applies them to the cells between two spaces.
func (t *tokeniser) markFigures(first, end int) {
	cells := t.cells
	for i := first; i < end; i = runEnd(cells, i) {
		switch c := &cells[i]; {
		case c.class == digit:
			t.markDate(i)
		case c.class == currency:
			t.markMoney(i)
		case (c.char == '-' || c.char == '−' || c.char == '+') && !c.wraps && (cells[i+1].class == digit || cells[i+1].char == '.' && cells[i+2].class == digit):
			if t.isBullet(i) {
				cells[i+1].marks |= cutHere
			} else if t.isSignOfNumber(i) {
				// From here on it passes for a digit, so all that is known of numbers holds for this one.
				c.char, c.class = '0', digit
				c.marks |= cutHere
				cells[i+1].marks |= noCutHere
				cells[i+2].marks |= noCutHere * marks(flag(cells[i+1].char == '.'))
			}
		}
	}
}

// isSignOfNumber tells the hyphen of "fell -2.3" from those of "1525 -1594" and "COVID-19".
func (t *tokeniser) isSignOfNumber(i int) bool {
	cells := t.cells
	if before := &cells[i-1]; before.class != space {
		opensQuote := before.class == quote && cells[i-2].class <= space
		return before.class == edge || before.class == opening || before.class == currency || opensQuote || strings.ContainsRune("=<>≤≥≈~", before.char)
	}
	previous := &t.words[len(t.words)-1]
	if cells[previous.first].char == '%' {
		previous = &t.words[len(t.words)-2]
	}
	return cells[i].char == '−' || previous.class != digit || strings.ContainsRune("-−+", t.runeAt(previous.first))
}

// isBullet reports whether a hyphen before a count starts an item, as in "-2 eggs": it starts the paragraph,
// or it starts a line and so does a hyphen on the line above or below.
func (t *tokeniser) isBullet(i int) bool {
	cells := t.cells
	if end := runEnd(cells, i+1); cells[i].char != '-' || !t.startsLine(i) || cells[end].class != space || !cells[end+1].class.isLetter() {
		return false
	}
	if i == margin {
		return true
	}
	above := t.text[cells[margin].at.byte:cells[i-1].at.byte]
	above, below := above[strings.LastIndexAny(above, "\r\n")+1:], t.text[cells[i].at.byte:]
	below = below[max(strings.IndexAny(below, "\r\n"), 1):]
	return strings.HasPrefix(strings.TrimSpace(above), "-") || strings.HasPrefix(strings.TrimSpace(below), "-")
}

// markDate makes one word of "2024-03-05", "5/3/24" or "05.03.2024", and of a time that follows as in ISO 8601.
func (t *tokeniser) markDate(first int) {
	cells := t.cells
	second := runEnd(cells, first) + 1
	separator := cells[second-1].char
	if separator != '-' && separator != '/' && separator != '.' || cells[second].class != digit || cells[first-1].class.isLetter() || cells[first-1].char == separator {
		return
	}
	third := runEnd(cells, second) + 1
	if cells[third-1].char != separator || cells[third].class != digit || !t.isDayOrMonth(second, third-1) {
		return
	}
	end := runEnd(cells, third)
	yearFirst := second-1-first == 4 && t.isDayOrMonth(third, end)
	yearLast := t.isDayOrMonth(first, second-1) && (end-third == 4 || end-third == 2 && separator == '/')
	if yearFirst && cells[end].char == 't' && cells[end+1].class == digit {
		for end++; cells[end].class == digit || strings.ContainsRune(":.+-", cells[end].char) && cells[end+1].class == digit; {
			end++
		}
		end += int(flag(cells[end].char == 'z'))
	}
	if (yearFirst || yearLast) && !cells[end].class.isLetter() && (cells[end].char != separator || cells[end+1].class != digit) {
		t.join(first, end)
		cells[first].marks |= cutHere
		cells[end].marks |= cutHere
	}
}

func (t *tokeniser) isDayOrMonth(first, end int) bool {
	return end-first <= 2 && t.numberAt(first, end) >= 1 && t.numberAt(first, end) <= 31
}

func (t *tokeniser) numberAt(first, end int) (value int) {
	for i := first; i < end; i++ {
		value = 10*value + int(t.runeAt(i)-'0')
	}
	return value
}

// markMoney cuts "US$3.2bn" into the currency with its country, the number, and the scale.
func (t *tokeniser) markMoney(sign int) {
	const longestCountry, longestScale = 3, 3
	cells := t.cells
	if cells[sign+1+int(flag(cells[sign+1].class == space))].class != digit {
		return
	}
	first := sign
	for first > sign-longestCountry && cells[first-1].class == upper {
		first--
	}
	if first < sign && !cells[first-1].class.isLetter() {
		t.join(first, sign+1)
	}
	if cells[sign+1].class == space {
		return
	}
	cells[sign+1].marks |= cutHere
	end := runEnd(cells, sign+1)
	for (cells[end].char == '.' || cells[end].char == ',') && cells[end+1].class == digit {
		end = runEnd(cells, end+1)
	}
	if last := runEnd(cells, end); cells[end].class.isLetter() && last-end <= longestScale && cells[last].class != digit && cells[end].char != 's' {
		cells[end].marks |= cutHere
	}
}
