package segment

import (
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// augmenter rewrites gold paragraphs as other writers might have, without changing their words or sentences.
type augmenter struct {
	random *rand.Rand
	// pool holds every sentence.
	pool []goldSentence
}

// twins are signs that differ in typography only.
var twins = [][]string{{"--", "—", "–", "---"}, {"...", "…"}}

func (a *augmenter) chance(p float64) bool { return a.random.Float64() < p }

func isTerminal(w goldWord) bool {
	r, _ := utf8.DecodeLastRuneInString(w.text)
	first, _ := utf8.DecodeRuneInString(w.text)
	return cellOf(r).class == terminal && cellOf(first).class == terminal
}

func (a *augmenter) vary(paragraph goldParagraph) goldParagraph {
	paragraph = slices.Clone(paragraph)
	if a.chance(0.3) {
		for i := range paragraph {
			if a.chance(0.5) {
				paragraph[i] = a.pool[a.random.IntN(len(a.pool))]
			}
		}
	}
	if a.chance(0.2) {
		paragraph = append(paragraph, a.pool[a.random.IntN(len(a.pool))])
	}
	careless, unstopped := a.chance(0.05), a.chance(0.1)
	for i := range paragraph {
		words := slices.Clone(paragraph[i])
		if n := len(words) - 1; n > 0 && isTerminal(words[n]) && unstopped && a.chance(0.5) {
			words = words[:n]
		} else if n > 0 && isTerminal(words[n]) && i+1 < len(paragraph) && a.chance(0.003) {
			paragraph[i+1] = slices.Clone(paragraph[i+1])
			paragraph[i+1][0].spaced = false
		}
		for j := range words {
			if careless {
				words[j].text = strings.Map(unicode.ToLower, words[j].text)
			}
			a.varySign(words, j)
		}
		paragraph[i] = words
	}
	return paragraph
}

func (a *augmenter) varySign(words goldSentence, i int) {
	for _, signs := range twins {
		if !slices.Contains(signs, words[i].text) || !a.chance(0.5) {
			continue
		}
		words[i].text = signs[a.random.IntN(len(signs))]
		if i > 0 && i+1 < len(words) && words[i].spaced && words[i+1].spaced && a.chance(0.5) {
			words[i].spaced, words[i+1].spaced = false, false
		}
	}
}
