package train

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/learn/pennud"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/sentence"
)

const (
	// longestTaught leaves out what is more often a table or a list than a sentence.
	longestTaught = 80
	// scouted is how many times more text a scout reads than the teacher will.
	scouted = 4
)

// worthLabelling returns the sentences of raw text, each once, in a fixed random order.
func (r *run) worthLabelling(raw *rawText) (kept []*treebank.Sentence) {
	seen := map[hashing.Hash]bool{}
	for _, row := range raw.sentences(r.model) {
		s := &treebank.Sentence{Sentence: *row}
		if key := wordsOf(s); !seen[key] && s.Status == sentence.OK && len(s.Tokens) <= longestTaught {
			seen[key], kept = true, append(kept, s)
		}
	}
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(kept), func(i, j int) { kept[i], kept[j] = kept[j], kept[i] })
	return kept
}

// wordsOf stands for a sentence however it is spaced.
func wordsOf(s *treebank.Sentence) (words hashing.Hash) {
	for _, token := range s.Tokens {
		words = hashing.Join(words, hashing.Of(token.Form))
	}
	return words
}

// firstWords returns the first sentences that have so many words, or all if limit is 0.
func firstWords(sentences []*treebank.Sentence, limit int) []*treebank.Sentence {
	for i := 0; i < len(sentences) && limit > 0; i++ {
		if limit -= len(sentences[i].Tokens); limit <= 0 {
			return sentences[:i+1]
		}
	}
	return sentences
}

// hardestFirst draws the sentences by how much they promise to teach the scout.
// Drawing, unlike sorting, does not put all the tables and code first.
func (r *run) hardestFirst(ctx context.Context, sentences []*treebank.Sentence, scout *components.Model) ([]*treebank.Sentence, error) {
	parsed, err := r.label(ctx, sentences, false, scout)
	if err != nil {
		return nil, err
	}
	// Sorting by an exponential number over the odds draws without replacement.
	random, rank := rand.New(rand.NewPCG(2, 2)), make(map[*treebank.Sentence]float64, len(sentences))
	for i, s := range sentences {
		rank[s] = random.ExpFloat64() / promise(parsed[i].Sentence)
	}
	slices.SortStableFunc(sentences, func(a, b *treebank.Sentence) int { return cmp.Compare(rank[a], rank[b]) })
	return sentences, nil
}

// promise is how much a sentence may teach a student that parsed it so. A student learns little from what it is sure of,
// and is weakest in coordination, arcs beyond the tree, names and rare constructions.
func promise(s *sentence.Sentence) float64 {
	const graphWeight, nameWeight, least, most = 4, 0.3, 0.005, 0.3
	sum := pennud.Promise(s)
	for _, arc := range s.Arcs {
		weight := 1.0
		if word := &s.Tokens[arc.Dependent-1]; word.Head != arc.Head || word.Deprel == "conj" {
			weight = graphWeight
		}
		sum += weight * float64(1-arc.Confidence)
	}
	for _, word := range s.Tokens {
		if word.UPOS == "PROPN" {
			sum += nameWeight
		}
	}
	odds := least + min(sum/float64(len(s.Tokens)), most)
	return odds * odds
}
