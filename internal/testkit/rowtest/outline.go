package rowtest

import (
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// Outline writes words with a space between them, "+" before the later words of a token, and " // " between sentences.
func Outline(rows []sentence.Sentence) string {
	var lines []string
	for _, row := range rows {
		var line strings.Builder
		for i, token := range row.Tokens {
			if token.ContinuesToken {
				line.WriteString("+")
			} else if i > 0 {
				line.WriteString(" ")
			}
			line.WriteString(token.Form)
		}
		lines = append(lines, line.String())
	}
	return strings.Join(lines, " // ")
}

// Pointers returns a pointer to each element of a list.
func Pointers[T any](list []T) []*T {
	all := make([]*T, len(list))
	for i := range list {
		all[i] = &list[i]
	}
	return all
}
