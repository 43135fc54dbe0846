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

// words returns the core of the clause: the verb, its subject, and the arguments and plain modifiers that follow it.
func (c clause) words() (kept []int32) {
	for w := int32(1); int(w) <= len(c.Tokens); w++ {
		top := w
		for top != 0 && top != c.verb && c.word(top).Head != c.verb {
			top = c.word(top).Head
		}
		if top == 0 {
			continue
		}
		role := relation(c.word(top))
		if top == c.verb || role == "nsubj" || top > c.verb && slices.Contains([]string{"obj", "iobj", "obl", "xcomp", "compound", "advmod"}, role) {
			kept = append(kept, w)
		}
	}
	return kept
}

// excerpt makes a sentence of some of the words, with the verb as its root. It returns nil if they do not make a short, clean one.
func (c clause) excerpt(words []int32) *treebank.Sentence {
	if len(words) < 2 || len(words) > longestClause {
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
		} else if t.Head == 0 || t.UPOS == "PUNCT" && t.XPOS != "HYPH" || t.UPOS == "X" {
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

func rootOf(s *treebank.Sentence) int32 {
	return int32(1 + slices.IndexFunc(s.Tokens, func(t sentence.Token) bool { return t.Head == 0 }))
}

// attach puts a new dependent of the root after so many words, which are none or all.
func attach(s *treebank.Sentence, after int, t sentence.Token) {
	shift := func(w *int32) {
		if int(*w) > after {
			*w++
		}
	}
	t.Head, t.Lemma = rootOf(s), strings.ToLower(t.Form)
	s.Tokens = slices.Insert(s.Tokens, after, t)
	for i := range s.Tokens {
		shift(&s.Tokens[i].Head)
	}
	for i := range s.Arcs {
		shift(&s.Arcs[i].Head)
		shift(&s.Arcs[i].Dependent)
	}
	for i := 0; i < len(s.Entities) && after == 0; i++ {
		s.Entities[i].Start++
		s.Entities[i].End++
	}
	s.Arcs = append(s.Arcs, sentence.Arc{Head: s.Tokens[after].Head, Dependent: int32(after + 1), Label: t.Deprel, Origin: sentence.FromParser})
}
