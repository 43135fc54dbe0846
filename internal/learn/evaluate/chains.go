package evaluate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/corefcorpus"
	"github.com/arcmill/arcmill/internal/learn/metric"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// LinkScores holds the scores of a linker that a corpus allows.
type LinkScores struct {
	*metric.ChainScores
	CoNLL          float64 `json:"conll,omitempty"`
	Miscalibration float64 `json:"calibration_error,omitempty"`
	// Choices counts the names that a table of questions gives its pronouns: "all", "feminine" and "masculine".
	Choices map[string]metric.Count `json:"choices,omitempty"`
}

// ReadLinks reads corpora that mark mentions. The stages cut marked text into words, and may be nil for the other formats.
func ReadLinks(ctx context.Context, paths []string, stages []pipeline.Stage) (gold []corefcorpus.Document, err error) {
	var segment corefcorpus.Segmenter
	if stages != nil {
		segment = func(d *pipeline.Document) {
			batch := pipeline.Batch{Documents: []pipeline.Document{*d}}
			err = cmp.Or(err, stages[0].Process(ctx, &batch))
			*d = batch.Documents[0]
		}
	}
	for _, path := range paths {
		documents, readErr := corefcorpus.Read(path, segment)
		if err = cmp.Or(err, readErr); err != nil {
			return nil, err
		}
		gold = append(gold, documents...)
	}
	return gold, nil
}

// Inputs returns documents as input for the stages, with their numbers as ids.
func Inputs(gold []corefcorpus.Document) []pipeline.Document {
	inputs := make([]pipeline.Document, len(gold))
	for i := range gold {
		d := &inputs[i]
		*d = gold[i].Input()
		d.ID = strconv.Itoa(i)
		for s := range d.Sentences {
			d.Sentences[s].DocID = d.ID
		}
	}
	return inputs
}

// CompareLinks scores a parse that has the gold's documents in order.
func CompareLinks(gold []corefcorpus.Document, system []*sentence.Sentence) (*Report, error) {
	parsed := make([][]sentence.Sentence, len(gold))
	for i, d := range gold {
		count := min(len(d.Sentences), len(system))
		for d.Question != nil && count < len(system) && system[count].DocID == system[0].DocID {
			count++
		}
		if err := metric.SameWords(pointers(d.Sentences), system[:count]); d.Question == nil && err != nil {
			return nil, fmt.Errorf("document %d: %w; score a parse of the gold's own words", i+1, err)
		} else if count == 0 {
			return nil, fmt.Errorf("the parse ends before document %d; score a parse of all the gold's texts", i+1)
		}
		for _, row := range system[:count] {
			parsed[i] = append(parsed[i], *row)
		}
		system = system[count:]
	}
	r := &Report{Links: Links(gold, parsed)}
	if !slices.ContainsFunc(slices.Concat(parsed...), func(s sentence.Sentence) bool { return len(s.Mentions) > 0 }) {
		r.Notes = append(r.Notes, "The parse has no mentions. A model without a linker finds none.")
	}
	return r, nil
}

func pointers[T any](list []T) []*T {
	all := make([]*T, len(list))
	for i := range list {
		all[i] = &list[i]
	}
	return all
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
		scores.Miscalibration = math.RoundToEven(100*scores.CalibrationError()) / 100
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
		figures["calibration_error"] = s.Miscalibration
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
		fmt.Fprintf(out, "  %-22s %25.2f\n\n", "calibration error", s.Miscalibration)
	}
	if s.Choices != nil {
		writeTable(out, "Pronouns' names", commonestFirst(s.Choices))
	}
}
