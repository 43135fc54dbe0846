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
	// plainShapes is set for rules before format 3.
	plainShapes bool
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
	shape, usual := w.shape(), hashing.Hash(w.Usage.Casing)
	if w.Usage.Frequency == 0 {
		usual = hashing.Hash(Casings)
	}
	if w.Class == modifierClass && shape == "title" && (w.Usage.Frequency == 0 || w.Usage.Frequency == 1 && w.Usage.Casing == AsWritten) {
		usual = hashing.Hash(TitleCase) // a rare adjective with a capital is likely to come from a name
	}
	return [3]hashing.Hash{key(casingByWord, w.Form, w.POS), key(casingByUsage, shape, hashing.Join(w.POS, usual)), key(casingByShape, shape, w.POS)}
}

// shape says how a word has its capitals. In a code ("H2O") or a letter ("vitamin C") they tend to be part of the word.
func (w *Word) shape() string {
	switch {
	case w.Form == w.Lower:
		return "lower"
	case !w.plainShapes && (len(w.Form) == 1 || strings.ContainsFunc(w.Form, unicode.IsDigit)):
		return "code"
	case w.Form == title(w.Lower):
		return "title"
	case w.Form == strings.ToUpper(w.Form):
		return "upper"
	case !w.plainShapes && strings.Contains(w.Form, "."):
		return "file name"
	}
	return "mixed"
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
