package recast

import (
	"fmt"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/sentence"
)

// contraction writes "havent" for "haven't" or "have not".
func (m *maker) contraction(c clause) *treebank.Sentence {
	auxiliaries := strings.Fields("is are was were has have had do does did could should would ca wo")
	for i := 1; i < len(c.Tokens); i++ {
		if c.Tokens[i].Lemma == "not" && slices.Contains(auxiliaries, strings.ToLower(c.Tokens[i-1].Form)) {
			s := c.whole()
			if s != nil {
				s.Tokens[i].Form = "nt"
			}
			return s
		}
	}
	return nil
}

// negativeNumber gives an amount a minus sign.
func (m *maker) negativeNumber(c clause) *treebank.Sentence {
	for i := 1; i < len(c.Tokens); i++ {
		t, before := c.Tokens[i], c.Tokens[i-1]
		isAmount := t.XPOS == "CD" && strings.Trim(t.Form, "0123456789.") == "" && (len(t.Form) < 4 || strings.Contains(t.Form, "."))
		inEntity := slices.ContainsFunc(c.Entities, func(e sentence.Entity) bool { return int(e.Start) <= i && i < int(e.End) })
		if isAmount && !inEntity && slices.Contains([]string{"ADP", "AUX", "VERB"}, before.UPOS) && before.Form != "on" {
			s := c.whole()
			if s != nil {
				s.Tokens[i].Form = m.oneOf("- - - −") + t.Form
			}
			return s
		}
	}
	return nil
}

// figure ends a clause with a date in figures, or with a number that only looks like one.
func (m *maker) figure(c clause) *treebank.Sentence {
	s := c.excerpt(c.where(func(top int32) bool {
		return top == c.verb || slices.Contains([]string{"nsubj", "aux", "obj", "compound"}, relation(c.word(top)))
	}))
	if s == nil || c.dependent("nsubj") == 0 || c.mayHaveAGap() || c.dependent("ccomp")+c.dependent("xcomp") != 0 || slices.ContainsFunc(s.Tokens, mayBeInADate) {
		return nil
	}
	year, month, day, digits := 1950+m.IntN(80), 1+m.IntN(12), 1+m.IntN(28), func(n int) string { return fmt.Sprint(1e9 + m.IntN(1e9))[10-n:] }
	dates := []string{
		fmt.Sprintf("%d-%02d-%02d", year, month, day), fmt.Sprintf("%d-%02d-%02d", year, month, day), fmt.Sprintf("%02d/%02d/%d", month, day, year),
		fmt.Sprintf("%d/%d/%02d", day, month, year%100), fmt.Sprintf("%02d.%02d.%d", day, month, year),
	}
	others := []string{
		digits(3) + "-" + digits(4), digits(3) + "-" + digits(3) + "-" + digits(4), "1-800-" + digits(3) + "-" + digits(4),
		digits(3) + "." + digits(3) + "." + digits(4), digits(4) + "-" + digits(4), "0" + digits(9),
	}
	phrase, preposition := marked(number(dates[m.IntN(len(dates))]), "DATE"), m.oneOf("on on on by since until before")
	if m.IntN(2) == 0 {
		phrase, preposition = number(others[m.IntN(len(others))]), m.oneOf("at at on via")
	}
	insert(phrase, 0, word(preposition, "ADP", "IN"), 1, "case")
	add(s, phrase, "obl:"+preposition)
	if !s.HasEntities || s.EntityTypes != nil {
		s.HasEntities, s.EntityTypes = true, append(slices.Clip(s.EntityTypes), "DATE")
	}
	capitalize(&s.Tokens[0])
	finish(s, ".")
	return s
}

// mayBeInADate errs on the safe side, since figure claims that its sentences have no other date.
func mayBeInADate(t sentence.Token) bool {
	return t.UPOS == "NUM" || t.UPOS == "PROPN" || strings.ContainsAny(t.Form, "0123456789") ||
		slices.Contains(strings.Fields("day today yesterday tomorrow week weekend month year decade century spring summer fall autumn winter"), t.Lemma)
}
