package extract

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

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
	// rule is the pattern's name among Rules, or nil.
	rule *string
	// terms are the labels and tags that it asks for, and notes what else a Hints should tell.
	terms           []term
	notes           []string
	asksForEntities bool
	// nameLists are those of its {name:@list}.
	nameLists []*list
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
	before := e.Pattern[:e.Offset]
	return fmt.Sprintf("column %d of the pattern: %s\n%s", utf8.RuneCountInString(before)+1, e.Cause, pointAt(before, e.Pattern[e.Offset:]))
}

// pointAt shows some text on one line, and on the next a caret where its two parts meet.
func pointAt(before, after string) string {
	const context = 60
	left, right := []rune(before), []rune(after)
	left, right = left[max(0, len(left)-context):], right[:min(len(right), context)]
	line := strings.Map(func(r rune) rune {
		if unicode.IsControl(r) { // line breaks and escapes would move the caret
			return ' '
		}
		return r
	}, string(left)+string(right))
	return fmt.Sprintf("  %s\n  %s^", line, strings.Repeat(" ", len(left)))
}

// Compile reads a pattern. Its error is a *SyntaxError.
func Compile(pattern string, options PatternOptions) (*Pattern, error) {
	p, fault := compile(pattern, options, nil)
	if fault != nil {
		return nil, fault
	}
	return p, nil
}

// compile takes @name for a list, unless lists is nil.
func compile(pattern string, options PatternOptions, lists map[string]*list) (*Pattern, *SyntaxError) {
	p := patternParser{text: pattern, lists: lists, Pattern: &Pattern{options: options, stepWeight: 1}}
	p.parse()
	return p.Pattern, p.fault
}

// Names returns the names of the pattern's nodes, in its order.
func (p *Pattern) Names() []string { return slices.Clone(p.names) }

// Columns returns the columns of a row that Find reads, such as "text" and "tokens.lemma". The others may be left empty.
func (p *Pattern) Columns() []string { return slices.Sorted(slices.Values(FactColumns())) }

// Find returns the matches in a row, in the order of their words. Those that agree in Word and Nodes count as one.
// It fails with [ErrLimit], or for a row that refers to words that it lacks or whose heads are not a tree.
func (p *Pattern) Find(row *sentence.Sentence) ([]Match, error) {
	if err := checkRow(row); err != nil {
		return nil, err
	}
	s := searches.Get().(*search)
	defer searches.Put(s)
	s.begin(row)
	return s.appendMatches(nil, p)
}
