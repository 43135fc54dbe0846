package extract

import "slices"

// anchor is something that few sentences have and that a pattern cannot match without: a word whose attribute is in a list,
// an arc whose label is, or, if attribute is nil, a listed name. Looking these up spares trying every rule on every word.
type anchor struct {
	attribute *attribute
	list      *list
}

// arcLabel is the attribute of the anchors that are arcs.
var arcLabel = new(attribute)

// need is some anchors of which a sentence must have one.
type need []anchor

// needsOf returns needs that must all be met where a node matches. It may leave some out, but never adds one.
func needsOf(node *nodePattern) (needs []need) {
	if !node.negated {
		for _, a := range node.anchors {
			needs = append(needs, need{a})
		}
		needs = append(needs, needOfAny(node.alternatives, needsOf)...)
	}
	return append(needs, needsOfAll(node.conditions)...)
}

func needsOfAll(conditions []*condition) (needs []need) {
	for _, c := range conditions {
		switch {
		case c.negated || c.optional:
		case c.relation != nil:
			if needs = append(needs, needsOf(c.other)...); c.onlyLabels != nil {
				needs = append(needs, need{{arcLabel, c.onlyLabels}})
			}
		default:
			needs = append(needs, needOfAny(c.choices, needsOfAll)...)
		}
	}
	return needs
}

// needOfAny joins the first need of each choice. There is none if some choice has none.
func needOfAny[T any](choices []T, needsOf func(T) []need) []need {
	var joined need
	for _, choice := range choices {
		needs := needsOf(choice)
		if len(needs) == 0 {
			return nil
		}
		joined = append(joined, needs[0]...)
	}
	if joined == nil {
		return nil
	}
	return []need{joined}
}

// anchorIndex tells which rules are worth trying on a sentence.
type anchorIndex struct {
	// An anchor's number is its place in anchors.
	anchors []anchor
	numbers map[anchor]int32
	// byValue gives the numbers of the anchors that a word with some value of an attribute meets.
	byValue map[*attribute]map[string][]int32
	rules   []ruleAnchors
	inTree  bool
}

// ruleAnchors are those of one rule, by their numbers.
type ruleAnchors struct {
	needs [][]int32
	// atFirst are those that the word of the first node must meet itself.
	atFirst []int32
}

// wordMask has a bit for each word. In a sentence of over 64 words, several share one.
type wordMask uint64

const allWords = ^wordMask(0)

func maskOf(w int32) wordMask { return 1 << (w & 63) }

func (x *anchorIndex) add(p *Pattern) {
	x.inTree = p.options.Tree
	var needs []need
	for _, part := range p.parts {
		needs = append(needs, needsOf(part)...)
	}
	// Names take longer to look for, so they are asked for last.
	var byWords, byNames [][]int32
	for _, n := range needs {
		numbers := make([]int32, len(n))
		for i, a := range n {
			numbers[i] = x.number(a)
		}
		if slices.ContainsFunc(n, func(a anchor) bool { return a.attribute == nil }) {
			byNames = append(byNames, numbers)
		} else {
			byWords = append(byWords, numbers)
		}
	}
	rule, first := ruleAnchors{needs: append(byWords, byNames...)}, p.parts[0]
	for _, a := range first.anchors {
		if !first.negated && a.attribute != nil {
			rule.atFirst = append(rule.atFirst, x.number(a))
		}
	}
	for _, c := range first.conditions {
		if !c.negated && !c.optional && c.onlyLabels != nil && c.relation.reach == oneArc {
			rule.atFirst = append(rule.atFirst, x.number(anchor{arcLabel, c.onlyLabels}))
		}
	}
	x.rules = append(x.rules, rule)
}

func (x *anchorIndex) number(a anchor) int32 {
	number, known := x.numbers[a]
	if known {
		return number
	}
	number = int32(len(x.anchors))
	x.anchors, x.numbers[a] = append(x.anchors, a), number
	if a.attribute != nil {
		if x.byValue[a.attribute] == nil {
			x.byValue[a.attribute] = map[string][]int32{}
		}
		for entry := range a.list.entries {
			x.byValue[a.attribute][entry] = append(x.byValue[a.attribute][entry], number)
		}
	}
	return number
}

// mark notes which words of the search's row meet each anchor. Both words of an arc meet its label.
func (x *anchorIndex) mark(s *search) {
	s.present = zeroed(s.present, len(x.anchors))
	for attribute, byValue := range x.byValue {
		mark := func(value string, words wordMask) {
			for _, number := range byValue[value] {
				s.present[number] |= words
			}
		}
		switch {
		case attribute != arcLabel:
			for i := range int32(len(s.row.Tokens)) {
				mark(attribute.of(s.row, i+1), maskOf(i+1))
			}
		case x.inTree:
			for i := range s.row.Tokens {
				mark(s.row.Tokens[i].Deprel, maskOf(int32(i+1))|maskOf(s.row.Tokens[i].Head))
			}
		default:
			for i := range s.row.Arcs {
				arc := &s.row.Arcs[i]
				mark(arc.Label, maskOf(arc.Head)|maskOf(arc.Dependent))
			}
		}
	}
}

// startsOf returns the words of a marked row at which a rule may match.
func (x *anchorIndex) startsOf(s *search, rule int) wordMask {
	starts := allWords
	for _, number := range x.rules[rule].atFirst {
		starts &= s.present[number]
	}
	for _, need := range x.rules[rule].needs {
		if starts == 0 || !x.isMet(s, need) {
			return 0
		}
	}
	return starts
}

func (x *anchorIndex) isMet(s *search, need []int32) bool {
	for _, number := range need {
		a := &x.anchors[number]
		if s.present[number] != 0 || a.attribute == nil && slices.ContainsFunc(s.names.of(a.list), func(name span) bool { return name != span{} }) {
			return true
		}
	}
	return false
}
