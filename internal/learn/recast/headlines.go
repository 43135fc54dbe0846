package recast

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/treebank"
)

// headline makes "Port Plans New Dock" of a simple statement.
func (m *maker) headline(c clause) *treebank.Sentence {
	verb := c.word(c.verb)
	if !c.isStatement() || verb.XPOS != "VBZ" && verb.XPOS != "VBP" && (verb.XPOS != "VBD" || c.dependent("obj") == 0 || m.IntN(4) > 0) {
		return nil
	}
	return m.styled(c.excerpt(slices.DeleteFunc(c.words(), c.isArticle)))
}

// passiveHeadline makes "Dock closed after storm" of a passive clause, or of an active one whose verb is spelled as its participle.
func (m *maker) passiveHeadline(c clause) *treebank.Sentence {
	verb, subject, object := c.word(c.verb), c.dependent("nsubj"), c.dependent("obj")
	if c.mayHaveAGap() || c.dependent("ccomp")+c.dependent("iobj")+c.dependent("expl") != 0 || subject == 0 || subject > c.verb {
		return nil
	}
	words, patient := slices.DeleteFunc(c.words(), c.isArticle), subject
	if c.word(subject).Deprel != "nsubj:pass" {
		regular := verb.XPOS == "VBD" && strings.HasSuffix(verb.Form, "ed")
		if object < c.verb || !regular && verb.XPOS != "VBN" || verb.Lemma == "have" || verb.Lemma == "get" || c.dependent("xcomp") != 0 {
			return nil
		}
		patient = object
		words = slices.Concat(c.within(words, object), slices.DeleteFunc(words, func(w int32) bool { return w < c.verb || c.top(w) == object }))
	}
	s := c.excerpt(words)
	if s == nil || !strings.HasPrefix(c.word(patient).XPOS, "NN") || len(c.within(words, patient)) > 5 {
		return nil
	}
	root := rootOf(s)
	s.Tokens[root-1].XPOS, s.Tokens[root-1].Feats = "VBN", "Tense=Past|VerbForm=Part|Voice=Pass"
	if patient == object {
		relabel(s, root, "obj", "nsubj:pass")
	}
	return m.styled(s)
}

// futureHeadline makes "Port to close dock" of a clause about a plan or an act.
func (m *maker) futureHeadline(c clause) *treebank.Sentence {
	verb, subject := c.word(c.verb), c.dependent("nsubj")
	if subject == 0 || subject > c.verb || c.word(subject).Deprel != "nsubj" || !strings.HasPrefix(c.word(subject).XPOS, "NN") || c.mayHaveAGap() ||
		verb.XPOS != "VB" && verb.XPOS != "VBD" || c.dependent("obj") < c.verb && c.dependent("obl") < c.verb || c.dependent("ccomp") != 0 || verb.Lemma == "" {
		return nil
	}
	s := c.excerpt(slices.DeleteFunc(c.words(), c.isArticle))
	if s == nil {
		return nil
	}
	root := rootOf(s)
	s.Tokens[root-1].Form, s.Tokens[root-1].XPOS, s.Tokens[root-1].Feats = verb.Lemma, "VB", "VerbForm=Inf"
	insert(s, root-1, word("to", "PART", "TO"), root, "mark")
	return m.styled(s)
}

// styled writes a sentence, which may be nil, as headlines are: seldom with a full stop, often with capitals,
// and sometimes with a comma for "and".
func (m *maker) styled(s *treebank.Sentence) *treebank.Sentence {
	if s == nil {
		return nil
	}
	for i := range s.Tokens[:rootOf(s)] {
		if t := &s.Tokens[i]; t.Form == "and" && t.Deprel == "cc" && m.IntN(3) > 0 {
			t.Form, t.Lemma, t.UPOS, t.XPOS = ",", ",", "PUNCT", ","
			relabel(s, t.Head, "cc", "punct")
		}
	}
	switch style := m.IntN(12); {
	case style == 0:
		finish(s, ".")
	case style == 1:
		mapForms(s, strings.ToUpper)
	case style < 6:
		for i := range s.Tokens {
			if t := &s.Tokens[i]; style < 4 || len(t.Form) > 3 || !slices.Contains([]string{"ADP", "CCONJ", "PART"}, t.UPOS) {
				capitalize(t)
			}
		}
	}
	capitalize(&s.Tokens[0])
	return s
}
