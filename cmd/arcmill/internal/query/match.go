package query

import (
	"slices"

	"github.com/arcmill/arcmill/extract"
	"github.com/arcmill/arcmill/sentence"
)

// Match is a row of the output of match.
type Match struct {
	Place
	extract.Match
}

// Matcher is an *extract.Pattern or an *extract.Rules.
type Matcher interface {
	Names() []string
	Columns() []string
	Hints() *extract.Hints
	Find(*sentence.Sentence) ([]extract.Match, error)
}

// Matches runs a matcher, which the settings describe. The hints are complete when the run is.
func Matches(matcher Matcher, settings map[string]string) (*Query[Match], *extract.Hints) {
	names, hints := matcher.Names(), matcher.Hints()
	q := &Query[Match]{
		name: "matches", settings: settings, columns: matcher.Columns(),
		find: func(row *sentence.Sentence) ([]Match, error) {
			hints.See(row)
			matches, err := matcher.Find(row)
			answers := make([]Match, len(matches))
			for i, match := range matches {
				answers[i] = Match{placeOf(row), match}
			}
			return answers, err
		},
		csvHeader: matchHeader(names),
		csvFields: func(line csvLine, m *Match) csvLine { return m.fields(line, names) },
		table:     patternTable(names),
	}
	if _, isRules := matcher.(*extract.Rules); isRules {
		q.table = rulesTable
	}
	return q, hints
}

// In CSV each named node has columns of its own. They are in two groups, since users count on the places of the first.
var (
	firstNodeColumns = []string{"word", "form", "lemma", "phrase"}
	laterNodeColumns = []string{"referent", "entity", "value", "char_start", "char_end", "name_phrase"}
)

func matchHeader(names []string) []string {
	header := slices.Concat(placeColumns, []string{"word"})
	addNodes := func(columns []string) {
		for _, name := range names {
			for _, column := range columns {
				column = name + "_" + column
				for slices.Contains(header, column) { // firm's name_phrase must not pass for firm_name's phrase
					column += "_"
				}
				header = append(header, column)
			}
		}
	}
	addNodes(firstNodeColumns)
	header = append(header, "rule", "mood", "negated", "speaker")
	addNodes(laterNodeColumns)
	return header
}

// fields follows matchHeader.
func (m *Match) fields(line csvLine, names []string) csvLine {
	line = m.csvFields(line).number(int64(m.Word))
	for _, name := range names {
		if n := m.node(name); n != nil {
			line = line.number(int64(n.Word)).texts(&n.Form, &n.Lemma, &n.Phrase)
		} else {
			line = line.nulls(len(firstNodeColumns))
		}
	}
	line = line.texts(m.Rule, (*string)(m.Mood)).truth(m.Negated).texts(m.Speaker)
	for _, name := range names {
		if n := m.node(name); n != nil {
			line = line.texts(n.Referent, &n.Entity, n.Value).number(int64(n.CharStart)).number(int64(n.CharEnd)).texts(&n.NamePhrase)
		} else {
			line = line.nulls(len(laterNodeColumns))
		}
	}
	return line
}

// node returns nil for a name that the match leaves out.
func (m *Match) node(name string) *extract.Node {
	if i := slices.IndexFunc(m.Nodes, func(n extract.Node) bool { return n.Name == name }); i >= 0 {
		return &m.Nodes[i]
	}
	return nil
}
