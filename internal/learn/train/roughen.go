package train

import (
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"

	"github.com/arcmill/arcmill/sentence"
)

// The chances of each kind of carelessness in a sentence.
const (
	lowerCaseChance = 0.10
	upperCaseChance = 0.01
	noStopChance    = 0.10
	typoChance      = 0.12
)

// roughen rewrites some labelled sentences as people type them in a hurry, and keeps their labels.
// Raw corpora are edited prose, and the teachers read that better than the student will find its input.
func roughen(s *sentence.Sentence, random *rand.Rand) {
	switch chance := random.Float64(); {
	case chance < lowerCaseChance:
		mapForms(s, unicode.ToLower)
	case chance < lowerCaseChance+upperCaseChance:
		mapForms(s, unicode.ToUpper)
	}
	if random.Float64() < noStopChance {
		dropFullStop(s)
	}
	if random.Float64() < typoChance {
		mistype(&s.Tokens[random.IntN(len(s.Tokens))], random)
	}
	// The text no longer matches, so each word becomes a token of its own.
	forms, start := make([]string, len(s.Tokens)), int32(0)
	for i := range s.Tokens {
		t := &s.Tokens[i]
		forms[i], t.ContinuesToken, t.CharStart, t.CharEnd = t.Form, false, start, start+int32(len([]rune(t.Form)))
		start = t.CharEnd + 1
	}
	s.Text = strings.Join(forms, " ")
}

func mapForms(s *sentence.Sentence, change func(rune) rune) {
	for i := range s.Tokens {
		s.Tokens[i].Form = strings.Map(change, s.Tokens[i].Form)
	}
}

func dropFullStop(s *sentence.Sentence) {
	last := int32(len(s.Tokens))
	if last < 2 || !strings.Contains(".?!", s.Tokens[last-1].Form) || s.Tokens[last-1].Head == 0 ||
		slices.ContainsFunc(s.Entities, func(e sentence.Entity) bool { return e.End == last }) ||
		slices.ContainsFunc(s.Tokens, func(t sentence.Token) bool { return t.Head == last }) ||
		slices.ContainsFunc(s.Arcs, func(a sentence.Arc) bool { return a.Head == last }) {
		return
	}
	s.Tokens = s.Tokens[:last-1]
	s.Arcs = slices.DeleteFunc(s.Arcs, func(a sentence.Arc) bool { return a.Dependent == last })
	for i, trace := range s.Traces {
		s.Traces[i] = sentence.Trace{Type: trace.Type, Position: min(trace.Position, last-1)}
	}
}

// mistype drops, doubles or swaps a letter inside a longer word.
func mistype(t *sentence.Token, random *rand.Rand) {
	letters := []rune(t.Form)
	if len(letters) < 5 {
		return
	}
	switch i := 1 + random.IntN(len(letters)-2); random.IntN(3) {
	case 0:
		letters = slices.Delete(letters, i, i+1)
	case 1:
		letters = slices.Insert(letters, i, letters[i])
	default:
		letters[i], letters[i+1] = letters[i+1], letters[i]
	}
	t.Form = string(letters)
}
