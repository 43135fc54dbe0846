package train

import (
	"math/rand/v2"

	"github.com/arcmill/arcmill/internal/learn/pennud"
	"github.com/arcmill/arcmill/internal/learn/treebank"
)

// sample returns about limit words of the sentences, in their order, or all of them if limit is 0.
// It takes those that are wanted first, and fills up at random.
func sample(sentences []*treebank.Sentence, limit int, wanted func(*treebank.Sentence) bool) []*treebank.Sentence {
	if limit == 0 {
		return sentences
	}
	order, taken := rand.New(rand.NewPCG(1, 1)).Perm(len(sentences)), make([]bool, len(sentences))
	for _, anyWillDo := range []bool{false, true} {
		for _, i := range order {
			if limit > 0 && !taken[i] && (anyWillDo || wanted != nil && wanted(sentences[i])) {
				taken[i], limit = true, limit-len(sentences[i].Tokens)
			}
		}
	}
	var kept []*treebank.Sentence
	for i, s := range sentences {
		if taken[i] {
			kept = append(kept, s)
		}
	}
	return kept
}

// isRare holds for a Penn tree with a construction that treebanks have too few of, such as a shared object.
func isRare(s *treebank.Sentence) bool { return hasAntecedents(s) && pennud.Rarity(s) >= 1 }
