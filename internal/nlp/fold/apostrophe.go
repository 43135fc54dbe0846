package fold

import (
	"strings"
	"unicode"
)

// IsApostrophe reports whether r is one of the signs that people type for want of an apostrophe.
func IsApostrophe(r rune) bool { return r == '´' || r == '`' || r == '＇' || r == '′' }

// Loose is Word, and also straightens a makeshift apostrophe before a letter, as in "n´t".
// It stands apart because the features of stored models depend on what Word does.
func Loose(word string) string {
	word = Word(word)
	if isASCII(word) && strings.IndexByte(word, '`') < 0 {
		return word
	}
	letters := []rune(word)
	for i := 0; i+1 < len(letters); i++ {
		if IsApostrophe(letters[i]) && unicode.IsLetter(letters[i+1]) {
			letters[i] = '\''
		}
	}
	return string(letters)
}
