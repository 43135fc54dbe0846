package segmenttrain

import (
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"
)

// augmenter rewrites gold paragraphs as other writers might have, without changing their words or sentences.
type augmenter struct {
	random *rand.Rand
	// pool holds every sentence.
	pool []goldSentence
	// abbreviations come from the texts, and markers are the numbers that start the items of lists.
	abbreviations, markers []string
}

// twins are signs that differ in typography only.
var twins = [][]string{{"--", "—", "–", "---"}, {"...", "…"}}

func (a *augmenter) chance(p float64) bool { return a.random.Float64() < p }

func isTerminal(w goldWord) bool {
	return w.text != "" && strings.TrimFunc(w.text, func(r rune) bool { return r == '…' || unicode.Is(unicode.Sentence_Terminal, r) }) == ""
}

func (a *augmenter) vary(paragraph goldParagraph) goldParagraph {
	paragraph = slices.Clone(paragraph)
	if a.chance(0.2) {
		for i := range paragraph {
			if a.chance(0.5) {
				paragraph[i] = a.pool[a.random.IntN(len(a.pool))]
			}
		}
	}
	if a.chance(0.1) {
		paragraph = append(paragraph, a.pool[a.random.IntN(len(a.pool))])
	}
	careless := a.chance(0.02)
	for i := range paragraph {
		words := slices.Clone(paragraph[i])
		if i > 0 && isTerminal(paragraph[i-1][len(paragraph[i-1])-1]) && a.chance(0.003) {
			words[0].spaced = false
		}
		if len(a.markers) > 0 && words[0].spaced && a.chance(0.01) {
			words = slices.Insert(words, 0, goldWord{text: a.markers[a.random.IntN(len(a.markers))], spaced: true})
		}
		for j := range words {
			a.varyAbbreviation(&words[j])
			a.varySign(words, j)
			if careless {
				words[j].text = strings.ToLower(words[j].text)
			}
		}
		paragraph[i] = words
	}
	return paragraph
}

// varyAbbreviation swaps an abbreviation for one that the texts have shown, or for the start of some word.
func (a *augmenter) varyAbbreviation(w *goldWord) {
	if !isAbbreviation(w.text) || !a.chance(0.5) {
		return
	}
	stem, other := []rune(strings.TrimSuffix(w.text, ".")), []rune(a.pool[a.random.IntN(len(a.pool))][0].text)
	switch {
	case len(stem) > 1 && len(a.abbreviations) > 0 && a.chance(0.7):
		w.text = a.abbreviations[a.random.IntN(len(a.abbreviations))]
	case len(other) > len(stem)+1 && unicode.IsUpper(stem[0]) && unicode.IsUpper(other[0]):
		w.text = string(other[:len(stem)]) + "."
	}
}

// findMarkers lists the first words that are a number with a full stop.
func findMarkers(pool []goldSentence) (markers []string) {
	for _, words := range pool {
		if number, dotted := strings.CutSuffix(words[0].text, "."); dotted && number != "" && strings.TrimFunc(number, unicode.IsDigit) == "" {
			markers = append(markers, words[0].text)
		}
	}
	return markers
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
