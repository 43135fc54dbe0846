package penn

import (
	"strings"

	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
	"github.com/arcmill/arcmill/sentence"
)

// Sentence returns the tree's words, tags and traces. Trees do not keep their text, so Text is spaced as English usually is.
func (t *Tree) Sentence() sentence.Sentence {
	s := sentence.Sentence{Status: sentence.OK, Tokens: make([]sentence.Token, len(t.Words))}
	for i, leaf := range t.Words {
		s.Tokens[i] = sentence.Token{Form: leaf.Form(), XPOS: leaf.Tag()}
	}
	conllu.SetText(&s, joins(s.Tokens))
	for _, trace := range t.Traces() {
		row := sentence.Trace{Type: trace.Type, Position: trace.Leaf.Start}
		if a := trace.Antecedent; a != nil {
			start, end := udtree.Trim(s.Tokens, a.Start, a.End)
			row.AntecedentStart, row.AntecedentEnd = &start, &end
		}
		s.Traces = append(s.Traces, row)
	}
	return s
}

// joins says for each word whether the next follows without a space.
func joins(words []sentence.Token) []bool {
	joined := make([]bool, len(words))
	for i, word := range words {
		switch {
		case word.XPOS == "``", word.XPOS == "-LRB-", word.XPOS == "$":
			joined[i] = true
		case word.XPOS == "HYPH", word.Form == "/":
			joined[i], joined[max(i-1, 0)] = true, true
		case i > 0 && leansLeft(word):
			joined[i-1] = true
		}
	}
	return joined
}

func leansLeft(word sentence.Token) bool {
	switch word.XPOS {
	case "''", "-RRB-", "POS":
		return true
	}
	switch strings.ToLower(strings.ReplaceAll(word.Form, "’", "'")) {
	case ".", ",", ";", ":", "?", "!", "%", "n't", "'s", "'m", "'re", "'ve", "'d", "'ll":
		return true
	}
	return false
}
