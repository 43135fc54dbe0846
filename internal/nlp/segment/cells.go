package segment

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
	"golang.org/x/text/unicode/norm"

	"github.com/arcmill/arcmill/internal/nlp/fold"
)

// class is a kind of character. It lets the model handle characters that its treebank never had.
type class uint8

const (
	edge class = iota // beyond the paragraph
	space
	lower // also the letters of scripts without case
	upper
	digit
	ideograph // from a script without spaces, where any character may end a word
	terminal
	pause
	quote
	opening
	closing
	dash
	currency
	punctuation
	symbol
)

func (c class) isLetter() bool { return c == lower || c == upper }
func (c class) isSign() bool   { return c >= terminal }

// cell is one grapheme, or one run of white space. The classifiers see only cells and cut only between them,
// so wrapping, spacing and the spelling of accents and quotes cannot change their decisions.
type cell struct {
	// char is the grapheme's first character, folded and in lower case.
	char  rune
	class class
	// wraps marks a hyphen at the end of a line. The break after it is not seen, since it would not be there unwrapped.
	wraps bool
	marks marks
	at    position
}

// fullStop stands for the signs of other scripts that end a sentence and, unlike ".", do nothing else.
const fullStop = '。'

// position is a place in a document's text.
type position struct{ byte, char int }

// margin is the number of edge cells, and edge words, on each side of a paragraph. Windows are no wider.
const margin = 5

var asciiCells = func() (cells [utf8.RuneSelf]cell) {
	for r := range rune(utf8.RuneSelf) {
		cells[r] = cellOf(r)
	}
	return cells
}()

func isGap(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }

func cellOf(r rune) cell {
	c := cell{char: unicode.ToLower(r), class: symbol}
	switch {
	case isGap(r):
		c.char, c.class = ' ', space
	case unicode.IsLower(r):
		c.class = lower
	case unicode.IsUpper(r), unicode.IsTitle(r):
		c.class = upper
	case r >= 0xe00 && unicode.IsLetter(r) && unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar):
		c.class = ideograph
	case unicode.IsLetter(r):
		c.class = lower
	case unicode.IsNumber(r):
		c.char, c.class = '0', digit
	case r == '"', r == '\'':
		c.class = quote
	case r == '…', r == '.', r == '?', r == '!':
		c.class = terminal
	case unicode.Is(unicode.Sentence_Terminal, r):
		c.char, c.class = fullStop, terminal
	case unicode.Is(unicode.Terminal_Punctuation, r):
		c.class = pause
	case unicode.In(r, unicode.Pi, unicode.Pf):
		c.char, c.class = '"', quote
	case unicode.Is(unicode.Ps, r):
		c.class = opening
	case unicode.Is(unicode.Pe, r):
		c.class = closing
	case unicode.Is(unicode.Pd, r):
		c.class = dash
	case unicode.Is(unicode.Sc, r):
		c.char, c.class = '$', currency
	case unicode.IsPunct(r):
		c.class = punctuation
	}
	return c
}

// appendCells adds the cells of text[from.byte:] between two margins, and returns the position of the text's end.
// There is no space cell at either end, and each cell ends where the next one starts.
func appendCells(cells []cell, text string, from position) ([]cell, position) {
	for range margin {
		cells = append(cells, cell{at: from})
	}
	at, previous, invisible := from, space, position{byte: -1}
	for at.byte < len(text) {
		if invisible.byte < 0 && previous != dash {
			if cells, at, previous = appendPlain(cells, text, at, previous); at.byte == len(text) {
				break
			}
		}
		var c cell
		size, chars := 1, 1
		if b := text[at.byte]; b < utf8.RuneSelf && (at.byte+1 == len(text) || text[at.byte+1] < 0xcc) {
			c = asciiCells[b] // no character below U+0300, which starts with 0xcc, extends a grapheme
		} else {
			c, size, chars = nextCell(text[at.byte:])
		}
		c.at = at
		at = position{at.byte + size, at.char + chars}
		switch {
		case c.class == edge:
			// An invisible character goes with the cell before it, or else with the one after it.
			if previous == space && invisible.byte < 0 {
				invisible = c.at
			}
			continue
		case c.class == space && previous == dash && cells[len(cells)-2].class > space && text[cells[len(cells)-1].at.byte:c.at.byte] == "-":
			if size, chars := wrapAt(text[c.at.byte:]); size > 0 {
				cells[len(cells)-1].wraps, at = true, position{c.at.byte + size, c.at.char + chars}
				continue
			}
		case invisible.byte >= 0 && c.class == space:
			cells, previous = append(cells, cell{class: symbol, at: invisible}), symbol
			invisible.byte = -1
		case invisible.byte >= 0:
			c.at, invisible.byte = invisible, -1
		}
		if c.class != space || previous != space {
			cells, previous = append(cells, c), c.class
		}
	}
	end := at
	if invisible.byte >= 0 {
		cells = append(cells, cell{class: symbol, at: invisible})
	} else if last := cells[len(cells)-1]; last.class == space {
		cells, end = cells[:len(cells)-1], last.at
	}
	for range margin {
		cells = append(cells, cell{at: end})
	}
	return cells, at
}

// appendPlain is the quick way through ASCII text. It stops after a hyphen, and before the last of the ASCII characters,
// which an accent may follow.
func appendPlain(cells []cell, text string, at position, previous class) ([]cell, position, class) {
	i, behind := at.byte, at.byte-at.char
	for ; i+1 < len(text) && text[i]|text[i+1] < utf8.RuneSelf && previous != dash; i++ {
		c := &asciiCells[text[i]]
		if c.class != space || previous != space {
			cells = append(cells, cell{char: c.char, class: c.class, at: position{i, i - behind}})
		}
		previous = c.class
	}
	return cells, position{i, i - behind}, previous
}

// wrapAt measures the white space at the start of text, if it holds a line break and a word follows it.
func wrapAt(text string) (size, chars int) {
	rest := strings.TrimLeftFunc(text, isGap)
	gap := text[:len(text)-len(rest)]
	if next, _ := utf8.DecodeRuneInString(rest); !strings.ContainsAny(gap, "\r\n") || !unicode.In(next, unicode.Lower, unicode.Upper, unicode.Digit) {
		return 0, 0
	}
	return len(gap), utf8.RuneCountInString(gap)
}

// endOf returns the end of the text in cells[:end].
func endOf(cells []cell, end int) position {
	if !cells[end-1].wraps {
		return cells[end].at
	}
	return position{cells[end-1].at.byte + 1, cells[end-1].at.char + 1}
}

// nextCell reads one grapheme, with its size in bytes and in code points. Its class is edge if it is invisible.
func nextCell(text string) (c cell, size, chars int) {
	r, size := utf8.DecodeRuneInString(text)
	chars = 1
	if next, _ := utf8.DecodeRuneInString(text[size:]); !isGap(r) && size < len(text) && (!standsAlone(r) || !standsAlone(next)) {
		cluster, _, _, _ := uniseg.FirstGraphemeClusterInString(text, -1)
		for i, inner := range cluster[size:] {
			if isGap(inner) { // a few Arabic and Indic signs join whatever follows
				cluster = cluster[:size+i]
				break
			}
			chars++
		}
		if size = len(cluster); chars > 1 {
			r, _ = utf8.DecodeRuneInString(norm.NFC.String(cluster))
		}
	}
	if r = fold.Rune(r); r < 0 {
		return cell{}, size, chars
	}
	if r < utf8.RuneSelf {
		return asciiCells[r], size, chars
	}
	return cellOf(r), size, chars
}

// standsAlone knows the common characters that never join a neighbour of their own sort into one grapheme.
func standsAlone(r rune) bool {
	return r < 0x300 || r >= 0x370 && r < 0x483 || r >= 0x2010 && r < 0x2028 || r >= 0x4e00 && r < 0xa000
}

// mix combines two values into a feature. Stored models depend on it.
func mix(a, b uint64) uint64 {
	a = (a + 0x632be59bd9b4e019) * 0x9e3779b97f4a7c15
	return a ^ a>>29 ^ b
}

func mix3(a, b, c uint64) uint64    { return mix(mix(a, b), c) }
func mix4(a, b, c, d uint64) uint64 { return mix(mix3(a, b, c), d) }

// extend adds a character to the hash of a spelling.
func extend(hash uint64, char rune) uint64 { return (hash + uint64(char) + 1) * 0x100000001b3 }

func spelling(cells []cell) (hash uint64) {
	for i := range cells {
		hash = extend(hash, cells[i].char)
	}
	return hash
}

// shape is the classes of the last few runs in a string, with signs as themselves: "Mr." is upper, lower, ".".
type shape uint64

func (s shape) with(c *cell) shape {
	code := shape(c.class)
	if c.class.isSign() && c.char > ' ' && c.char < utf8.RuneSelf {
		code = shape(c.char)
	}
	if s&0xff == code {
		return s
	}
	return (s<<8 | code) & (1<<40 - 1)
}

func flag(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}
