package udtree

import (
	"unicode"

	"github.com/arcmill/arcmill/sentence"
)

// Trim drops the words without a letter or digit from both ends of words[start:end], but keeps at least one.
// Antecedents are stored and compared in this form.
func Trim(words []sentence.Token, start, end int32) (int32, int32) {
	for end-start > 1 && !HasLetterOrDigit(words[end-1].Form) {
		end--
	}
	for end-start > 1 && !HasLetterOrDigit(words[start].Form) {
		start++
	}
	return start, end
}

// HasLetterOrDigit reports whether a word can stand at the edge of an antecedent.
func HasLetterOrDigit(form string) bool {
	for _, r := range form {
		if unicode.IsLetter(r) || unicode.IsNumber(r) {
			return true
		}
	}
	return false
}
