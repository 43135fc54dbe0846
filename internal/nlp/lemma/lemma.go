// Package lemma finds a word's lemma from its form and tag, with edits that package lemmatrain learns.
//
// The edit to the lower-case form and the lemma's capitals are chosen apart, each from the most specific key
// that the rules hold. This costs a table look-up where a layer of the network would cost a tenth of the parse.
package lemma

import (
	"cmp"
	"strings"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/nlp/fold"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/internal/nlp/wordtable"
)

// Edit replaces an ending.
type Edit struct {
	Strip, Add string
	// Undouble also drops one of two equal letters before the ending, as in "sadd-est".
	Undouble bool
}

// Apply returns the edited form, or "" if the edit does not fit.
func (e Edit) Apply(form string) string {
	stem, fits := strings.CutSuffix(form, e.Strip)
	if _, size := utf8.DecodeLastRuneInString(stem); e.Undouble {
		stem, fits = stem[:len(stem)-size], fits && strings.HasSuffix(stem[:len(stem)-size], stem[len(stem)-size:])
	}
	if !fits {
		return ""
	}
	return stem + e.Add
}

// Rules is a lemmatiser. Once learned it is read-only.
type Rules struct {
	// firstFormat is set in rules of format 1, which have only Edits and Choices, and guess in their own way.
	firstFormat bool
	// secondFormat is set in rules of format 2, which is stored as format 3 is, but tells fewer shapes of words apart.
	secondFormat bool

	Edits []Edit
	// Choices maps a Word's keys to the number of an edit, or to a Casing.
	Choices map[hashing.Hash]uint16
	// Regular lists, by Word.POS, the edits that are worth trying on any word.
	Regular map[hashing.Hash][]uint16
	// Vocabulary holds the packed Usage of the words in small letters.
	Vocabulary wordtable.Table
	// Respell says that a misspelled word has the lemma of the word that was meant.
	Respell bool
	// Ungroup says that the lemma of "1,200" is "1200".
	Ungroup  bool
	Contexts []Context
}

// Lemma returns the lemma of a form, or "" when the treebank had no lemmas.
func (r *Rules) Lemma(form string, tag tagset.Tag) string {
	if len(r.Edits) == 0 || form == "" {
		return ""
	}
	w := r.NewWord(form, tag)
	return w.Recase(r.LowerLemma(&w), r.Casing(&w))
}

// NewWord prepares a form for making keys.
func (r *Rules) NewWord(form string, tag tagset.Tag) Word {
	w := Word{upos: hashing.Of(tag.UPOS), Class: ClassOf(tag.UPOS)}
	if w.Form = fold.Word(form); !r.firstFormat {
		w.Form = fold.Loose(w.Form)
	}
	w.Lower, w.POS = strings.ToLower(w.Form), hashing.Join(w.upos, hashing.Of(tag.XPOS))
	w.plainShapes = r.firstFormat || r.secondFormat
	w.Tag, w.Usage = hashing.Join(w.POS, hashing.Of(tag.Feats)), r.usageOf(w.Lower)
	return w
}

// LowerLemma returns the lemma in small letters: from the word's own edit if it has one, and else by guessing.
func (r *Rules) LowerLemma(w *Word) string {
	for _, k := range w.EditKeys() {
		if lemma := r.apply(k, w.Lower); lemma != "" {
			return lemma
		}
	}
	if r.firstFormat {
		return r.guessByEnding(w)
	}
	return r.guess(w)
}

// Casing says where the word's lemma has capitals.
func (r *Rules) Casing(w *Word) Casing {
	for _, k := range w.CasingKeys() {
		if c, found := r.Choices[k]; found {
			return Casing(c)
		}
	}
	return AsWritten
}

func (r *Rules) apply(k hashing.Hash, lower string) string {
	if choice, found := r.Choices[k]; found && int(choice) < len(r.Edits) {
		return r.Edits[choice].Apply(lower)
	}
	return ""
}

// guessByEnding is how format 1 guesses: the longest ending whose edit gives a known lemma, or else the longest.
func (r *Rules) guessByEnding(w *Word) string {
	best := ""
	for k := range w.EndingKeys() {
		if lemma := r.apply(k, w.Lower); lemma != "" {
			if _, known := r.Choices[key(knownLemma, lemma, w.upos)]; known {
				return lemma
			}
			best = cmp.Or(best, lemma)
		}
	}
	return cmp.Or(best, w.Lower)
}
