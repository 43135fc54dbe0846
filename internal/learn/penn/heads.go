package penn

import (
	"slices"
	"strings"
)

// search looks through a phrase's children, from one end, for the first that has any of the categories.
type search struct {
	fromRight  bool
	categories []string
}

func leftmost(categories string) search  { return search{false, strings.Fields(categories)} }
func rightmost(categories string) search { return search{true, strings.Fields(categories)} }

const (
	verbs   = "MD VB VBD VBG VBN VBP VBZ"
	clauses = "S SINV SQ SBARQ FRAG"
	// predicate stands for any child with the function tag PRD.
	predicate = "-PRD"
)

var (
	clauseHead   = []search{leftmost("VP"), leftmost(predicate), leftmost(clauses), leftmost("SBAR UCP"), rightmost("ADJP NP")}
	invertedHead = append([]search{leftmost(verbs)}, clauseHead...)
	nounHead     = []search{
		rightmost("NN NNS NNP NNPS NML NX PRP EX"), leftmost("NP WHNP"), leftmost("$ #"), rightmost("CD QP FW"),
		rightmost("JJ JJR JJS ADJP VBG VBN"), rightmost("DT WDT WP"),
	}
	adjectiveHead   = []search{rightmost("JJ JJR JJS VBN VBG"), leftmost("ADJP WHADJP"), rightmost("NN NNS NNP NML"), rightmost("$ CD QP RB RBR")}
	adverbHead      = []search{rightmost("RB RBR RBS WRB"), leftmost("ADVP WHADVP"), rightmost("JJ JJR JJS IN RP")}
	prepositionHead = []search{leftmost("IN TO RP"), leftmost("VBG VBN FW SYM"), leftmost("PP WHPP")}
)

// headTable lists, for each category, the searches to try in turn. If all fail, the first child that is not punctuation is the head.
//
// An auxiliary heads its verb, a preposition its object, and a first conjunct the rest. A complementiser and an
// infinitive's "to" depend on the verb.
var headTable = map[string][]search{
	"S": clauseHead, "RRC": clauseHead, "SINV": invertedHead, "SQ": invertedHead,
	"SBAR":  {leftmost(clauses), leftmost("SBAR")},
	"SBARQ": {leftmost("SQ"), leftmost(clauses)},
	"VP":    {leftmost(verbs), leftmost("VP"), leftmost(predicate), leftmost("JJ NN NNS ADJP")},
	"NP":    nounHead, "NML": nounHead, "NX": nounHead, "NAC": nounHead, "WHNP": nounHead,
	"ADJP": adjectiveHead, "WHADJP": adjectiveHead, "JJP": adjectiveHead,
	"ADVP": adverbHead, "WHADVP": adverbHead,
	"PP": prepositionHead, "WHPP": prepositionHead,
	"QP":    {leftmost("$ #"), rightmost("CD"), rightmost("NN NNS")},
	"CONJP": {rightmost("CC IN RB")},
	"PRN":   {leftmost(clauses)},
}

// headChild returns the child that heads a phrase with written words.
// It avoids an antecedent, whose words could otherwise not be told from the larger phrase's.
func headChild(phrase *Node, isAntecedent map[*Node]bool) *Node {
	written := without(phrase.Children, (*Node).IsSilent)
	written = without(written, (*Node).IsPunctuation)
	written = without(written, func(n *Node) bool { return isAntecedent[n] })
	for _, s := range headTable[phrase.Category()] {
		for i := range written {
			if s.fromRight {
				i = len(written) - 1 - i
			}
			if child := written[i]; slices.Contains(s.categories, child.Category()) || s.categories[0] == predicate && child.HasFunction("PRD") {
				return child
			}
		}
	}
	return without(written, func(n *Node) bool { return n.Label == "CC" || n.Label == "LS" || n.Category() == "EDITED" })[0]
}

// without leaves out the unwanted nodes, unless that is all of them.
func without(nodes []*Node, unwanted func(*Node) bool) []*Node {
	if kept := slices.DeleteFunc(slices.Clone(nodes), unwanted); len(kept) > 0 {
		return kept
	}
	return nodes
}

// IsPunctuation reports whether the node is a punctuation mark.
func (n *Node) IsPunctuation() bool {
	switch n.Tag() {
	case ",", ".", ":", "``", "''", "-LRB-", "-RRB-", "HYPH", "NFP":
		return true
	}
	return false
}
