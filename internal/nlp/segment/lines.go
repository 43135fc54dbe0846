package segment

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A single line break may be a wrap, which means nothing, or the end of a heading, item or paragraph.
// The lines around it tell which: a wrapped line ends only because the next word did not fit.
const (
	// Text is wrapped at a width between these two.
	narrowest, widest = 18, 200
	// neighbours is how many lines on each side show the width.
	neighbours = 4
	// fullLean is added to the score of a boundary at a break that is no wrap.
	// The classifier overrules it only where it is sure that the sentence goes on.
	fullLean = 9 * Unit
)

// line is a line that is not blank.
type line struct {
	// start and end are byte offsets. The white space between two lines belongs to the earlier one.
	start, end int
	// indent, width and firstWord count characters. The width leaves out the indent.
	indent, width, firstWord  int
	startsLower, endsSentence bool
	// last is set before a blank line or the end of the text.
	last bool
	// lean favours a sentence boundary before this line.
	lean int32
}

// lineEnd returns the end of the line at text[start:], where the next one starts, and whether a paragraph ends.
// Only CR and LF count unless prose is set.
func lineEnd(text string, start int, prose bool) (end, next int, paragraph bool) {
	for i := start; i < len(text); i++ {
		switch b := text[i]; {
		case b > '\r' && b < utf8.RuneSelf:
		case b == '\n':
			return i, i + 1, false
		case b == '\r' && strings.HasPrefix(text[i:], "\r\r\n"): // CRLF that was converted twice
			return i, i + 3, false
		case b == '\r':
			return i, i + 1 + int(flag(strings.HasPrefix(text[i:], "\r\n"))), false
		case prose && (b == '\v' || b == '\f' || b == 0xc2 || b == 0xe2):
			if r, size := utf8.DecodeRuneInString(text[i:]); b <= '\f' || r == 0x85 || r == 0x2028 || r == 0x2029 {
				return i, i + size, r == 0x2029
			}
		}
	}
	return len(text), len(text), false
}

// appendLines finds the lines of a text. Unless it is prose, each is a paragraph.
func appendLines(lines []line, text string, prose bool) []line {
	for start := 0; start < len(text); {
		end, next, paragraph := lineEnd(text, start, prose)
		if l, ok := measure(text[start:end]); ok {
			if len(lines) > 0 {
				l.start = start
			}
			lines = append(lines, l)
		} else {
			paragraph = true
		}
		if len(lines) > 0 {
			l := &lines[len(lines)-1]
			l.end, l.last = next, paragraph || !prose || next == len(text)
		}
		start = next
	}
	if prose {
		for first, i := 0, 0; i < len(lines); i++ {
			if lines[i].last {
				judgeBreaks(lines[first : i+1])
				first = i + 1
			}
		}
	}
	return lines
}

func measure(text string) (line, bool) {
	text = strings.TrimRightFunc(text, isGap)
	body := strings.TrimLeftFunc(text, isGap)
	if body == "" {
		return line{}, false
	}
	l := line{indent: utf8.RuneCountInString(text[:len(text)-len(body)]), width: utf8.RuneCountInString(body)}
	l.firstWord = l.width
	if i := strings.IndexAny(body, " \t"); i >= 0 {
		l.firstWord = utf8.RuneCountInString(body[:i])
	}
	first, _ := utf8.DecodeRuneInString(body)
	l.startsLower = unicode.IsLower(first)
	final, _ := utf8.DecodeLastRuneInString(strings.TrimRight(body, `"')]”’»`))
	l.endsSentence = final == '.' || final == '?' || final == '!'
	return l, true
}

// judgeBreaks weighs each break in a block of lines that has no blank line inside.
func judgeBreaks(block []line) {
	for i := 1; i < len(block); i++ {
		near := block[max(0, i-neighbours):min(len(block), i+neighbours)]
		width, indented, flows := 0, 0, false
		for j := range near {
			if l := &near[j]; l.firstWord < l.width { // one long word overflows any width
				width, indented = max(width, l.width), max(indented, l.indent+l.width)
			}
			flows = flows || j > 0 && continues(&near[j-1], &near[j])
		}
		// room is the share of a line, in hundredths, that the next word would have left free.
		room := func(before, after *line) int {
			needed := before.width + 1 + after.firstWord
			return 100 - max(100*needed/max(width, 1), 100*(before.indent+needed)/max(indented, 1))
		}
		ragged := width < narrowest
		for j := 1; j < len(near) && !flows && !ragged; j++ {
			ragged = room(&near[j-1], &near[j]) > 15
		}
		switch before, after := &block[i-1], &block[i]; {
		case continues(before, after) && (width <= widest || before.width > 2*narrowest):
			// Text that is wrapped by eye or by word count is ragged too, so this gets little weight.
			after.lean = fullLean / 3 * int32(flag(room(before, after) > 40))
		case width > widest:
			before.last = true
		case ragged && !flows && len(near) > 2:
			after.lean = fullLean
		default:
			after.lean = fullLean * int32(min(max(room(before, after)-10, 0), 35)) / 35
			if width < narrowest && !flows {
				after.lean = max(after.lean, fullLean/2)
			}
		}
	}
}

// continues reports whether a sentence seems to run on from one line to the next.
func continues(before, after *line) bool { return after.startsLower && !before.endsSentence }

// isBareList reports whether a block is a list without markers: several short lines in small letters, and no sentence.
func isBareList(block []line) bool {
	const fewest, widestItem = 3, 24
	single := 0
	for i := range block {
		if l := &block[i]; !l.startsLower || l.endsSentence || l.width > widestItem {
			return false
		}
		single += int(flag(i+1 < len(block) && block[i].firstWord == block[i].width))
	}
	return len(block) >= fewest && single > 0
}
