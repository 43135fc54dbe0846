// Package fold maps the spellings of a word that mean the same to the one that models see.
package fold

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// ligatures are what text copied from a PDF has in the place of plain letters.
var ligatures = strings.NewReplacer("ﬀ", "ff", "ﬁ", "fi", "ﬂ", "fl", "ﬃ", "ffi", "ﬄ", "ffl")

// Word composes accents, straightens quotes, spells out ligatures and drops invisible hints on hyphenation and direction.
func Word(word string) string {
	if isASCII(word) {
		return word
	}
	folded := norm.NFC.String(strings.Map(Rune, word))
	if folded == "" {
		return word
	}
	if strings.Contains(folded, "ﬁ"[:2]) { // the bytes that all the ligatures start with
		return ligatures.Replace(folded)
	}
	return folded
}

// Rune folds one character. It returns -1 for one that is dropped.
func Rune(r rune) rune {
	switch r {
	case '‘', '’', '‚', '‛', 'ʼ':
		return '\''
	case '“', '”', '„', '‟':
		return '"'
	case '\u2010', '\u2011':
		return '-'
	case '\u00ad', '\u200b', '\u2060', '\ufeff', '\u200e', '\u200f', '\u202a', '\u202b', '\u202c', '\u202d', '\u202e',
		'\u2066', '\u2067', '\u2068', '\u2069':
		return -1
	}
	return r
}

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}
