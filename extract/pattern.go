package extract

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// Pattern is a compiled Semgrex pattern, such as
//
//	{lemma:acquire} >nsubj {entity:ORG}=buyer >obj {}=target
//
// The language is that of Stanford CoreNLP. docs/patterns.md lists its attributes and relations.
type Pattern struct {
	options PatternOptions
	// parts are the patterns between colons. The first one's node is the word of a match.
	parts []*nodePattern
	names []string
	// unique holds the names after ":: uniq". It is nil without one.
	unique []int
	// columns are the row's columns that the attributes read.
	columns []string
	// stepWeight is how many steps each one counts for. It is over 1 for a pattern with a very large regular expression.
	stepWeight int
}

// PatternOptions choose the arcs that a pattern sees. The zero value means the whole graph.
type PatternOptions struct {
	// Tree restricts the pattern to the basic tree.
	Tree bool
	// MinConfidence hides the arcs that are less sure. A tree's arc is as sure as the graph's between the same two words.
	MinConfidence float32
}

// Match is one way in which a sentence fits a pattern.
type Match struct {
	// Word is the number of the word that fits the pattern's first node.
	Word int32 `json:"word" parquet:"word"`
	// Nodes holds the named nodes, in the pattern's order. One in an unmatched optional part or alternative is left out.
	Nodes []Node `json:"nodes" parquet:"nodes,list"`
}

// Node is the word that a named node of a pattern stands for.
type Node struct {
	Name  string `json:"name" parquet:"name,dict"`
	Word  int32  `json:"word" parquet:"word"`
	Form  string `json:"form" parquet:"form,dict"`
	Lemma string `json:"lemma" parquet:"lemma,dict"`
	// Phrase is the word with all that depends on it in the tree, without punctuation at its ends.
	Phrase string `json:"phrase" parquet:"phrase"`
}

// The work on one sentence is bounded, so that no pattern can hang a run.
const (
	maxSteps   = 1_000_000
	maxMatches = 10_000
)

// ErrLimit is the error of Find for a sentence that takes over a million steps, or has over 10,000 matches.
// A step is one word or arc tried, and counts for more where a regular expression is very large.
var ErrLimit = errors.New("the pattern takes over 1,000,000 steps or finds over 10,000 matches; give its nodes attributes or its relations labels")

// SyntaxError is a fault in a pattern.
type SyntaxError struct {
	Pattern string
	// Offset is the place of the fault, in bytes.
	Offset int
	Cause  string
}

// Error gives the cause, and then the pattern with a caret under the place.
func (e *SyntaxError) Error() string {
	const context = 60
	before, after := []rune(e.Pattern[:e.Offset]), []rune(e.Pattern[e.Offset:])
	shown := before[max(0, len(before)-context):]
	line := strings.Map(func(r rune) rune {
		if r < ' ' || 0x7f <= r && r <= 0x9f { // line breaks and escapes would move the caret
			return ' '
		}
		return r
	}, string(shown)+string(after[:min(len(after), context)]))
	return fmt.Sprintf("column %d of the pattern: %s\n  %s\n  %s^", len(before)+1, e.Cause, line, strings.Repeat(" ", len(shown)))
}

// Compile reads a pattern. Its error is a *SyntaxError.
func Compile(pattern string, options PatternOptions) (*Pattern, error) {
	p := patternParser{text: pattern, Pattern: &Pattern{options: options, stepWeight: 1}}
	if p.parse(); p.fault != nil {
		return nil, p.fault
	}
	return p.Pattern, nil
}

// Names returns the names of the pattern's nodes, in its order.
func (p *Pattern) Names() []string { return slices.Clone(p.names) }

// Columns returns the columns of a row that Find reads, such as "text" and "tokens.lemma". The others may be left empty.
func (p *Pattern) Columns() []string {
	columns := append([]string{
		"text", "tokens.form", "tokens.lemma", "tokens.head", "tokens.deprel", "tokens.char_start", "tokens.char_end",
	}, p.columns...)
	slices.Sort(columns)
	return slices.Compact(columns)
}

// Find returns the matches in a row, in the order of their words. Those that agree in Word and Nodes count as one.
// It fails with [ErrLimit], or for a row that refers to words that it lacks or whose heads are not a tree.
func (p *Pattern) Find(row *sentence.Sentence) ([]Match, error) {
	if err := checkRow(row); err != nil {
		return nil, err
	}
	s := searches.Get().(*search)
	defer searches.Put(s)
	if s.run(p, row); s.isSpent() {
		return nil, ErrLimit
	}
	if len(s.found) == 0 {
		return nil, nil
	}
	if len(p.names) > 0 {
		if err := s.tree.fill(row); err != nil {
			return nil, err
		}
	}
	matches := make([]Match, 0, len(s.found)/len(s.bound))
	nodes := make([]Node, 0, cap(matches)*len(p.names))
	for words := range slices.Chunk(s.found, len(s.bound)) {
		for i, w := range words[1:] {
			if w != 0 {
				token := &row.Tokens[w-1]
				nodes = append(nodes, Node{p.names[i], w, token.Form, token.Lemma, s.tree.text(s.tree.phrase(w, cut{without: cc}))})
			}
		}
		matches, nodes = append(matches, Match{Word: words[0], Nodes: slices.Clip(nodes)}), nodes[len(nodes):]
	}
	return matches, nil
}
