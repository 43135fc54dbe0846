package recast

import (
	"slices"

	"github.com/arcmill/arcmill/internal/learn/treebank"
)

// command keeps a verb in its base form and what follows it.
func (m *maker) command(c clause) *treebank.Sentence {
	verb := c.word(c.verb)
	if verb.XPOS != "VB" || c.dependent("obj") < c.verb && c.dependent("obl") < c.verb || c.mayHaveAGap() {
		return nil
	}
	terse := m.IntN(2) == 0
	s := c.excerpt(slices.DeleteFunc(c.words(), func(w int32) bool { return w < c.verb || terse && c.isArticle(w) }))
	if s == nil {
		return nil
	}
	s.Tokens[0].Feats = "Mood=Imp|VerbForm=Fin"
	capitalize(&s.Tokens[0])
	if m.IntN(4) > 0 {
		finish(s, ".")
	}
	return s
}

// question puts an auxiliary before a simple statement, and often leaves the verb at the end.
func (m *maker) question(c clause) *treebank.Sentence {
	verb := *c.word(c.verb)
	auxiliary, isTensed := map[string]string{"VBZ": "Does", "VBP": "Do", "VBD": "Did"}[verb.XPOS]
	if !isTensed || !c.isStatement() || verb.Lemma == "" || verb.Lemma == "be" {
		return nil
	}
	words := c.words()
	if c.dependent("obj") == 0 && c.dependent("xcomp") == 0 && m.IntN(2) == 0 {
		words = slices.DeleteFunc(words, func(w int32) bool { return w > c.verb })
	}
	s := c.excerpt(words)
	if s == nil {
		return nil
	}
	uncapitalize(&s.Tokens[0])
	root := &s.Tokens[rootOf(s)-1]
	root.Form, root.XPOS, root.Feats = verb.Lemma, "VB", "VerbForm=Inf"
	opening := word(auxiliary, "AUX", verb.XPOS)
	opening.Tokens[0].Feats = verb.Feats
	if m.IntN(3) == 0 {
		opening = word(m.oneOf("Can Will Should Could Would"), "AUX", "MD")
	}
	insert(s, 0, opening, rootOf(s), "aux")
	if m.IntN(3) == 0 {
		uncapitalize(&s.Tokens[0])
		insert(s, 0, word(m.oneOf("When Where Why How"), "ADV", "WRB"), rootOf(s), "advmod")
		s.Tokens[0].Feats = "PronType=Int"
	}
	finish(s, "?")
	return s
}
