package lemmatrain

import (
	"cmp"
	"maps"
	"slices"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/learn/conventions"
	"github.com/arcmill/arcmill/internal/nlp/lemma"
)

const (
	// mostRegular bounds the edits that are tried on each unknown word.
	mostRegular = 16
	// A tag inflects if regular edits change one in this many of its words.
	inflecting = 8
	// An edit is regular if this many words have it, and it leaves this many bytes of them.
	fewestWords, shortestStem = 3, 2
)

// learnEndings learns which edit goes with each ending and tag. Each word votes once, since unknown words behave like rare ones.
func (t *trainer) learnEndings(examples []example, listed []conventions.Form) {
	words := regularWords(examples)
	changed, uses := map[hashing.Hash]int{}, map[hashing.Hash]map[uint16]int{}
	for _, w := range words {
		if changed[w.Tag]--; w.edit != (lemma.Edit{}) {
			changed[w.Tag] += inflecting
		}
	}
	ballots := map[hashing.Hash]map[uint16]int{}
	for _, w := range words {
		inflects := changed[w.Tag] >= 0
		if !inflects {
			w.edit = lemma.Edit{}
		} else if w.edit != (lemma.Edit{}) {
			vote(uses, w.POS, t.number(w.edit), 1)
		}
		for k, ending := range w.EndingKeys() {
			if len(ending) >= len(w.edit.Strip) && (inflects || ending == "") {
				vote(ballots, k, t.number(w.edit), 1)
			}
		}
	}
	// An ending is stored only if it says something else than the next shorter one.
	for _, w := range words {
		var longer hashing.Hash
		for k, ending := range w.EndingKeys() {
			if ballots[longer] != nil && (ballots[k] == nil || winner(ballots[k]) != winner(ballots[longer])) {
				t.rules.Choices[longer] = winner(ballots[longer])
			}
			if longer = k; ending == "" {
				if longer = 0; ballots[k] != nil && (changed[w.Tag] < 0 || winner(ballots[k]) != 0) {
					t.rules.Choices[k] = winner(ballots[k])
				}
			}
		}
	}
	for pos, counts := range uses {
		edits := slices.SortedFunc(maps.Keys(counts), func(a, b uint16) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
		t.rules.Regular[pos] = edits[:min(len(edits), mostRegular)]
	}
	for _, ending := range listed {
		for _, tag := range t.tagsOf(ending) {
			pos, edit := t.rules.NewWord("", tag).POS, t.number(lemma.Edit{Strip: ending.Form, Add: ending.Lemma})
			if !slices.Contains(t.rules.Regular[pos], edit) {
				t.rules.Regular[pos] = append(t.rules.Regular[pos], edit)
			}
		}
	}
}

type regularWord struct {
	*lemma.Word
	edit lemma.Edit
}

// regularWords lists each word and tag once, and leaves out the irregular ones, from which nothing carries over.
func regularWords(examples []example) (words []regularWord) {
	seen, lemmas := map[hashing.Hash]bool{}, map[lemma.Edit]map[string]int{}
	for i := range examples {
		e := &examples[i]
		edit := editBetween(e.Lower, e.lowerLemma)
		if k := e.EditKeys()[0]; !seen[k] && (edit == lemma.Edit{} || len(e.Lower)-len(edit.Strip) >= shortestStem) {
			seen[k], words = true, append(words, regularWord{&e.Word, edit})
			vote(lemmas, edit, e.lowerLemma, 1)
		}
	}
	return slices.DeleteFunc(words, func(w regularWord) bool { return w.edit != lemma.Edit{} && len(lemmas[w.edit]) < fewestWords })
}

// learnRespelling finds out whether the treebank gives misspelled words the lemma of the word that was meant.
func (t *trainer) learnRespelling(examples []example) {
	const fewest = 10
	corrected, kept := 0, 0
	for i := range examples {
		if e := &examples[i]; e.Usage.Frequency <= 1 && e.Class != lemma.ClassOf("PROPN") {
			switch meant := t.rules.Respelled(e.Lower); {
			case meant == e.lowerLemma:
				corrected++
			case meant != "" && e.Lower == e.lowerLemma:
				kept++
			}
		}
	}
	t.rules.Respell = corrected >= fewest && corrected > 3*kept
}

// learnUngrouping finds out whether the treebank drops the commas from the lemmas of numbers.
func (t *trainer) learnUngrouping(examples []example) {
	balance := 0
	for i := range examples {
		if e := &examples[i]; lemma.IsGrouped(e.Lower) && e.lemma == e.Form {
			balance -= e.weight
		} else if lemma.IsGrouped(e.Lower) {
			balance += e.weight
		}
	}
	t.rules.Ungroup = balance > 0
}
