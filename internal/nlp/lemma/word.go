package lemma

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/base/hashing"
)

// Casing says where a word has capitals.
type Casing uint16

// The casings.
const (
	LowerCase Casing = iota
	AsWritten
	TitleCase
	UpperCase
	// Casings is their number.
	Casings
)

// The kinds of key. Stored rules depend on their numbers.
const (
	editByWordAndTag hashing.Hash = iota
	editByWordAndPOS
	editByEndingAndTag
	editByEndingAndPOS
	casingByWord
	casingByShape
	knownLemma // format 1 only
	editByWordAndUPOS
	casingByUsage
)

const longestEnding = 6

// Word is a form with its tag, prepared for making keys.
type Word struct {
	Form, Lower string
	// POS stands for the UPOS and XPOS, and Tag for those and the features.
	POS, Tag hashing.Hash
	upos     hashing.Hash
	Class    Class
	Usage    Usage
}

func key(kind hashing.Hash, text string, tag hashing.Hash) hashing.Hash {
	return hashing.Join(hashing.Join(kind, hashing.Of(text)), tag)
}

// EditKeys returns the keys of the word's own edit: with its whole tag, with its POS, and with its UPOS.
func (w *Word) EditKeys() [3]hashing.Hash {
	return [3]hashing.Hash{key(editByWordAndTag, w.Lower, w.Tag), key(editByWordAndPOS, w.Lower, w.POS), key(editByWordAndUPOS, w.Lower, w.upos)}
}

// EndingKeys yields the keys of the word's endings, each with its ending. They go from the longest to the empty one
// with the whole tag, and then again with the POS.
func (w *Word) EndingKeys() iter.Seq2[hashing.Hash, string] {
	return func(yield func(hashing.Hash, string) bool) {
		for _, by := range [2][2]hashing.Hash{{editByEndingAndTag, w.Tag}, {editByEndingAndPOS, w.POS}} {
			for start := max(0, len(w.Lower)-longestEnding); start <= len(w.Lower); start++ {
				if ending := w.Lower[start:]; !yield(key(by[0], ending, by[1]), ending) {
					return
				}
			}
		}
	}
}

// CasingKeys returns the keys of the lemma's capitals: by the form, by its capitals here and elsewhere, and by those here.
func (w *Word) CasingKeys() [3]hashing.Hash {
	shape := "mixed"
	switch w.Form {
	case w.Lower:
		shape = "lower"
	case title(w.Lower):
		shape = "title"
	case strings.ToUpper(w.Form):
		shape = "upper"
	}
	usual := hashing.Hash(w.Usage.Casing)
	if w.Usage.Frequency == 0 {
		usual = hashing.Hash(Casings)
	}
	if w.Class == modifierClass && shape == "title" && (w.Usage.Frequency == 0 || w.Usage.Frequency == 1 && w.Usage.Casing == AsWritten) {
		usual = hashing.Hash(TitleCase) // a rare adjective with a capital is likely to come from a name
	}
	return [3]hashing.Hash{key(casingByWord, w.Form, w.POS), key(casingByUsage, shape, hashing.Join(w.POS, usual)), key(casingByShape, shape, w.POS)}
}

func title(s string) string {
	first, size := utf8.DecodeRuneInString(s)
	return string(unicode.ToTitle(first)) + s[size:]
}

// Recase puts capitals into a lemma in small letters.
func (w *Word) Recase(lemma string, c Casing) string {
	switch c {
	case TitleCase:
		return title(lemma)
	case UpperCase:
		return strings.ToUpper(lemma)
	case AsWritten:
		written, letters := []rune(w.Form), []rune(lemma)
		for i := 0; i < min(len(written), len(letters)) && unicode.ToLower(written[i]) == letters[i]; i++ {
			letters[i] = written[i]
		}
		return string(letters)
	}
	return lemma
}
