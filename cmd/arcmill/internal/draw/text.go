package draw

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"

	"github.com/arcmill/arcmill/internal/base/printable"
	"github.com/arcmill/arcmill/sentence"
)

// maxWordWidth keeps one long address or hash from pushing the rest of a sentence out of sight.
const maxWordWidth = 32

func shown(word string) string { return printable.Short(word, maxWordWidth) }

// place names a row that came from a document. A sentence that was typed has no name.
func place(row *sentence.Sentence) string {
	if row.DocID == "" {
		return ""
	}
	return fmt.Sprintf("%s, sentence %d", printable.Line(row.DocID), row.Index)
}

// proportionalWidth guesses, on the wide side, how many pixels text takes in a sans-serif font of the given size.
func proportionalWidth(text string, size int) int {
	ems := 0.0
	for _, r := range text {
		switch {
		case strings.ContainsRune("fijlrt.,:;'![]() -", r):
			ems += 0.38
		case strings.ContainsRune("mwMW@%", r):
			ems += 0.95
		case unicode.IsUpper(r):
			ems += 0.74
		default:
			ems += 0.62 * float64(uniseg.StringWidth(string(r)))
		}
	}
	return int(ems*float64(size)) + 1
}
