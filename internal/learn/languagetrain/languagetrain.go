// Package languagetrain learns the check for foreign sentences, from text of the model's own language alone.
package languagetrain

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/learn/adagrad"
	"github.com/arcmill/arcmill/internal/learn/census"
	"github.com/arcmill/arcmill/internal/nlp/language"
	"github.com/arcmill/arcmill/internal/nlp/wordtable"
	"github.com/arcmill/arcmill/sentence"
)

const (
	mostWords = 24_000
	// usualBar is the evidence below which a sentence is foreign, unless too many of the language's own fall below it.
	usualBar = -9 * language.Unit
	// One in this many of those may.
	tolerated = 500
	// In a foreign word, a letter outside the alphabet has this chance, and this share of the letters is random.
	strangerChance, randomShare = 0.04, 0.25
	// Every language has short words that are much more frequent than their letters suggest.
	shortWord, shortWordFactor = 3, 4
)

// Learn learns from the counted words, and sets its bar on held-out sentences, of which there may be none.
func Learn(text *census.Census, heldOut []*sentence.Sentence) *language.Model {
	m := &language.Model{Alphabet: alphabetOf(text), Bar: usualBar}
	// A name says little about the language, so a use with a capital counts for little.
	weight := func(word string) float64 {
		u := text.Of(word)
		return float64(u.Small) + float64(u.Total-u.Small)/16
	}
	words := text.Frequent(1)
	foreign := learnTriples(m, text, words)
	total, listed := 2.0, text.Frequent(2)
	for _, word := range words {
		total += weight(word)
	}
	weights := make(map[string]float64, len(listed))
	for _, word := range listed {
		weights[word] = weight(word)
	}
	slices.SortStableFunc(listed, func(a, b string) int { return cmp.Compare(weights[b], weights[a]) })
	listed = listed[:min(len(listed), mostWords)]
	unlisted := total - 1
	for _, word := range listed {
		unlisted -= weights[word]
	}
	m.Unlisted, m.Words = evidence(unlisted/total), wordtable.New(len(listed))
	for _, word := range listed {
		odds, before := weights[word]/total, language.Edge
		for _, letter := range word {
			odds, before = odds/foreign[before][m.Number(letter)], m.Number(letter)
		}
		odds /= foreign[before][language.Edge]
		if utf8.RuneCountInString(word) <= shortWord {
			odds /= shortWordFactor
		}
		best := max(evidence(odds), m.Unlisted+m.Spelling(word))
		m.Words.Add(hashing.Of(word), uint16(min(max(best+language.Zero, 1), 2*language.Zero-1)))
	}
	if len(heldOut) > 0 {
		found := make([]int, len(heldOut))
		for i, s := range heldOut {
			found[i] = m.Evidence(s.Tokens)
		}
		slices.Sort(found)
		m.Bar = min(m.Bar, found[len(found)/tolerated])
	}
	return m
}

func evidence(odds float64) int {
	return int(math.Round(language.Unit * math.Log(min(odds, math.MaxFloat32))))
}

// alphabetOf lists the most frequent letters, but none so rare that it may come from quotations.
func alphabetOf(text *census.Census) []rune {
	const rarest = 5000
	counts, total := map[rune]int{}, 0
	for word, u := range text.Words {
		for _, letter := range word {
			counts[letter] += u.Total
			total += u.Total
		}
	}
	maps.DeleteFunc(counts, func(_ rune, n int) bool { return n < total/rarest })
	letters := slices.SortedFunc(maps.Keys(counts), func(a, b rune) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	return letters[:min(len(letters), language.Letters-2)]
}

// row counts the letters that follow some others.
type row [language.Letters]float64

// smoothed turns counts into chances, leaning on a coarser estimate the more so the more varied they are (Witten and Bell 1991).
func (r *row) smoothed(coarser *row) (chances row) {
	total, kinds := 0.0, 1.0
	for _, n := range r {
		total, kinds = total+n, kinds+min(n, 1)
	}
	for c := range r {
		chances[c] = (r[c] + float64(kinds*coarser[c])) / (total + kinds)
	}
	return chances
}

// spellings counts letters: alone, after one other, and after two.
type spellings struct {
	singles row
	pairs   [language.Letters]row
	triples [language.Letters][language.Letters]row
}

func (s *spellings) add(m *language.Model, word string) {
	a, b := language.Edge, language.Edge
	count := func(c int) {
		s.triples[a][b][c]++
		s.pairs[b][c]++
		s.singles[c]++
		a, b = b, c
	}
	for _, letter := range word {
		count(m.Number(letter))
	}
	count(language.Edge)
}

// learnTriples sets the evidence of letters, and returns each letter's chance after another in a foreign word.
// The names in a text come from many languages, so they stand in for foreign words, with a share of random letters.
// Each word counts once, since the words that are not listed are spelled like rare ones.
func learnTriples(m *language.Model, text *census.Census, words []string) (foreign [language.Letters]row) {
	own, names := new(spellings), new(spellings)
	for _, word := range words {
		if u := text.Of(word); 2*u.Small >= u.Total {
			own.add(m, word)
		} else {
			names.add(m, word)
		}
	}
	var even row
	for c := range even {
		even[c] = 1.0 / language.Letters
	}
	singles := own.singles.smoothed(&even)
	for b := range foreign {
		for c, chance := range names.pairs[b].smoothed(&singles) {
			foreign[b][c] = float64((1-randomShare)*chance) + float64(randomShare*singles[c])
		}
		foreign[b][language.Stranger] = max(strangerChance, singles[language.Stranger])
		afterOne := own.pairs[b].smoothed(&singles)
		for a := range foreign {
			for c, chance := range own.triples[a][b].smoothed(&afterOne) {
				if c == language.Stranger { // strangers come in runs, but each one is evidence
					chance = singles[c]
				}
				m.Triples[a][b][c] = adagrad.Quantise(float32(evidence(chance / foreign[b][c])))
			}
		}
	}
	return foreign
}
