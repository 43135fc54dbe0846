package recast

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/treebank"
)

// gapped joins two clauses that have the same verb and the same pattern of arguments, and leaves out the second verb:
// "Ana ordered soup, and Ben a salad". As UD has it, the second subject takes the verb's place, with the rest as its orphans.
func (m *maker) gapped(c clause) *treebank.Sentence {
	subject, remnant := c.dependent("nsubj"), c.firstArgument()
	if subject == 0 || subject > c.verb || remnant == 0 || c.mayHaveAGap() || c.dependent("ccomp")+c.dependent("xcomp")+c.dependent("expl") != 0 ||
		c.word(subject).UPOS == "PRON" || !strings.Contains(c.word(c.verb).Feats, "VerbForm=Fin") && c.dependent("aux") == 0 {
		return nil
	}
	pattern := c.word(c.verb).Lemma + " " + c.word(subject).Deprel + " " + c.graphLabel(remnant)
	first, paired := m.parallel[pattern]
	if m.parallel[pattern] = c; !paired || first.Sentence == c.Sentence {
		return nil
	}
	s, second, rest := first.core(), c.phrase(subject), c.phrase(remnant)
	if s == nil || second == nil || rest == nil || len(second.Tokens) > 4 || len(rest.Tokens) > 6 {
		return nil
	}
	if m.IntN(5) == 0 {
		second = word(m.oneOf("other second third latter last"), "ADJ", "JJ")
		insert(second, 0, word("the", "DET", "DT"), 1, "det")
		second.Tokens[0].Feats, second.HasEntities = "Definite=Def|PronType=Art", true
	}
	uncapitalize(&second.Tokens[0])
	joint := m.oneOf("and and ,and ,and ,and ,but ; ; ,")
	if joint == ";" || m.IntN(8) == 0 {
		insert(rest, 0, mark(","), rootOf(rest), "punct")
	}
	add(second, rest, "orphan")
	label := "conj"
	if conjunction := strings.Trim(joint, ",;"); conjunction != "" {
		insert(second, 0, word(conjunction, "CCONJ", "CC"), rootOf(second), "cc")
		label += ":" + conjunction
	}
	if joint != "and" {
		insert(second, 0, mark(joint[:1]), rootOf(second), "punct")
	}
	add(s, second, label)
	s.HasEntities = s.HasEntities && c.HasEntities
	capitalize(&s.Tokens[0])
	finish(s, ".")
	return s
}

// firstArgument returns the first object or oblique after the verb, or 0 if that is a pronoun or there is none.
func (c clause) firstArgument() int32 {
	for w := c.verb + 1; int(w) <= len(c.Tokens); w++ {
		if t := c.word(w); t.Head == c.verb && (relation(t) == "obj" || relation(t) == "obl") {
			if t.UPOS == "PRON" {
				return 0
			}
			return w
		}
	}
	return 0
}

// core returns the subject, the verb with its auxiliaries and particle, and its first argument.
func (c clause) core() *treebank.Sentence {
	argument := c.firstArgument()
	return c.excerpt(c.where(func(top int32) bool {
		return top == c.verb || top == argument || slices.Contains([]string{"nsubj", "aux", "compound"}, relation(c.word(top)))
	}))
}

func (c clause) graphLabel(w int32) string {
	for _, arc := range c.Arcs {
		if arc.Dependent == w && arc.Head == c.word(w).Head {
			return arc.Label
		}
	}
	return c.word(w).Deprel
}
