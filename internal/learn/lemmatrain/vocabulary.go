package lemmatrain

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/learn/census"
	"github.com/arcmill/arcmill/internal/nlp/lemma"
	"github.com/arcmill/arcmill/internal/nlp/wordtable"
	"github.com/arcmill/arcmill/sentence"
)

const mostWords = 80_000

// classed is a word in small letters, in one class.
type classed struct {
	word  string
	class lemma.Class
}

// countLemmas counts the lemmas of the treebanks. Where one has only XPOS, as Penn trees do,
// it counts the forms with a tag whose words are nearly always their own lemma.
func countLemmas(sentences []*sentence.Sentence) map[classed]int {
	lemmas, tagged, plain := map[classed]int{}, map[string]int{}, map[string]map[lemma.Class]int{}
	for token := range tokens(sentences) {
		if token.Lemma == "" {
			continue
		}
		class, lower := lemma.ClassOf(token.UPOS), census.Key(token.Lemma)
		lemmas[classed{lower, class}]++
		if tagged[token.XPOS]++; lower == census.Key(token.Form) {
			vote(plain, token.XPOS, class, 1)
		}
	}
	classes := map[string]lemma.Class{}
	for xpos, votes := range plain {
		if class := winner(votes); xpos != "" && 10*votes[class] >= 8*tagged[xpos] {
			classes[xpos] = class
		}
	}
	for token := range tokens(sentences) {
		if class := classes[token.XPOS]; token.Lemma == "" && class != 0 {
			lemmas[classed{census.Key(token.Form), class}]++
		}
	}
	return lemmas
}

func vocabularyOf(text *census.Census, lemmas map[classed]int) wordtable.Table {
	classes, ranks := map[string]lemma.Class{}, map[string]int{}
	for l, n := range lemmas {
		// One use among very many of the word may be an annotator's slip.
		if total := text.Of(l.word).Total; total > 0 && (n > 1 || total < 1000) {
			classes[l.word] |= l.class
			ranks[l.word] = 1
		}
	}
	for _, word := range text.Frequent(2) {
		// Names matter less, since they seldom inflect.
		ranks[word] += text.Of(word).Total + 2*text.Of(word).Small
	}
	words := slices.SortedFunc(maps.Keys(ranks), func(a, b string) int { return cmp.Or(ranks[b]-ranks[a], strings.Compare(a, b)) })
	words = words[:min(len(words), mostWords)]
	table := wordtable.New(len(words))
	for _, word := range words {
		u := text.Of(word)
		table.Add(hashing.Of(word), lemma.Usage{Frequency: frequency(u.Total), Casing: usualCasing(u), LemmaOf: classes[word]}.Pack())
	}
	return table
}

func frequency(count int) uint8 {
	grade := uint8(1)
	for _, step := range []int{6, 20, 60, 200, 800, 4000} {
		if count >= step {
			grade++
		}
	}
	return grade
}

func usualCasing(u census.Usage) lemma.Casing {
	switch {
	case u.Inside == 0 && u.Small == 0:
		return lemma.AsWritten
	case 10*u.Shouted > 7*u.Inside:
		return lemma.UpperCase
	case 10*u.Capital > 8*u.Inside:
		return lemma.TitleCase
	case 10*u.Capital > 4*u.Inside:
		return lemma.AsWritten
	}
	return lemma.LowerCase
}
