package input

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// maxRepairLine bounds the stretch of a long line that is judged as one.
const maxRepairLine = 32 << 10

// repairer passes valid UTF-8 through and mends the rest. It judges line by line,
// because corpora are often concatenated from files in different encodings.
type repairer struct {
	from *window
	// mayGuess allows reading a line as Windows-1252.
	mayGuess bool
	warn     func(format string, args ...any)

	ready, mended      []byte
	offset             int64
	sawUTF8, sawLegacy bool
}

func (r *repairer) Read(p []byte) (int, error) {
	if len(r.ready) == 0 && !r.advance() {
		return 0, r.from.err
	}
	n := copy(p, r.ready)
	r.ready = r.ready[n:]
	return n, nil
}

// advance makes the next lines ready. Only whole lines are judged, so the result does not depend on how the bytes arrive.
func (r *repairer) advance() bool {
	size := r.lineSize()
	if size == 0 {
		return false
	}
	data := r.from.data
	r.ready = data[:size]
	if !utf8.Valid(r.ready) || r.sawLegacy && !r.sawUTF8 {
		r.ready = r.mend(r.ready)
	} else {
		if !r.sawLegacy {
			if lines := data[:max(size, bytes.LastIndexByte(data[:min(len(data), size+4096)], '\n')+1)]; utf8.Valid(lines) {
				r.ready, size = lines, len(lines)
			}
		}
		r.sawUTF8 = r.sawUTF8 || countRunes(r.ready) < size
	}
	r.from.skip(size)
	r.offset += int64(size)
	return true
}

func (r *repairer) lineSize() int {
	for scanned := 0; ; {
		data := r.from.data
		if i := indexLineEnd(data[scanned:min(len(data), maxRepairLine)]); i >= 0 {
			return scanned + i + 1
		}
		if len(data) > maxRepairLine {
			size := maxRepairLine
			for size > maxRepairLine-utf8.UTFMax && !utf8.RuneStart(data[size]) {
				size--
			}
			return size
		}
		if scanned = len(data); !r.from.more() {
			return scanned
		}
	}
}

func (r *repairer) mend(line []byte) []byte {
	found := examine(line)
	var legacy bool
	switch {
	case found.invalid > 0:
		legacy = r.mayGuess && found.invalid > found.sound && (!r.sawUTF8 || found.truncated == 0)
	case found.sound > 0:
		r.sawUTF8 = true
		return line
	default:
		legacy = true
	}
	r.sawLegacy, r.mended = r.sawLegacy || legacy, r.mended[:0]
	for i := 0; i < len(line); {
		char, size := utf8.DecodeRune(line[i:])
		invalid, at := char == utf8.RuneError && size == 1, r.offset+int64(i)
		switch {
		case line[i] < utf8.RuneSelf, !legacy && !invalid:
		case legacy || r.mayGuess && isInWord(line, i):
			char, size = charmap.Windows1252.DecodeByte(line[i]), 1
			if i+4 <= len(line) && min(line[i+1], line[i+2], line[i+3]) >= 0xa1 {
				r.warn("the text at byte %d is not UTF-8 and hardly Windows-1252, so it is likely garbled; name its encoding with --encoding", at)
			} else {
				r.warn("byte %d is not UTF-8, so such text is read as Windows-1252; if that is wrong, give --encoding", at)
			}
		default:
			r.warn("invalid UTF-8, first at byte %d, is replaced by U+FFFD; if the encoding is another, give --encoding", at)
			for i+size < len(line) && size < utf8.UTFMax-1 && !utf8.RuneStart(line[i+size]) {
				size++
			}
		}
		r.mended, i = utf8.AppendRune(r.mended, char), i+size
	}
	return r.mended
}

// isInWord reports whether a stray byte stands alone beside a letter, as one pasted in from Windows-1252 would.
func isInWord(line []byte, i int) bool {
	before, after := byte(' '), byte(' ')
	if i > 0 {
		before = line[i-1]
	}
	if i+1 < len(line) {
		after = line[i+1]
	}
	return max(before, after) < utf8.RuneSelf && (isLetter(before) || isLetter(after))
}

// evidence counts what speaks for and against a line being UTF-8.
type evidence struct {
	// sound counts the well-formed characters of several bytes that Windows-1252 would hardly form by chance.
	sound int
	// invalid counts stray bytes, and truncated those that start like a character.
	invalid, truncated int
}

func examine(line []byte) evidence {
	var found evidence
	for i := 0; i < len(line); {
		r, size := utf8.DecodeRune(line[i:])
		switch {
		case r == utf8.RuneError && size == 1:
			found.invalid++
			if line[i] >= 0xe0 && line[i] <= 0xf4 && i+1 < len(line) && !utf8.RuneStart(line[i+1]) {
				found.truncated++
			}
		case size == 2 && line[i] >= 0xc6 && line[i] != 0xcc && i > 0 && isLetter(line[i-1]):
			// A Latin word that ends in an accented capital or ß before a closing quote, as in “CAFÉ”.
		case size > 1:
			found.sound++
		}
		i += size
	}
	return found
}

func isLetter(b byte) bool { return b|0x20 >= 'a' && b|0x20 <= 'z' }
