package segment

import (
	"unicode"
	"unicode/utf8"

	"github.com/arcmill/arcmill/sentence"
)

// appendExpansion adds the words of a token that is not their concatenation, such as French "du" for "de le".
// Each of them has the offsets of the whole token.
func appendExpansion(tokens []sentence.Token, token sentence.Token, forms []string, capital bool) []sentence.Token {
	for i, form := range forms {
		if i == 0 && capital {
			r, size := utf8.DecodeRuneInString(form)
			form = string(unicode.ToTitle(r)) + form[size:]
		}
		token.Form, token.ContinuesToken = form, token.ContinuesToken || i > 0
		tokens = append(tokens, token)
	}
	return tokens
}
