// Package recast makes the kinds of sentence that corpora have too few of, out of the clauses of parsed English ones.
// A parser that has never seen them takes the verb of "Bank Cuts Rates" for a noun, and a dateline for part of the subject.
package recast

import (
	"math/rand/v2"
	"strings"

	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/internal/learn/treebank"
)

const longestClause = 12

// kinds lists what is made, each with its share of the words. A kind returns nil for a clause that does not suit it.
var kinds = []struct {
	make  func(*maker, clause) *treebank.Sentence
	share float64
}{
	{(*maker).headline, 0.13},
	{(*maker).passiveHeadline, 0.13},
	{(*maker).futureHeadline, 0.07},
	{(*maker).command, 0.06},
	{(*maker).question, 0.08},
	{(*maker).dateline, 0.17},
	{(*maker).gapped, 0.17},
	{(*maker).contraction, 0.06},
	{(*maker).negativeNumber, 0.05},
	{(*maker).figure, 0.08},
}

// maker holds what the kinds draw on.
type maker struct {
	*rand.Rand
	// names holds the corpus's short names by their type of entity.
	names map[string][]*treebank.Sentence
	// parallel holds, for each verb and pattern of arguments, the last clause that had them.
	parallel map[string]clause
}

// Sentences returns new sentences of about so many words in all, or as many as the given ones yield.
func Sentences(from []*treebank.Sentence, words int, seed uint64) (made []*treebank.Sentence) {
	m := &maker{rand.New(rand.NewPCG(seed, 7)), shortNames(from), map[string]clause{}}
	// This keeps a few common verbs from filling the result.
	mostOfAVerb := max(12, words/5000)
	for _, kind := range kinds {
		left, uses := kind.share*float64(words), map[string]int{}
		for _, i := range m.Perm(len(from)) {
			for v, verb := range from[i].Tokens {
				if left <= 0 || verb.UPOS != "VERB" || !from[i].HasGraph || uses[verb.Form] >= mostOfAVerb {
					continue
				}
				if s := kind.make(m, clause{from[i], int32(v + 1)}); s != nil {
					conllu.SetText(&s.Sentence, make([]bool, len(s.Tokens)))
					made, left = append(made, s), left-float64(len(s.Tokens))
					uses[verb.Form]++
				}
			}
			if left <= 0 {
				break
			}
		}
	}
	return made
}

// oneOf picks one of the words.
func (m *maker) oneOf(words string) string {
	choices := strings.Fields(words)
	return choices[m.IntN(len(choices))]
}
