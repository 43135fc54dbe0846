package input

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"github.com/arcmill/arcmill/pipeline"
)

// A piece is the part of a document that a batch takes. A short one fills a batch, and stays in a core's cache.
// That is how lines are cut, and how running text was cut before ThirdEdition.
const (
	minPiece = 16 << 10
	maxPiece = 32 << 10
)

// Since then, a piece of running text is a passage. A document up to maxPassage is one. A longer one is cut into
// passages between the other two sizes, which are small enough to give every core some.
const (
	maxPassage                   = 256 << 10
	minCutPassage, maxCutPassage = 32 << 10, 64 << 10
)

// cutter finds the end of a piece between two sizes, or else before.
type cutter struct{ least, most int }

// boundary is what is known to end at a cut.
type boundary uint8

const (
	paragraphEnd boundary = iota
	sentenceEnd
	noEnd
)

// longLine is a size in bytes that no hard-wrapped line reaches.
const longLine = 256

// find picks the end of a piece in data, which is longer than c.most.
func (c cutter) find(data []byte, layout pipeline.Layout) (size int, at boundary) {
	if size := c.lineCut(data, layout); size > 0 {
		return size, paragraphEnd
	}
	if layout == pipeline.RunningText {
		for _, strict := range []bool{true, false} {
			if size := c.sentenceCut(data, strict); size > 0 {
				return size, sentenceEnd
			}
		}
	}
	if i := bytes.LastIndexFunc(data[:c.most], unicode.IsSpace); i > 0 {
		return i, noEnd
	}
	return c.graphemeCut(data), noEnd
}

// lineCut finds a line break that the segmenter would never read across: the first after c.least, or else the last before.
// In running text, that is a blank line or a break between two lines that are too long to have been wrapped.
func (c cutter) lineCut(data []byte, layout pipeline.Layout) int {
	last, previous := 0, 0
	for start := 0; ; {
		end := nextLine(data, start)
		if end < 0 || end > c.most {
			return last
		}
		switch line := data[start:end]; {
		case layout != pipeline.RunningText || start > 0 && len(bytes.TrimSpace(line)) == 0:
			last = end
		case previous > longLine && len(line) > longLine:
			last = start
		}
		if last >= c.least {
			return last
		}
		previous, start = end-start, end
	}
}

// sentenceCut finds a sentence's end inside a huge paragraph. Any full stop after a longer lower-case word will do,
// unless strict also asks for a capital after it. Abbreviations are short, capitalised or have stops inside.
func (c cutter) sentenceCut(data []byte, strict bool) int {
	const minWord = 6
	for i := c.least; i < c.most; {
		r, size := utf8.DecodeRune(data[i:])
		stop := i
		i += size
		if r != '.' && r != '?' && r != '!' && r != '。' && r != '।' {
			continue
		}
		rest := bytes.TrimLeftFunc(data[i:], unicode.IsSpace)
		next, _ := utf8.DecodeRune(rest)
		if !unicode.IsLetter(next) || strict && !unicode.IsUpper(next) {
			continue
		}
		if r >= utf8.RuneSelf || len(rest) < len(data)-i && lowerCaseWordBefore(data[:stop]) >= minWord {
			return i
		}
	}
	return 0
}

// lastBoundary finds the last place in a text that is cut off where a sentence surely ends, or returns 0.
func lastBoundary(data []byte, layout pipeline.Layout) int {
	const minWord = 4
	for end := len(data); end > 0; end-- {
		before, last := data[:end-1], data[end-1]
		switch {
		case last == '\n' || last == '\r':
			line := before[bytes.LastIndexByte(before, '\n')+1:]
			if layout != pipeline.RunningText || len(bytes.TrimSpace(line)) == 0 || EndsLikeSentence(line) {
				return end
			}
		case last == ' ' && layout == pipeline.RunningText && bytes.HasSuffix(before, []byte(".")):
			if next, _ := utf8.DecodeRune(data[end:]); unicode.IsUpper(next) && lowerCaseWordBefore(before[:len(before)-1]) >= minWord {
				return end
			}
		}
	}
	return 0
}

// EndsLikeSentence reports whether a line ends in a stop, or in a quote or bracket that may follow one.
func EndsLikeSentence(line []byte) bool {
	last, _ := utf8.DecodeLastRune(bytes.TrimSpace(line))
	return unicode.In(last, unicode.Sentence_Terminal, unicode.Quotation_Mark) || last == ')' || last == '…'
}

// lowerCaseWordBefore returns the length of the last word of data, or 0 if it holds anything but lower-case letters.
func lowerCaseWordBefore(data []byte) int {
	for letters := 0; ; letters++ {
		r, size := utf8.DecodeLastRune(data)
		if unicode.IsSpace(r) {
			return letters
		}
		if !unicode.IsLower(r) && !unicode.Is(unicode.Lo, r) && !unicode.IsMark(r) {
			return 0
		}
		data = data[:len(data)-size]
	}
}

// graphemeCut cuts text that has no white space.
func (c cutter) graphemeCut(data []byte) int {
	for i := c.most; i > c.least; i-- {
		if data[i-1] < utf8.RuneSelf && data[i] < utf8.RuneSelf {
			return i
		}
	}
	size, state := 0, -1
	for size < c.least {
		var cluster []byte
		cluster, _, _, state = uniseg.FirstGraphemeCluster(data[size:], state)
		size += len(cluster)
	}
	if size > c.most-utf8.UTFMax { // one endless grapheme
		for size = c.least; !utf8.RuneStart(data[size]); size++ {
		}
	}
	return size
}
