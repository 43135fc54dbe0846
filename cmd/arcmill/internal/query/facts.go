package query

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/arcmill/arcmill/extract"
	"github.com/arcmill/arcmill/sentence"
)

// Fact is a row of the output of facts.
type Fact struct {
	Place
	extract.Fact
}

// Facts finds the facts that have at least the given confidence. It counts the rows that are not English in foreign.
func Facts(minConfidence float32, foreign *atomic.Int64) *Query[Fact] {
	settings := map[string]string{"version of the rules": strconv.Itoa(extract.RulesVersion)}
	if minConfidence > 0 {
		settings["min-confidence"] = fmt.Sprint(minConfidence)
	}
	return &Query[Fact]{
		name: "facts", columns: extract.FactColumns(), settings: settings, table: factTable,
		find: func(row *sentence.Sentence) ([]Fact, error) {
			facts, err := extract.Facts(row)
			if len(facts) == 0 && !extract.IsEnglish(row) {
				foreign.Add(1)
			}
			answers := make([]Fact, 0, len(facts))
			for i := range facts {
				if facts[i].Confidence >= minConfidence {
					answers = append(answers, Fact{placeOf(row), facts[i]})
				}
			}
			return answers, err
		},
		csvHeader: slices.Concat(placeColumns, []string{"subject", "relation", "object", "lemma", "arguments", "negated", "mood", "confidence", "word", "speaker", "tense"}),
		csvFields: func(line csvLine, f *Fact) csvLine {
			line = f.csvFields(line).texts(&f.Subject, &f.Relation, f.Object, &f.Lemma).arguments(f.Arguments).truth(&f.Negated)
			line = append(appendConfidence(line.texts((*string)(&f.Mood)), f.Confidence), ',')
			return line.number(int64(f.Word)).texts(f.Speaker, (*string)(f.Tense))
		},
	}
}

// factTable lists a fact's further arguments and its speaker under its object.
func factTable(style Style) ([]byte, func([]byte, *sentence.Sentence, []Fact) []byte) {
	g := newGrid(style.Width, []int{4, 4, 7}, len(extract.Conditional), len("negated"), len("conf."))
	return g.header(style, "subject", "relation", "object", "mood", "negated", "conf."), func(text []byte, row *sentence.Sentence, facts []Fact) []byte {
		text = append(style.paint(style.appendPlace(text, row), faint, shown(row.Text)), '\n')
		for i := range facts {
			f := &facts[i]
			object, further, negated := "", f.Arguments[1:], ""
			if f.Object != nil {
				object, further = shownArgument(&further[0]), further[1:]
			}
			for j := range further {
				object += "\n(" + shown(further[j].Role) + ") " + shownArgument(&further[j])
			}
			if f.Speaker != nil {
				object += "\n(speaker) " + shown(*f.Speaker)
			}
			mood := string(f.Mood)
			if f.Tense != nil && *f.Tense == extract.Future {
				mood += "\nfuture"
			}
			if f.Negated {
				negated = "negated"
			}
			confidence := strconv.FormatFloat(float64(f.Confidence), 'f', 2, 32)
			text = g.appendRow(text, []string{shownArgument(&f.Arguments[0]), shown(f.Relation), strings.TrimPrefix(object, "\n"), mood, negated, confidence})
		}
		return text
	}
}

// shownArgument adds in brackets what an argument stands for, unless its text says so already.
func shownArgument(a *extract.Argument) string {
	text := *cmp.Or(a.Gloss, &a.Text)
	if meaning := cmp.Or(a.Value, a.Referent); meaning != nil && !strings.Contains(a.Text, *meaning) {
		return shown(text + " [" + *meaning + "]")
	}
	return shown(text)
}
