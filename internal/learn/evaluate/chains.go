package evaluate

import (
	"fmt"
	"math"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/corefcorpus"
	"github.com/arcmill/arcmill/internal/learn/metric"
	"github.com/arcmill/arcmill/sentence"
)

// LinkScores holds the scores of a linker that a corpus allows.
type LinkScores struct {
	*metric.ChainScores
	CoNLL float64 `json:"conll,omitempty"`
	// Choices counts the names that a table of questions gives its pronouns: "all", "feminine" and "masculine".
	Choices map[string]metric.Count `json:"choices,omitempty"`
}

// Links scores the parses of documents. Those with Sentences must have been parsed from their own words.
func Links(gold []corefcorpus.Document, parsed [][]sentence.Sentence) *LinkScores {
	scores := &LinkScores{}
	for i, d := range gold {
		if d.Question != nil {
			scores.addAnswer(d.Question, parsed[i])
			continue
		}
		if scores.ChainScores == nil {
			scores.ChainScores = &metric.ChainScores{}
		}
		scores.Add(d.Sentences, parsed[i])
		scores.CoNLL = math.RoundToEven(100*scores.ChainScores.CoNLL()) / 100
	}
	return scores
}

func (s *LinkScores) addAnswer(q *corefcorpus.Question, parsed []sentence.Sentence) {
	if s.Choices == nil {
		s.Choices = map[string]metric.Count{}
	}
	count := map[bool]int{true: 1}
	for i, chosen := range q.Answer(parsed) {
		c := metric.Count{Right: count[chosen && q.Right[i]], Gold: count[q.Right[i]], System: count[chosen]}
		for _, group := range []string{"all", map[bool]string{true: "feminine", false: "masculine"}[q.Feminine]} {
			s.Choices[group] = s.Choices[group].Plus(c)
		}
	}
}

// Figures returns the headline scores by name.
func (s *LinkScores) Figures() map[string]float64 {
	figures := map[string]float64{}
	if s.ChainScores != nil {
		figures["conll"], figures["pronoun_precision"], figures["pronoun_recall"] = s.CoNLL, s.Pronouns.P(), s.Pronouns.R()
	}
	for group, count := range s.Choices {
		figures["choices_"+group] = count.F()
	}
	return figures
}

func (s *LinkScores) write(out *strings.Builder) {
	if c := s.ChainScores; c != nil {
		writeHeader(out, "Chains")
		for i, shares := range []metric.Shares{c.MUC, c.BCubed, c.CEAF} {
			writeLine(out, []string{"MUC", "B-cubed", "CEAF-e"}[i], shares, int(shares.Gold))
		}
		fmt.Fprintf(out, "  %-22s %25.2f\n", "CoNLL", s.CoNLL)
		writeLine(out, "pronouns' referents", c.Pronouns, c.Pronouns.Gold)
		out.WriteByte('\n')
	}
	if s.Choices != nil {
		writeTable(out, "Pronouns' names", commonestFirst(s.Choices))
	}
}
