// Package tracetrain trains the models of internal/nlp/traces: antecedent recovery, and the 2003 paper's trace tagger.
package tracetrain

import (
	"maps"
	"math"
	"path"
	"slices"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/traces/antecedent"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
	"github.com/arcmill/arcmill/sentence"
)

// mostWeight bounds how much more a sentence of a small corpus counts.
const mostWeight = 3

// Sample is a Penn sentence with the model's analysis of its words, up to but without antecedent recovery.
type Sample struct {
	Gold    *treebank.Sentence
	Parsed  *sentence.Sentence
	Guesses []antecedent.Guess
}

// Antecedents learns from the sentences that the tagger was trained on, and weighs the tagger on held-out ones, if there are any.
func Antecedents(seen, heldOut []Sample, seed uint64) *antecedent.Model {
	m := antecedent.New(isUniversal(seen))
	resolver, sizes := m.NewResolver(), corpusSizes(seen)
	largest := slices.MaxFunc(append(slices.Sorted(maps.Keys(sizes)), ""), func(a, b string) int { return sizes[a] - sizes[b] })
	var examples []example
	for _, s := range seen {
		corpus := corpusOf(s.Gold)
		// The square root keeps a large folder of trees from drowning out a small one.
		weight := float32(min(math.Sqrt(float64(sizes[largest])/float64(sizes[corpus])), mostWeight))
		for _, e := range resolver.Examples(s.Parsed, s.Gold.Traces, s.Guesses, corpus == largest) {
			examples = append(examples, example{e, weight})
		}
	}
	m.Weights = fit(examples, seed)

	examples = nil
	for _, s := range heldOut {
		for _, e := range resolver.HeldOutExamples(s.Parsed, s.Gold.Traces, s.Guesses) {
			examples = append(examples, example{e, 1})
		}
	}
	fitBlends(m, examples)
	return m
}

type example struct {
	antecedent.Example
	weight float32
}

func corpusOf(s *treebank.Sentence) string { return path.Dir(s.Source) }

func corpusSizes(samples []Sample) map[string]int {
	sizes := map[string]int{}
	for _, s := range samples {
		sizes[corpusOf(s.Gold)] += len(s.Gold.Tokens)
	}
	return sizes
}

// isUniversal reports whether most labels are UD's.
func isUniversal(samples []Sample) bool {
	balance := 0
	for _, s := range samples {
		for _, t := range s.Parsed.Tokens {
			if udtree.RelOf(t.Deprel) != udtree.OtherRel {
				balance++
			} else {
				balance--
			}
		}
	}
	return balance > 0
}
