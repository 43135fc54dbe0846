package pennud

import (
	"strings"

	"github.com/arcmill/arcmill/internal/learn/penn"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/traces/gaps"
	"github.com/arcmill/arcmill/sentence"
)

// What a construction adds to a sentence's score.
const (
	uncommon = 0.3
	rare     = 1
	veryRare = 2
)

// Rarity scores how rich a Penn sentence is in the long-distance constructions that treebanks have few of.
// It is 0 for most sentences, about 1 for one rare construction, and 2 or more for the rarest.
func Rarity(gold *treebank.Sentence) float64 {
	if tree := treeOf(gold); tree != nil {
		return rarity(tree)
	}
	return 0
}

func rarity(tree *penn.Tree) (score float64) {
	for _, t := range tree.Traces() {
		switch gap := t.Leaf.Parent; {
		case t.Type == gaps.RightNode || t.Type == gaps.Displaced: // RNR comes in pairs
			score += rare
		case t.Type == gaps.WhClause || t.Type == gaps.Clause || t.Type == gaps.Ellipsis || t.Type == gaps.Expletive:
			score += uncommon
		case t.Type == gaps.WhNP && t.Binder != nil:
			score += extractionRarity(gap, t.Binder)
		}
	}
	return score
}

func extractionRarity(gap, operator *penn.Node) (score float64) {
	if operator.Parent != nil && is(operator.Parent.Parent, "ADJP") && operator.IsSilent() { // "hard to read"
		score += veryRare
	}
	for above := gap.Parent; above != nil && above != operator.Parent; above = above.Parent {
		if is(above, "SBAR") { // out of an embedded clause
			score += veryRare
			break
		}
	}
	switch {
	case is(gap.Parent, "PP"):
		score += rare
	case !gap.HasFunction("SBJ"):
		score += uncommon
	}
	return score
}

// Promise guesses Rarity from any model's parse of raw text. It leans on tags and word order, since a weak parser gets
// just these constructions wrong.
func Promise(parsed *sentence.Sentence) (score float64) {
	var t gaps.Tree
	t.Reset(parsed)
	for w := int32(1); w <= t.Len(); w++ {
		switch word := &t.Words[w]; {
		case word.Tag&(gaps.Preposition|gaps.To) != 0:
			score += prepositionPromise(&t, w)
		case word.Tag&gaps.Verbs != 0 && word.Rel&gaps.Auxiliaries == 0:
			score += verbPromise(&t, w)
		case word.Tag == gaps.WhNominal && t.Words[w+1].Tag != gaps.FiniteVerb:
			score += uncommon
		}
	}
	for _, trace := range parsed.Traces {
		if trace.Type == gaps.RightNode || trace.Type == gaps.Displaced {
			score += rare
		}
	}
	return score
}

// prepositionPromise looks for a preposition without an object.
func prepositionPromise(t *gaps.Tree, w int32) float64 {
	word := &t.Words[w]
	stranded := word.Rel == gaps.Case && word.Head < w || word.Rel&(gaps.Obl|gaps.Nmod) != 0
	beforeBreak := t.Words[w+1].Tag&(gaps.Conjunction|gaps.Stop|gaps.FiniteVerb) != 0 && word.Rel&(gaps.Case|gaps.Mark) != 0
	if stranded || beforeBreak {
		return rare
	}
	return 0
}

func verbPromise(t *gaps.Tree, w int32) (score float64) {
	word, above := &t.Words[w], &t.Words[t.Words[w].Head]
	bare := t.Child(w, gaps.Obj|gaps.Ccomp|gaps.Xcomp|gaps.AuxPass) == 0
	switch to := t.To(w); {
	case to > 1 && t.Words[to-1].Tag == gaps.Adjective && bare && t.Child(word.Head, gaps.Expl) == 0: // hard to read
		score += veryRare
	case to != 0 && word.Rel == gaps.Xcomp && t.Child(word.Head, gaps.Obj|gaps.Iobj) != 0: // ordered them to go
		score += uncommon
	case word.Rel == gaps.Relcl && !t.HasWhWord(w): // the song we sang
		score += rare
	case word.Rel == gaps.Ccomp && w < word.Head, word.Rel == gaps.Parataxis && bare && t.Child(w, gaps.Nsubj) != 0: // it fell, she said
		score += uncommon
	}
	inRelative := word.Rel == gaps.Relcl || t.HasWhWord(w) && word.Rel != gaps.Advcl
	if inRelative && t.Child(w, gaps.Nsubj) != 0 && (t.Words[w+1].Tag == gaps.FiniteVerb && !strings.HasPrefix(t.Form(w+1), "'") || t.Child(w, gaps.Ccomp) > w) {
		if subject := t.Child(w, gaps.Nsubj); t.Words[subject].Tag != gaps.WhNominal { // that we believe works
			score += veryRare
		}
	}
	if word.Rel == gaps.Conj && above.Tag&gaps.Verbs != 0 && t.Child(w, gaps.Obj) != 0 && t.Words[word.Head+1].Tag&(gaps.Conjunction|gaps.Comma) != 0 &&
		t.Child(word.Head, gaps.AuxPass) == 0 && w > word.Head+2 { // can delay but cannot prevent it
		score += rare
	}
	return score
}
