package lemma

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/base/hashing"
)

// Class is a set of the parts of speech that inflect.
type Class uint8

// ClassOf returns the class of a UPOS.
func ClassOf(upos string) Class {
	switch upos {
	case "NOUN":
		return 1
	case "VERB", "AUX":
		return 2
	case "ADJ", "ADV":
		return modifierClass
	case "PROPN":
		return properClass
	}
	return 16
}

const modifierClass, properClass Class = 4, 8

// Usage is what the vocabulary knows of a word.
type Usage struct {
	// Frequency runs from 1 to 7, and each step is about three times the last. It is 0 for an unknown word.
	Frequency uint8
	// Casing is how the word is mostly written inside a sentence, or AsWritten if that varies.
	Casing Casing
	// LemmaOf holds the classes in which it is known to be a lemma.
	LemmaOf Class
}

// Pack returns the usage as the vocabulary stores it.
func (u Usage) Pack() uint16 { return uint16(u.Frequency) | uint16(u.Casing)<<3 | uint16(u.LemmaOf)<<5 }

func (r *Rules) usageOf(lower string) Usage {
	bits := r.Vocabulary.Find(hashing.Of(lower))
	return Usage{uint8(bits & 7), Casing(bits >> 3 & 3), Class(bits >> 5)}
}

// What speaks for a candidate lemma. A word also gets its Frequency.
const (
	forKnownLemma = 10
	forWord       = 6
	forEnding     = 5
	// frequent is the Frequency at which a form's lemma must have been seen too.
	frequent = 3
	// shortestStem keeps "sped" from becoming "s", and "bed" from becoming "b".
	shortestStem = 2
)

// guess tries the edits of the word's endings and the regular ones, and prefers those that give a word.
func (r *Rules) guess(w *Word) string {
	if r.Ungroup && IsGrouped(w.Lower) {
		return strings.ReplaceAll(w.Lower, ",", "")
	}
	best, most, isWord := w.Lower, 0, false
	try := func(edit Edit, score int) bool {
		lemma := edit.Apply(w.Lower)
		if lemma == "" || lemma != w.Lower && utf8.RuneCountInString(lemma) < shortestStem {
			return false
		}
		evidence := r.evidence(w, lemma)
		if evidence > 0 && edit.Add == "" && edit.Strip != "" && !edit.Undouble && r.doubles(lemma, edit.Strip) {
			score, evidence = 0, forWord // so that any other word wins
		}
		if score+evidence > most {
			best, most, isWord = lemma, score+evidence, evidence > 0
		}
		return true
	}
	regular, score := r.Regular[w.POS], forEnding
	for k, ending := range w.EndingKeys() {
		choice, found := r.Choices[k]
		if found && int(choice) < len(r.Edits) && try(r.Edits[choice], score) {
			if ending == "" && score == forEnding && best == w.Lower { // the tag does not inflect
				regular = nil
			}
			score = 0
		}
		if ending == "" && score == 0 {
			break
		}
	}
	for _, choice := range regular {
		try(r.Edits[choice], 0)
	}
	switch {
	case isWord:
	case w.Usage.Frequency >= frequent:
		return w.Lower
	case w.Usage.Frequency <= 1 && w.Usage.LemmaOf == 0 && r.Respell && w.Class != properClass:
		if meant := r.Respelled(w.Lower); meant != "" {
			respelled := *w
			respelled.Lower, respelled.Usage = meant, r.usageOf(meant)
			return r.LowerLemma(&respelled)
		}
	}
	return best
}

// IsGrouped reports whether a word is a number with commas between its thousands.
func IsGrouped(word string) bool {
	return word[0] <= '9' && grouped.MatchString(word)
}

var grouped = regexp.MustCompile(`^\d{1,3}(,\d{3})+(\.\d+)?$`)

// doubles reports whether a lemma is known to double its last letter before an ending: "taped" is not from "tap".
func (r *Rules) doubles(lemma, ending string) bool {
	return r.usageOf(lemma+lemma[len(lemma)-1:]+ending).Frequency > 1
}

// evidence weighs what the vocabulary says for a candidate.
func (r *Rules) evidence(w *Word, lemma string) int {
	u := r.usageOf(lemma)
	switch {
	case u.LemmaOf&w.Class != 0 && (lemma != w.Lower || u.Frequency > 0):
		if lemma == w.Lower { // a tagger's slip is enough to make a form look like a lemma
			return forWord
		}
		return forKnownLemma + forWord + int(u.Frequency)
	case lemma == w.Lower, u.Frequency == 0:
		return 0
	case u.Casing >= TitleCase && w.Usage.Casing < TitleCase && w.Class != properClass && (w.Usage.Frequency > 0 || w.Form == w.Lower):
		return 0 // "Tim" is not the lemma of "timed"
	case u.Frequency+frequent <= w.Usage.Frequency, len(lemma) <= shortestStem:
		return 0 // nor is a rare slip that of a frequent word
	}
	return forWord + int(u.Frequency)
}

// Respelled returns the frequent word that differs from an unknown one only by a drawn-out, doubled or single letter,
// or by the order of two neighbours. It returns "" if there is none.
func (r *Rules) Respelled(lower string) (meant string) {
	const shortest, longest, least = 6, 24, 4
	if len(lower) > longest || strings.ContainsFunc(lower, func(c rune) bool { return c < 'a' || c > 'z' }) {
		return ""
	}
	most := uint8(least - 1)
	try := func(word string) {
		if u := r.usageOf(word); u.Frequency > most && u.Casing < TitleCase {
			meant, most = word, u.Frequency
		}
	}
	for i := 1; i < len(lower); i++ {
		end := len(lower) - len(strings.TrimLeft(lower[i:], lower[i:i+1]))
		if end-i >= 3 {
			try(lower[:i+1] + lower[end:])
			try(lower[:i+2] + lower[end:])
		} else if len(lower) >= shortest {
			try(lower[:i+1] + lower[i:])
			if end-i == 2 {
				try(lower[:i] + lower[i+1:])
			} else if end < len(lower) {
				try(lower[:i] + lower[end:end+1] + lower[i:end] + lower[end+1:])
			}
		}
		i = end - 1
	}
	return meant
}
