package query

import (
	"slices"
	"strconv"

	"github.com/arcmill/arcmill/extract"
	"github.com/arcmill/arcmill/sentence"
)

// Fact is a row of the output of facts.
type Fact struct {
	Place
	extract.Fact
}

// Facts finds the facts that have at least the given confidence.
func Facts(minConfidence float32) *Query[Fact] {
	return &Query[Fact]{
		name: "facts", columns: extract.FactColumns(), table: factTable,
		find: func(row *sentence.Sentence) ([]Fact, error) {
			facts, err := extract.Facts(row)
			answers := make([]Fact, 0, len(facts))
			for _, fact := range facts {
				if fact.Confidence >= minConfidence {
					answers = append(answers, Fact{placeOf(row), fact})
				}
			}
			return answers, err
		},
		csvHeader: slices.Concat(placeColumns, []string{"subject", "relation", "object", "lemma", "arguments", "negated", "mood", "confidence", "word"}),
		csvFields: func(f *Fact) []any {
			var object any
			if f.Object != nil {
				object = *f.Object
			}
			return append(f.csvFields(), f.Subject, f.Relation, object, f.Lemma, f.Arguments, f.Negated, string(f.Mood), f.Confidence, f.Word)
		},
	}
}

// factTable lists a fact's further arguments under its object.
func factTable(style Style) ([]byte, func([]byte, *sentence.Sentence, []Fact) []byte) {
	g := newGrid(style.Width, []int{4, 4, 7}, len(extract.Conditional), len("negated"), len("conf."))
	return g.header(style, "subject", "relation", "object", "mood", "negated", "conf."), func(text []byte, row *sentence.Sentence, facts []Fact) []byte {
		text = append(style.paint(style.appendPlace(text, row), faint, shown(row.Text)), '\n')
		for i := range facts {
			f := &facts[i]
			object, further, negated := "", f.Arguments[1:], ""
			if f.Object != nil {
				object, further = shown(*f.Object), further[1:]
			}
			for _, a := range further {
				if object != "" {
					object += "\n"
				}
				object += "(" + shown(a.Role) + ") " + shown(a.Text)
			}
			if f.Negated {
				negated = "negated"
			}
			confidence := strconv.FormatFloat(float64(f.Confidence), 'f', 2, 32)
			text = g.appendRow(text, []string{shown(f.Subject), shown(f.Relation), object, string(f.Mood), negated, confidence})
		}
		return text
	}
}
