package lemma

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/nlp/fold"
	"github.com/arcmill/arcmill/sentence"
)

// Context gives a form another lemma where its tag alone cannot tell: the "'s" of "It's been" is "have".
// An empty condition always holds.
type Context struct {
	Form, Lemma string
	// UPOS and Deprel are those of the word itself.
	UPOS, Deprel string
	// Verb is the form or XPOS of the next verb. With is the relation of one of that verb's later dependents,
	// and Then is the form or XPOS of the word after it.
	Verb, With, Then string
}

// Revise corrects the lemmas that depend on their context. The sentence must have its tags and its tree.
// The first context that fits a word decides.
func (r *Rules) Revise(s *sentence.Sentence) {
	if len(r.Contexts) == 0 {
		return
	}
	for i := range s.Tokens {
		// Only a clitic's lemma is in doubt, and testing for one is much cheaper than comparing forms.
		if token := &s.Tokens[i]; token.ContinuesToken || len(token.Form) <= longestClitic && token.UPOS == "AUX" {
			form := strings.ToLower(fold.Loose(token.Form))
			if n := slices.IndexFunc(r.Contexts, func(c Context) bool { return c.Form == form && c.fits(s.Tokens, i) }); n >= 0 {
				token.Lemma = r.Contexts[n].Lemma
			}
		}
	}
}

// longestClitic is in bytes, of which a curly apostrophe takes three.
const longestClitic = 4

func (c *Context) fits(tokens []sentence.Token, i int) bool {
	if c.UPOS != "" && c.UPOS != tokens[i].UPOS || c.Deprel != "" && c.Deprel != tokens[i].Deprel {
		return false
	}
	verb := nextVerb(tokens, i)
	if verb == 0 {
		return c.Verb == "" && c.With == "" && c.Then == ""
	}
	if !isNamed(tokens, verb, c.Verb) || !isNamed(tokens, verb+1, c.Then) {
		return false
	}
	return c.With == "" || slices.ContainsFunc(tokens[verb:], func(t sentence.Token) bool { return int(t.Head) == verb+1 && t.Deprel == c.With })
}

// nextVerb returns the place of the verb that tokens[i] goes with, or 0. Only adverbs may come between them,
// unless the word is an auxiliary whose head lies further on, as in a question.
func nextVerb(tokens []sentence.Token, i int) int {
	for j := i + 1; j < len(tokens); j++ {
		switch tokens[j].UPOS {
		case "VERB", "AUX":
			return j
		case "ADV", "PART":
		default:
			if head := int(tokens[i].Head) - 1; head <= j || tokens[i].Deprel != "aux" {
				return 0
			}
		}
	}
	return 0
}

func isNamed(tokens []sentence.Token, i int, name string) bool {
	return name == "" || i < len(tokens) && (tokens[i].XPOS == name || strings.EqualFold(tokens[i].Form, name))
}
