package recast

import (
	"slices"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/sentence"
)

// shortNames collects the entities of up to two words that are plain names, each once and as a phrase of its own.
func shortNames(from []*treebank.Sentence) map[string][]*treebank.Sentence {
	names, seen := map[string][]*treebank.Sentence{}, map[string]bool{}
	for _, s := range from {
		for _, e := range s.Entities {
			tokens := s.Tokens[e.Start:e.End]
			odd := func(t sentence.Token) bool { return t.UPOS != "PROPN" || t.Form != capitalized(t.Form) }
			if len(tokens) > 2 || slices.ContainsFunc(tokens, odd) || seen[tokens[0].Form] {
				continue
			}
			seen[tokens[0].Form] = true
			name := word(tokens[len(tokens)-1].Form, "PROPN", "NNP")
			if len(tokens) == 2 {
				insert(name, 0, word(tokens[0].Form, "PROPN", "NNP"), 1, "compound")
			}
			names[e.Type] = append(names[e.Type], marked(name, e.Type))
		}
	}
	return names
}

func (m *maker) name(kind string) *treebank.Sentence {
	return clone(m.names[kind][m.IntN(len(m.names[kind]))])
}

// dateline puts the place, day and agency of a news report before a statement.
func (m *maker) dateline(c clause) *treebank.Sentence {
	s, subject := c.whole(), c.dependent("nsubj")
	if s == nil || subject == 0 || subject > c.verb || c.word(subject).UPOS == "PRON" && m.IntN(8) > 0 ||
		c.Tokens[len(c.Tokens)-1].Form != "." || len(m.names["LOC"]) == 0 || len(m.names["ORG"]) == 0 {
		return nil
	}
	agency, marks := m.name("ORG"), strings.Split(m.oneOf("(_) (_) (_) (_) /_/"), "_")
	if m.IntN(3) == 0 {
		agency = marked(word(m.oneOf("AP AFP UPI Reuters CNN Bloomberg Xinhua PRNewswire dpa"), "PROPN", "NNP"), "ORG")
	}
	insert(agency, 0, mark(marks[0]), rootOf(agency), "punct")
	finish(agency, marks[1])
	line := agency
	if m.IntN(8) > 0 {
		line = m.place()
		if m.IntN(4) > 0 {
			add(line, agency, "list")
		}
	}
	finish(line, m.oneOf("- - - -- -- — — – :"))
	capitalize(&s.Tokens[0])
	insert(s, 0, line, rootOf(s), "parataxis")
	return s
}

// place returns a town, perhaps with its country and the day.
func (m *maker) place() *treebank.Sentence {
	line := m.name("LOC")
	if m.IntN(5) > 0 {
		mapForms(line, strings.ToUpper)
	}
	afterComma := func(phrase *treebank.Sentence, label string) {
		insert(phrase, 0, mark(","), rootOf(phrase), "punct")
		add(line, phrase, label)
	}
	if m.IntN(4) == 0 {
		afterComma(m.name("LOC"), "appos")
	}
	if m.IntN(3) == 0 {
		month := word(m.oneOf("Jan. January Feb Feb. March April May June July Aug. August Sept Oct. October Nov Dec. December"), "PROPN", "NNP")
		day := number(strconv.Itoa(1 + m.IntN(28)))
		insert(day, 0, month, 1, "nmod:unmarked")
		if m.IntN(3) == 0 {
			year := number(strconv.Itoa(1985 + m.IntN(45)))
			insert(year, 0, mark(","), 1, "punct")
			add(day, year, "nmod:unmarked")
		}
		afterComma(marked(day, "DATE"), "nmod:unmarked")
	}
	return line
}
