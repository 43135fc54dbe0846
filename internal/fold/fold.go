// Package fold maps the spellings of a word that mean the same to the one that models see.
package fold

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Word composes accents, straightens quotes and drops invisible hyphenation hints.
func Word(word string) string {
	if isASCII(word) {
		return word
	}
	if folded := strings.Map(Rune, norm.NFC.String(word)); folded != "" {
		return folded
	}
	return word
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
	case '\u00ad', '\u200b', '\u2060', '\ufeff':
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
