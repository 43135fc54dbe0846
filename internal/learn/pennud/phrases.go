package pennud

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/penn"
)

// convert attaches everything inside a node, and returns its head, or 0 if it has no word.
func (c *corrector) convert(n *penn.Node) int32 {
	head, done := c.heads[n]
	if !done {
		c.heads[n] = 0 // ends the recursion if gaps lead round in a circle
		head = c.convertOnce(n)
		c.heads[n] = head
	}
	return head
}

func (c *corrector) convertOnce(n *penn.Node) int32 {
	switch {
	case c.filler[n] != nil:
		c.convert(c.filler[n])
		c.clausal[n] = c.clausal[c.filler[n]]
		return c.heads[c.filler[n]]
	case isLeaf(n) && n.IsSilent():
		return 0
	case isLeaf(n):
		return n.End
	case strings.Contains(n.Label, "=") || is(n, "EDITED", "X") || n.HasFunction("UNF", "CLF"):
		c.doubtful("gapping, a cleft or a slip of the tongue")
	}
	parts := c.partsOf(n)
	if len(parts) == 0 {
		return 0
	}
	var head int32
	switch {
	case c.endsInFixedExpression(n):
		return c.followParse(n, parts)
	case is(n, "S", "SQ", "SINV", "SBAR", "SBARQ", "VP", "RRC"):
		head = c.clause(n, parts)
	case is(n, "PP", "WHPP"):
		head = c.prepositional(n, parts)
	default:
		head = c.phrase(n, parts)
	}
	c.noteEchoes(n, head)
	return head
}

// partsOf converts a node's children, and returns those that have a head to attach here.
func (c *corrector) partsOf(n *penn.Node) (parts []*penn.Node) {
	for _, child := range n.Children {
		if is(child, "CONJP") && !c.endsInFixedExpression(child) { // UD attaches each word of "but not" by itself
			parts = append(parts, c.partsOf(child)...)
		} else if !c.isPunctuation(child) && !c.moved[child] && c.convert(child) != 0 {
			parts = append(parts, child)
		}
	}
	return parts
}

// isPunctuation leaves out marks that the parse takes as words, such as the dash of a range.
func (c *corrector) isPunctuation(n *penn.Node) bool {
	if !isLeaf(n) || n.IsSilent() {
		return false
	}
	if c.parse[n.End].Deprel == "punct" {
		return n.IsPunctuation() || n.Tag() == "SYM"
	}
	return n.IsPunctuation() && !is(n, "HYPH", "NFP") && c.parse[n.End].UPOS != "SYM"
}

func (c *corrector) endsInFixedExpression(n *penn.Node) bool {
	last := &c.parse[n.End]
	return n.End-n.Start <= 3 && last.Deprel == "fixed" && last.Head == n.Start+1
}

// noteEchoes notes the roles of the gaps under a node that have no word in the tree.
func (c *corrector) noteEchoes(n *penn.Node, head int32) {
	for _, gap := range n.Children {
		phrase := c.echo[gap]
		switch {
		case phrase == nil || c.isRaised(gap):
		case gap.HasFunction("PRD") && isBe(c.tree.Words[head-1]):
			c.doubtful("a relative clause on a predicate")
		case is(n, "PP"):
			c.roles = append(c.roles, role{phrase, head, ""})
		default:
			c.attach(gap, head, c.labelsOf(gap, head))
		}
	}
}

// attach hangs a part from a head. Of the labels, the first is the usual one; the others, or any if one is "*", are taken
// from a parse that has the same head.
func (c *corrector) attach(part *penn.Node, head int32, labels string) {
	word, choices := c.heads[part], strings.Fields(labels)
	switch given := &c.parse[word]; {
	case word == 0:
		if c.echo[part] != nil && choices[0] != "*" {
			c.roles = append(c.roles, role{c.echo[part], head, choices[0]})
		}
	case given.Head == head && (slices.Contains(choices, given.Deprel) || slices.Contains(choices, "*")):
		c.set(word, head, given.Deprel)
	case c.completesDegreeWord(part, given.Head):
		c.set(word, given.Head, given.Deprel)
	default:
		if choices[0] == "*" {
			c.doubtful("no rule for " + part.Category() + " in " + part.Parent.Category())
		}
		c.set(word, head, choices[0])
	}
}

var degreeWords = wordSet("as so too enough such same more less")

// completesDegreeWord reports whether the parse hangs "than ours" from the "larger" of "a larger house", as UD does.
func (c *corrector) completesDegreeWord(part *penn.Node, word int32) bool {
	if part.IsSilent() || word == 0 || word > part.Start || !covers(part.Parent, word) || !is(part, "PP", "SBAR", "S") {
		return false
	}
	first, degree := lower(c.tree.Words[part.Start]), c.tree.Words[word-1]
	if first == "than" || first == "as" {
		return is(degree, "JJR", "RBR", "JJ", "RB") || degreeWords[lower(degree)]
	}
	return !is(part, "PP") && degreeWords[lower(degree)]
}

// phrase converts a phrase that is not a clause: its core is left to the parse, and what follows is attached by rule.
func (c *corrector) phrase(n *penn.Node, parts []*penn.Node) int32 {
	if is(n, "NP", "NML", "NX", "WHNP", "ADJP", "WHADJP", "ADVP", "WHADVP") {
		end := len(parts)
		for end > 1 && (isClause(parts[end-1]) || is(parts[end-1], "PP", "WHPP", "VP", "RRC")) && !isConjunction(parts[end-2]) {
			end--
		}
		head := c.core(n, parts[:end])
		for _, part := range parts[end:] {
			c.attach(part, head, c.labelsOf(part, head))
		}
		return head
	}
	return c.core(n, parts)
}

func (c *corrector) core(n *penn.Node, parts []*penn.Node) int32 {
	first := parts[0]
	switch {
	case len(parts) == 1:
		return c.heads[first]
	case !isLeaf(first) && is(first, n.Category()) && slices.ContainsFunc(parts[1:], isConjunction) && !c.isPossessive(first),
		is(n, "UCP") && !isConjunction(first):
		return c.attachAround(first, parts)
	}
	return c.followParse(n, parts)
}

func (c *corrector) isPossessive(n *penn.Node) bool { return c.words[n.End].XPOS == "POS" }

// followParse keeps the parse's arcs between the parts, if they make the parts one phrase.
func (c *corrector) followParse(n *penn.Node, parts []*penn.Node) int32 {
	var tops []int32
	for _, part := range parts {
		word := c.heads[part]
		given := &c.parse[word]
		if slices.ContainsFunc(parts, func(other *penn.Node) bool {
			return other != part && (covers(other, given.Head) || c.heads[other] == given.Head)
		}) {
			c.set(word, given.Head, given.Deprel)
		} else {
			tops = append(tops, word)
		}
	}
	if len(tops) == 1 && !c.isMisheaded(n, parts, tops[0]) {
		return tops[0]
	}
	return c.plainPhrase(n, parts)
}

// isMisheaded catches a parse that took the noun of "the signal" for a verb's modifier, or the like.
func (c *corrector) isMisheaded(n *penn.Node, parts []*penn.Node, head int32) bool {
	return is(n, "NP") && slices.ContainsFunc(parts, func(part *penn.Node) bool {
		word := c.heads[part]
		return word != head && isLeaf(part) && slices.Contains([]string{"nsubj", "obj", "acl:relcl", "ccomp", "xcomp", "aux", "mark"}, c.parse[word].Deprel)
	})
}

// modifierLabels gives the relation of a word or phrase to the noun that follows it.
var modifierLabels = map[string]string{
	"DT": "det", "WDT": "det", "WP": "det", "PDT": "det:predet", "PRP$": "nmod:poss", "WP$": "nmod:poss", "CD": "nummod", "QP": "nummod",
	"JJ": "amod", "JJR": "amod", "JJS": "amod", "ADJP": "amod", "WHADJP": "amod", "VBN": "amod", "VBG": "amod", "NN": "compound", "NNS": "compound",
	"NNP": "compound", "NML": "compound",
}

// plainPhrase converts by rule a phrase that the parse has torn apart. Only modifiers before a common noun or an adjective are safe.
func (c *corrector) plainPhrase(n *penn.Node, parts []*penn.Node) int32 {
	last := parts[len(parts)-1]
	if is(last, "POS") && len(parts) > 1 {
		head := c.core(n, parts[:len(parts)-1])
		c.attach(last, head, "case")
		return head
	}
	if first := parts[0]; len(parts) > 1 && (is(last, "PRN") || is(first, "NP") && !c.isPossessive(first)) {
		c.doubtful("the parse tears apart " + n.Category())
		return c.core(n, parts[:len(parts)-1]) // Links still needs a head
	}
	head := c.heads[last]
	for _, part := range parts[:len(parts)-1] {
		label := ""
		switch {
		case is(last, "NN", "NNS") && is(part, "NP") && c.isPossessive(part):
			label = "nmod:poss"
		case is(last, "NN", "NNS"):
			label = modifierLabels[part.Category()]
		case is(last, "JJ", "JJR", "JJS", "RB", "RBR") && is(part, "RB", "RBR", "RBS", "WRB", "ADVP"):
			label = "advmod"
		}
		if label == "" {
			c.doubtful("the parse tears apart " + n.Category())
		}
		c.set(c.heads[part], head, label)
	}
	return head
}

// prepositional makes the object the head. A preposition without one stands in for it.
func (c *corrector) prepositional(n *penn.Node, parts []*penn.Node) int32 {
	if is(parts[0], "PP", "WHPP") && len(parts) > 1 {
		c.clausal[n] = c.clausal[parts[0]]
		if !slices.ContainsFunc(parts, isConjunction) {
			c.doubtful("one prepositional phrase on another") // "from May to June" is two dependents in UD
		}
		return c.attachAround(parts[0], parts)
	}
	first := slices.IndexFunc(parts, func(p *penn.Node) bool { return isLeaf(p) && !is(p, "RB", "CC") })
	at := slices.IndexFunc(parts[first+1:], func(p *penn.Node) bool { return !isLeaf(p) && !is(p, "PRN", "CONJP") })
	if first < 0 || at < 0 || slices.ContainsFunc(parts, isConjunction) {
		return c.followParse(n, parts)
	}
	at += first + 1
	object := parts[at]
	head := c.heads[object]
	c.clausal[n] = c.clausal[object] || isClause(object) && !c.isFreeRelative(object)
	for i, part := range parts {
		switch {
		case i == at:
		case i < at && isLeaf(part) && (i >= first || c.parse[part.End+1].Deprel == "fixed") && c.clausal[n]:
			c.attach(part, head, "mark")
		case i < at && isLeaf(part) && (i >= first || c.parse[part.End+1].Deprel == "fixed"):
			c.attach(part, head, "case")
		case is(part, "RB", "ADVP"):
			c.attach(part, head, "advmod *")
		default:
			c.attach(part, head, "*")
		}
	}
	return head
}
