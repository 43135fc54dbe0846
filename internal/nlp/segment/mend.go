package segment

import (
	"strings"

	"github.com/arcmill/arcmill/internal/nlp/fold"
)

const softHyphen = "\u00ad"

// mend repairs what keyboards and typesetters did to words: it straightens makeshift apostrophes,
// and takes out the hyphen and line break of a broken word. The letter before them then covers their text.
func (t *tokeniser) mend() {
	text := t.text[t.cells[margin].at.byte:t.cells[len(t.cells)-1].at.byte]
	if t.follows(Apostrophes) && (strings.Contains(text, "`") || !isASCII(text)) {
		for i := margin; i < len(t.cells)-margin; i++ {
			if c := &t.cells[i]; c.class.isSign() && fold.IsApostrophe(c.char) && t.cells[i-1].class.isLetter() && t.cells[i+1].class.isLetter() {
				c.char, c.class = '\'', quote
			}
		}
	}
	if !strings.Contains(text, "\n") && !strings.Contains(text, "\r") {
		return
	}
	soft, cells := strings.Contains(text, softHyphen), t.cells
	kept := margin
	for i := margin; i < len(cells); i++ {
		if c := &cells[i]; (c.wraps || soft && c.class == space) && t.breaksWord(kept, i) {
			cells[kept-1].marks |= mended
			continue
		}
		if kept != i {
			cells[kept] = cells[i]
		}
		kept++
	}
	t.cells = cells[:kept]
}

func isASCII(text string) bool {
	var all byte
	for i := range len(text) {
		all |= text[i]
	}
	return all < 0x80
}

// breaksWord reports whether cells[at] lies inside a word, whose first part ends with cells[:kept].
func (t *tokeniser) breaksWord(kept, at int) bool {
	const longestPart, shortestWord = 40, 4
	cells := t.cells
	before, after := &cells[kept-1], &cells[at+1]
	if !before.class.isLetter() || !after.class.isLetter() {
		return false
	}
	if cells[at].class == space {
		return strings.HasSuffix(t.text[:cells[at].at.byte], softHyphen) && strings.ContainsAny(t.text[cells[at].at.byte:after.at.byte], "\r\n")
	}
	first := kept
	for first > kept-longestPart && cells[first-1].class.isLetter() {
		first--
	}
	left, right := cells[first:kept], cells[at+1:runEnd(cells, at+1)]
	joined, hyphenated := spelling(left), extend(spelling(left), '-')
	for i := range right {
		joined, hyphenated = extend(joined, right[i].char), extend(hyphenated, right[i].char)
	}
	known := func(spelling uint64) Entry { return t.model.Lexicon.find(spelling) }
	switch {
	case len(left) == 1 || before.class != after.class || t.model.Hyphenated.has(hyphenated):
		return false
	case known(joined) != Entry{}:
		return true
	}
	// A rare word. Its second part is a word of its own in a compound, and in "short- and long-term".
	second := known(spelling(right))
	return second.Tag == 0 || len(right) < shortestWord && known(spelling(left)).Tag == 0
}

// formOf returns the text of cells[first:end], without the line breaks in it and the hyphens that only they needed.
func formOf(text string, cells []cell, first, end int) string {
	var form strings.Builder
	for i := first; i < end; i++ {
		written := text[cells[i].at.byte:endOf(cells, i+1).byte]
		if cells[i].marks&mended != 0 {
			written = strings.TrimSuffix(strings.TrimSuffix(strings.TrimRightFunc(written, isGap), "-"), softHyphen)
		}
		form.WriteString(written)
	}
	return form.String()
}
