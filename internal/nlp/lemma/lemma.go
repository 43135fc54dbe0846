// Package lemma finds a word's lemma from its form and tag, with edit rules learned from a treebank.
//
// The edit to the lower-case form and the lemma's capitals are chosen apart, each from the most specific key
// that training saw. This costs a table look-up where a layer of the network would cost a tenth of the parse.
package lemma

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/nlp/fold"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
)

// edit replaces an ending.
type edit struct{ strip, add string }

// casing says where a lemma has capitals.
type casing uint16

const (
	lowerCase casing = iota
	asWritten
	titleCase
	upperCase
	casings
)

// Rules is a read-only lemmatiser.
type Rules struct {
	edits []edit
	// choices maps a key to an edit or a casing. A known lemma is a key too.
	choices map[hashing.Hash]uint16
}

// The kinds of key.
const (
	editByWordAndTag hashing.Hash = iota
	editByWordAndPOS
	editByEndingAndTag
	editByEndingAndPOS
	casingByWord
	casingByShape
	knownLemma
)

const longestEnding = 6

// word is a form with its tag, prepared for making keys.
type word struct {
	form, lower    string
	upos, pos, tag hashing.Hash
}

func newWord(form string, tag tagset.Tag) word {
	form = fold.Word(form)
	upos := hashing.Of(tag.UPOS)
	pos := hashing.Join(upos, hashing.Of(tag.XPOS))
	return word{form, strings.ToLower(form), upos, pos, hashing.Join(pos, hashing.Of(tag.Feats))}
}

func key(kind hashing.Hash, text string, tag hashing.Hash) hashing.Hash {
	return hashing.Join(hashing.Join(kind, hashing.Of(text)), tag)
}

func (w word) wordKeys() [2]hashing.Hash {
	return [2]hashing.Hash{key(editByWordAndTag, w.lower, w.tag), key(editByWordAndPOS, w.lower, w.pos)}
}

// endingKeys calls f for each ending, longest first, until it returns false.
func (w word) endingKeys(f func(key hashing.Hash, ending string) bool) {
	for _, by := range [2][2]hashing.Hash{{editByEndingAndTag, w.tag}, {editByEndingAndPOS, w.pos}} {
		for start := max(0, len(w.lower)-longestEnding); start <= len(w.lower); start++ {
			if ending := w.lower[start:]; !f(key(by[0], ending, by[1]), ending) {
				return
			}
		}
	}
}

func (w word) casingKeys() [2]hashing.Hash {
	shape := "mixed"
	switch w.form {
	case w.lower:
		shape = "lower"
	case title(w.lower):
		shape = "title"
	case strings.ToUpper(w.form):
		shape = "upper"
	}
	return [2]hashing.Hash{key(casingByWord, w.form, w.pos), key(casingByShape, shape, w.pos)}
}

func title(s string) string {
	first, size := utf8.DecodeRuneInString(s)
	return string(unicode.ToTitle(first)) + s[size:]
}

// recase puts capitals into a lower-case lemma.
func (w word) recase(lemma string, c casing) string {
	switch c {
	case titleCase:
		return title(lemma)
	case upperCase:
		return strings.ToUpper(lemma)
	case asWritten:
		written, letters := []rune(w.form), []rune(lemma)
		for i := 0; i < min(len(written), len(letters)) && unicode.ToLower(written[i]) == letters[i]; i++ {
			letters[i] = written[i]
		}
		return string(letters)
	}
	return lemma
}

func (r *Rules) apply(k hashing.Hash, lower string) (lemma string, ok bool) {
	choice, found := r.choices[k]
	if !found || int(choice) >= len(r.edits) {
		return "", false
	}
	stem, fits := strings.CutSuffix(lower, r.edits[choice].strip)
	lemma = stem + r.edits[choice].add
	return lemma, fits && lemma != ""
}

// lowerLemma prefers the word's own edit, then an ending's edit that gives a known lemma, then the longest ending's.
func (r *Rules) lowerLemma(w word) string {
	for _, k := range w.wordKeys() {
		if lemma, ok := r.apply(k, w.lower); ok {
			return lemma
		}
	}
	best := ""
	w.endingKeys(func(k hashing.Hash, _ string) bool {
		lemma, ok := r.apply(k, w.lower)
		if !ok {
			return true
		}
		_, known := r.choices[key(knownLemma, lemma, w.upos)]
		if best == "" || known {
			best = lemma
		}
		return !known
	})
	if best == "" {
		return w.lower
	}
	return best
}

// Lemma returns the lemma of a form, or "" when the treebank had no lemmas.
func (r *Rules) Lemma(form string, tag tagset.Tag) string {
	if len(r.edits) == 0 || form == "" {
		return ""
	}
	w := newWord(form, tag)
	lemma := r.lowerLemma(w)
	for _, k := range w.casingKeys() {
		if c, found := r.choices[k]; found {
			return w.recase(lemma, casing(c))
		}
	}
	return w.recase(lemma, asWritten)
}
