package gaps

import (
	"unicode"

	"github.com/arcmill/arcmill/sentence"
)

// Trim drops the words without a letter or digit from both ends of words[start:end], but keeps at least one.
// Antecedents are stored and compared in this form.
func Trim(words []sentence.Token, start, end int32) (int32, int32) {
	for end-start > 1 && !hasLetterOrDigit(words[end-1].Form) {
		end--
	}
	for end-start > 1 && !hasLetterOrDigit(words[start].Form) {
		start++
	}
	return start, end
}

func hasLetterOrDigit(form string) bool {
	for _, r := range form {
		if unicode.IsLetter(r) || unicode.IsNumber(r) {
			return true
		}
	}
	return false
}
