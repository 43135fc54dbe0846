package fold

import "testing"

func TestWord(t *testing.T) {
	for word, want := range map[string]string{
		"plain":           "plain",
		"n’t":             "n't",
		"“":               `"`,
		"cafe\u0301":      "café",
		"e\u00ad\u0301":   "é",
		"spar\u00adkling": "sparkling",
		"\ufeffThe":       "The",
		"Paris\u200e":     "Paris",
		"e\u2011mail":     "e-mail",
		"oﬃce":            "office",
		"\u200b":          "\u200b", // a word is never folded away
		"👨\u200d👩\u200d👧": "👨\u200d👩\u200d👧",
		"İstanbul—Győr":   "İstanbul—Győr",
	} {
		if got := Word(word); got != want || Word(got) != got {
			t.Errorf("Word(%+q) = %+q, and then %+q; want %+q", word, got, Word(got), want)
		}
	}
}

func TestLooseStraightensApostrophesOnlyBeforeLetters(t *testing.T) {
	for word, want := range map[string]string{"n´t": "n't", "`s": "'s", "＇ve": "'ve", "n’t": "n't", "``": "``", "5′": "5′", "café": "café"} {
		if got := Loose(word); got != want {
			t.Errorf("%s: got %s, want %s", word, got, want)
		}
	}
}
