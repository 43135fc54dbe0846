package recast

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/sentence"
)

// clause is a verb of a sentence. Words count from 1.
type clause struct {
	*treebank.Sentence
	verb int32
}

func (c clause) word(w int32) *sentence.Token { return &c.Tokens[w-1] }

func relation(t *sentence.Token) string {
	general, _, _ := strings.Cut(t.Deprel, ":")
	return general
}

// dependent returns the verb's last dependent in a relation, or 0.
func (c clause) dependent(wanted string) (found int32) {
	for i := range c.Tokens {
		if t := &c.Tokens[i]; t.Head == c.verb && relation(t) == wanted {
			found = int32(i + 1)
		}
	}
	return found
}

func (c clause) isArticle(w int32) bool {
	return c.word(w).Deprel == "det" && strings.Contains(c.word(w).Feats, "PronType=Art")
}

// isStatement holds for a finite clause with a noun for its subject, before the verb.
func (c clause) isStatement() bool {
	subject := c.dependent("nsubj")
	return subject > 0 && subject < c.verb && strings.HasPrefix(c.word(subject).XPOS, "NN") &&
		c.dependent("aux") == 0 && c.dependent("ccomp") == 0 && c.dependent("expl") == 0 && !c.mayHaveAGap()
}

// mayHaveAGap holds in a relative clause or a question, where a phrase may have moved away from the verb.
func (c clause) mayHaveAGap() bool {
	for w := c.verb; w != 0; w = c.word(w).Head {
		if t := c.word(w); relation(t) == "acl" || strings.HasSuffix(t.Deprel, ":relcl") || t.Deprel == "parataxis" || t.UPOS == "ADJ" {
			return true
		}
	}
	return slices.ContainsFunc(c.Tokens[:c.verb], func(t sentence.Token) bool { return strings.HasPrefix(t.XPOS, "W") })
}

// top returns the verb's dependent that a word lies under, the verb for itself, and 0 for a word outside the clause.
func (c clause) top(w int32) int32 {
	for w != 0 && w != c.verb && c.word(w).Head != c.verb {
		w = c.word(w).Head
	}
	return w
}

// where returns the clause's words whose top is wanted.
func (c clause) where(wanted func(top int32) bool) (kept []int32) {
	for w := int32(1); int(w) <= len(c.Tokens); w++ {
		if top := c.top(w); top != 0 && wanted(top) {
			kept = append(kept, w)
		}
	}
	return kept
}

// within returns those of the words that lie under one dependent of the verb.
func (c clause) within(words []int32, top int32) []int32 {
	return slices.DeleteFunc(slices.Clone(words), func(w int32) bool { return c.top(w) != top })
}

// words returns the verb, its subject, and the arguments and plain modifiers that follow it.
func (c clause) words() []int32 {
	return c.where(func(top int32) bool {
		role := relation(c.word(top))
		return top == c.verb || role == "nsubj" || top > c.verb && slices.Contains([]string{"obj", "iobj", "obl", "xcomp", "compound", "advmod"}, role)
	})
}

// excerpt makes a sentence of some of the words in the given order, with the verb as its root. It returns nil if they do not make a short, clean one.
func (c clause) excerpt(words []int32) *treebank.Sentence {
	if len(words) == 0 || len(words) > longestClause {
		return nil
	}
	number := make([]int32, len(c.Tokens)+1)
	for i, w := range words {
		number[w] = int32(i + 1)
	}
	s := &treebank.Sentence{HasSyntax: true, HasGraph: true, ModelLabelled: true, HasEntities: c.HasEntities, EntityTypes: c.EntityTypes}
	for _, w := range words {
		t := *c.word(w)
		if t.Head, t.ContinuesToken = number[t.Head], false; w == c.verb {
			t.Head, t.Deprel = 0, "root"
		} else if t.Head == 0 || t.UPOS == "PUNCT" && t.XPOS != "HYPH" || t.UPOS == "X" || t.UPOS == "ADP" && relation(&t) == "obl" {
			return nil
		}
		s.Tokens = append(s.Tokens, t)
	}
	s.Arcs = []sentence.Arc{{Dependent: number[c.verb], Label: "root", Origin: sentence.FromParser}}
	for _, arc := range c.Arcs {
		if arc.Dependent != c.verb && number[arc.Head] > 0 && number[arc.Dependent] > 0 {
			arc.Head, arc.Dependent = number[arc.Head], number[arc.Dependent]
			s.Arcs = append(s.Arcs, arc)
		}
	}
	for _, e := range c.Entities {
		if start, end := number[e.Start+1], number[e.End]; start > 0 && end > 0 {
			s.Entities = append(s.Entities, sentence.Entity{Type: e.Type, Start: start - 1, End: end})
		} else if start > 0 || end > 0 {
			return nil
		}
	}
	return s
}

// phrase makes a sentence of one of the verb's dependents, or returns nil.
func (c clause) phrase(head int32) *treebank.Sentence {
	words := c.where(func(top int32) bool { return top == head })
	return clause{c.Sentence, head}.excerpt(words)
}

// whole returns a copy of a short sentence whose root is the verb, or else nil.
func (c clause) whole() *treebank.Sentence {
	if c.word(c.verb).Head != 0 || len(c.Tokens) > 3*longestClause/2 {
		return nil
	}
	s := clone(c.Sentence)
	for i := range s.Tokens {
		s.Tokens[i].ContinuesToken = false
	}
	return s
}
