package train

import (
	"math/rand/v2"

	"github.com/arcmill/arcmill/internal/learn/pennud"
	"github.com/arcmill/arcmill/internal/learn/treebank"
)

// sample returns about limit words of the sentences, in their order, or all of them if limit is 0.
// It takes those that are wanted first, and fills up at random.
func sample[S any](sentences []S, limit int, size func(S) int, wanted func(S) bool) []S {
	if limit == 0 {
		return sentences
	}
	order, taken := rand.New(rand.NewPCG(1, 1)).Perm(len(sentences)), make([]bool, len(sentences))
	for _, anyWillDo := range []bool{false, true} {
		for _, i := range order {
			if limit > 0 && !taken[i] && (anyWillDo || wanted != nil && wanted(sentences[i])) {
				taken[i], limit = true, limit-size(sentences[i])
			}
		}
	}
	var kept []S
	for i, s := range sentences {
		if taken[i] {
			kept = append(kept, s)
		}
	}
	return kept
}

func length(s *treebank.Sentence) int { return len(s.Tokens) }

// isRare holds for a Penn tree with a construction that treebanks have too few of, such as a shared object.
func isRare(s *treebank.Sentence) bool { return hasAntecedents(s) && pennud.Rarity(s) >= 1 }
