package pennud

import (
	"strings"

	"github.com/arcmill/arcmill/internal/learn/penn"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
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
		case t.Type == tracetype.RightNode || t.Type == tracetype.Displaced: // RNR comes in pairs
			score += rare
		case t.Type == tracetype.WhClause || t.Type == tracetype.Clause || t.Type == tracetype.Ellipsis || t.Type == tracetype.Expletive:
			score += uncommon
		case t.Type == tracetype.WhNP && t.Binder != nil:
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
	var t udtree.Tree
	t.Reset(parsed)
	for w := int32(1); w <= t.Len(); w++ {
		switch word := &t.Words[w]; {
		case word.Tag&(udtree.Preposition|udtree.To) != 0:
			score += prepositionPromise(&t, w)
		case word.Tag&udtree.Verbs != 0 && word.Rel&udtree.Auxiliaries == 0:
			score += verbPromise(&t, w)
		case word.Tag == udtree.WhNominal && t.Words[w+1].Tag != udtree.FiniteVerb:
			score += uncommon
		}
	}
	for _, trace := range parsed.Traces {
		if trace.Type == tracetype.RightNode || trace.Type == tracetype.Displaced {
			score += rare
		}
	}
	return score
}

// prepositionPromise looks for a preposition without an object.
func prepositionPromise(t *udtree.Tree, w int32) float64 {
	word := &t.Words[w]
	stranded := word.Rel == udtree.Case && word.Head < w || word.Rel&(udtree.Obl|udtree.Nmod) != 0
	beforeBreak := t.Words[w+1].Tag&(udtree.Conjunction|udtree.Stop|udtree.FiniteVerb) != 0 && word.Rel&(udtree.Case|udtree.Mark) != 0
	if stranded || beforeBreak {
		return rare
	}
	return 0
}

func verbPromise(t *udtree.Tree, w int32) (score float64) {
	word, above := &t.Words[w], &t.Words[t.Words[w].Head]
	bare := t.Child(w, udtree.Obj|udtree.Ccomp|udtree.Xcomp|udtree.AuxPass) == 0
	switch to := t.To(w); {
	case to > 1 && t.Words[to-1].Tag == udtree.Adjective && bare && t.Child(word.Head, udtree.Expl) == 0: // hard to read
		score += veryRare
	case to != 0 && word.Rel == udtree.Xcomp && t.Child(word.Head, udtree.Obj|udtree.Iobj) != 0: // ordered them to go
		score += uncommon
	case word.Rel == udtree.Relcl && !t.HasWhWord(w): // the song we sang
		score += rare
	case word.Rel == udtree.Ccomp && w < word.Head, word.Rel == udtree.Parataxis && bare && t.Child(w, udtree.Nsubj) != 0: // it fell, she said
		score += uncommon
	}
	inRelative := word.Rel == udtree.Relcl || t.HasWhWord(w) && word.Rel != udtree.Advcl
	if inRelative && t.Child(w, udtree.Nsubj) != 0 && (t.Words[w+1].Tag == udtree.FiniteVerb && !strings.HasPrefix(t.Form(w+1), "'") || t.Child(w, udtree.Ccomp) > w) {
		if subject := t.Child(w, udtree.Nsubj); t.Words[subject].Tag != udtree.WhNominal { // that we believe works
			score += veryRare
		}
	}
	if word.Rel == udtree.Conj && above.Tag&udtree.Verbs != 0 && t.Child(w, udtree.Obj) != 0 && t.Words[word.Head+1].Tag&(udtree.Conjunction|udtree.Comma) != 0 &&
		t.Child(word.Head, udtree.AuxPass) == 0 && w > word.Head+2 { // can delay but cannot prevent it
		score += rare
	}
	return score
}
