package pieces

import (
	"bytes"
	"unicode"
	"unicode/utf8"
)

// class is a kind of character. Byte-level BPE never merges across two kinds.
type class int

const (
	other class = iota
	letter
	number
	space
)

func classAt(text []byte) (kind class, size int) {
	r, size := utf8.DecodeRune(text)
	switch {
	case unicode.IsLetter(r):
		return letter, size
	case unicode.IsNumber(r):
		return number, size
	case unicode.IsSpace(r):
		return space, size
	}
	return other, size
}

var clitics = bytes.Fields([]byte("'s 't 're 've 'm 'll 'd"))

// runLength returns the length of the first stretch of text within which pieces may merge: an English clitic,
// or characters of one class with perhaps a space before them. GPT-2 defined this by a regular expression with
// a lookahead, which Go's regexp lacks.
func runLength(text []byte) int {
	for _, clitic := range clitics {
		if bytes.HasPrefix(text, clitic) {
			return len(clitic)
		}
	}
	end := 0
	if text[0] == ' ' && len(text) > 1 {
		end = 1
	}
	kind, _ := classAt(text[end:])
	last := 0
	for end < len(text) {
		next, size := classAt(text[end:])
		if next != kind {
			if kind == space && last > 0 {
				return last // the last of several spaces goes with what follows
			}
			break
		}
		last, end = end, end+size
	}
	return end
}
