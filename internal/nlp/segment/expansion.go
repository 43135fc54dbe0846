package segment

import (
	"unicode"
	"unicode/utf8"
)

// appendExpansion adds the words of a token that is not their concatenation, such as French "du" for "de le".
// Each of them has the offsets of the whole token.
func appendExpansion(tokens []token, whole token, forms []string, capital bool) []token {
	for i, form := range forms {
		if i == 0 && capital {
			r, size := utf8.DecodeRuneInString(form)
			form = string(unicode.ToTitle(r)) + form[size:]
		}
		whole.form, whole.continues = form, whole.continues || i > 0
		tokens = append(tokens, whole)
	}
	return tokens
}
