package extract

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// The grammar, in which white space is free:
//
//	pattern    = subpattern { ":" subpattern } [ "::" "uniq" { name } ]
//	subpattern = ( node | "(" subpattern ")" ) [ either ]
//	either     = all { "|" all }
//	all        = condition { [ "&" ] condition }
//	condition  = [ "!" | "?" ] ( "[" either "]" | relation ( node | "(" subpattern ")" ) )
//	relation   = [ number [ "," number ] ] symbol [ label ]
//	node       = [ "!" ] ( "{" attributes "}" | "[" node { "|" node } "]" ) [ "=" name ]

// nodePattern describes a word.
type nodePattern struct {
	// A word must pass all the tests, or else fit one of the alternatives.
	tests        []wordTest
	alternatives []*nodePattern
	negated      bool
	// anchors are the tests that only a few values pass.
	anchors []anchor
	// name indexes the search's bindings from 1, and is 0 for none.
	name int
	// conditions must all hold at the word.
	conditions []*condition
}

// condition is a relation to another word, or a choice between lists of conditions.
type condition struct {
	negated, optional bool
	choices           [][]*condition

	relation *wordRelation
	label    valueTest
	// onlyLabels, if set, is all that passes label.
	onlyLabels *list
	// A chain of arcs has from least to most of them. Both are 0 where the pattern gives no bounds.
	least, most int
	other       *nodePattern
	// governs says that other is a head of the pattern's first node.
	governs bool
}

const (
	maxPatternBytes = 64 << 10
	maxNesting      = 100
)

// patternParser records the first fault and skips to the end, so that its methods need not return errors.
type patternParser struct {
	*Pattern
	text  string
	at    int
	fault *SyntaxError
	// lists is nil outside a file of rules.
	lists map[string]*list
	// depth counts the open brackets, and negations the "!" that govern the place.
	depth, negations int
}

func (p *patternParser) failAt(offset int, format string, args ...any) {
	if p.fault == nil {
		p.fault = &SyntaxError{Pattern: p.text, Offset: offset, Cause: fmt.Sprintf(format, args...)}
	}
	p.at = len(p.text)
}

// rest skips white space, and returns what is left.
func (p *patternParser) rest() string {
	rest := strings.TrimLeftFunc(p.text[p.at:], unicode.IsSpace)
	p.at = len(p.text) - len(rest)
	return rest
}

// place is the offset of the next thing to read.
func (p *patternParser) place() int { return len(p.text) - len(p.rest()) }

func (p *patternParser) take(prefix string) bool {
	found := strings.HasPrefix(p.rest(), prefix)
	if found {
		p.at += len(prefix)
	}
	return found
}

func (p *patternParser) takeWhile(wanted func(rune) bool) string {
	rest := p.rest()
	taken := rest[:len(rest)-len(strings.TrimLeftFunc(rest, wanted))]
	p.at += len(taken)
	return taken
}

func isNameRune(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' }

// inBrackets reads what follows an opening bracket, and then the closing one.
func (p *patternParser) inBrackets(closing string, read func()) {
	opened := p.at - 1
	if p.depth++; p.depth > maxNesting {
		p.failAt(opened, "brackets nest over %d deep", maxNesting)
		return
	}
	if read(); p.rest() == "" {
		p.failAt(opened, "this %s is never closed by %s", p.text[opened:opened+1], closing)
	} else if !p.take(closing) {
		p.failAt(p.at, "expected %s here, to close the %s", closing, p.text[opened:opened+1])
	}
	p.depth--
}

func (p *patternParser) parse() {
	if len(p.text) > maxPatternBytes {
		p.failAt(0, "the pattern is over %d KiB long", maxPatternBytes>>10)
	}
	for more := true; more; more = !strings.HasPrefix(p.rest(), "::") && p.take(":") {
		p.parts = append(p.parts, p.subpattern())
	}
	markGovernors(p.parts[0].conditions)
	if p.take("::") {
		p.uniq()
	}
	if p.rest() != "" {
		p.failAt(p.at, "expected a relation, such as >obj, or the end of the pattern")
	}
}

func markGovernors(conditions []*condition) {
	for _, c := range conditions {
		c.governs = c.relation != nil && c.relation.reach == oneArc && !c.relation.down
		for _, choice := range c.choices {
			markGovernors(choice)
		}
	}
}

func (p *patternParser) uniq() {
	if start := p.place(); p.takeWhile(isNameRune) != "uniq" {
		p.failAt(start, "expected uniq after ::")
	}
	for p.unique = []int{}; p.rest() != ""; {
		start := p.at
		name := slices.Index(p.names, p.takeWhile(isNameRune))
		if name < 0 {
			p.failAt(start, "expected the name of a node of the pattern")
		}
		p.unique = append(p.unique, name+1)
	}
}

func (p *patternParser) subpattern() *nodePattern {
	node := p.operand()
	if p.startsCondition() {
		node.conditions = append(node.conditions, p.either()...)
	}
	return node
}

// operand is a node, or a node with its relations in round brackets.
func (p *patternParser) operand() (node *nodePattern) {
	if !p.take("(") {
		return p.node()
	}
	node = &nodePattern{}
	p.inBrackets(")", func() { node = p.subpattern() })
	return node
}

func (p *patternParser) node() *nodePattern {
	node := &nodePattern{negated: p.take("!")}
	switch {
	case p.take("{"):
		p.inBrackets("}", func() { p.attributes(node) })
	case p.take("["):
		p.inBrackets("]", func() {
			for more := true; more; more = p.take("|") {
				node.alternatives = append(node.alternatives, p.node())
			}
		})
	default:
		p.failAt(p.at, "expected a node, such as {} or {lemma:buy}")
	}
	if !strings.HasPrefix(p.rest(), "==") && p.take("=") {
		node.name = p.name()
	}
	return node
}

func (p *patternParser) name() int {
	start := p.place()
	name := p.takeWhile(isNameRune)
	switch {
	case name == "":
		p.failAt(start, "expected a name after =")
	case slices.Contains(p.names, name):
	case p.negations > 0:
		p.failAt(start, "a node under ! matches no word, so it cannot get a new name")
	default:
		p.names = append(p.names, name)
	}
	return slices.Index(p.names, name) + 1
}

func (p *patternParser) startsCondition() bool {
	rest := p.rest()
	return rest != "" && strings.IndexByte("<>=.-$![?@0123456789", rest[0]) >= 0
}

// either returns conditions that must all hold. A choice among several lists is one such condition.
func (p *patternParser) either() []*condition {
	var choices [][]*condition
	for more := true; more; more = p.take("|") {
		all := []*condition{p.condition()}
		for p.take("&") || p.startsCondition() {
			all = append(all, p.condition())
		}
		choices = append(choices, all)
	}
	if len(choices) == 1 {
		return choices[0]
	}
	return []*condition{{choices: choices}}
}

func (p *patternParser) condition() *condition {
	c := &condition{}
	if c.negated = p.take("!"); c.negated {
		p.negations++
		defer func() { p.negations-- }()
	} else {
		c.optional = p.take("?")
	}
	if p.take("[") {
		p.inBrackets("]", func() { c.choices = [][]*condition{p.either()} })
		return c
	}
	p.relation(c)
	c.other = p.operand()
	return c
}

func (p *patternParser) relation(c *condition) {
	start := p.place()
	if rest := p.rest(); rest != "" && '0' <= rest[0] && rest[0] <= '9' {
		c.least = p.number()
		if c.most = c.least; p.take(",") {
			c.most = p.number()
		}
		if c.most < max(1, c.least) {
			p.failAt(start, "no chain has from %d to %d arcs", c.least, c.most)
		}
	}
	for i := range wordRelations {
		if p.take(wordRelations[i].symbol) {
			c.relation = &wordRelations[i]
			break
		}
	}
	switch {
	case c.relation == nil:
		p.failAt(p.at, "expected a relation, such as >obj, <nsubj, >> or .")
		return
	case c.most > 0 && c.relation.reach != chain:
		p.failAt(start, "only >> and << take a distance")
	}
	labelStart := p.place()
	label := p.label()
	if c.label, c.onlyLabels = label.test, label.only; c.label != nil && c.relation.reach != oneArc && c.relation.reach != chain {
		p.failAt(labelStart, "%s follows no arc, so it takes no label", c.relation.symbol)
	}
	if rest := p.rest(); strings.HasPrefix(rest, "=") || strings.HasPrefix(rest, "~") {
		p.failAt(p.at, "only nodes can be named, as in {}=name")
	}
}

func (p *patternParser) number() int {
	start := p.place()
	n, err := strconv.ParseUint(p.takeWhile(unicode.IsDigit), 10, 16)
	if err != nil {
		p.failAt(start, "expected a number of arcs, as in 1,3>>")
	}
	return int(n)
}

// label returns the zero value for a relation that takes any label. Unlike CoreNLP, it needs no slashes around nsubj:pass.
func (p *patternParser) label() (v value) {
	switch rest := p.rest(); {
	case strings.HasPrefix(rest, "/"):
		v = p.regularExpression()
	case p.take("%") || strings.HasPrefix(rest, "-") || strings.HasPrefix(rest, ":"):
	default:
		if label := p.takeWhile(func(r rune) bool { return isNameRune(r) || r == ':' || r == '-' }); label != "" {
			v = equalTo(label)
		}
	}
	if p.options.Tree {
		p.addTerms(treeLabels, v)
	} else {
		p.addTerms(graphLabels, v)
	}
	return v
}
