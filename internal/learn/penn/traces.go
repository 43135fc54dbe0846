package penn

import (
	"cmp"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
)

// Trace is an empty element of a type that we name.
type Trace struct {
	Type string
	Leaf *Node
	// Antecedent is the phrase at the end of the leaf's chain of co-indexed nodes, or nil.
	Antecedent *Node
	// Binder is the first phrase on that chain.
	Binder *Node
}

var typesByWord = map[string]string{
	"*U*": tracetype.Unit, "*EXP*": tracetype.Expletive, "*ICH*": tracetype.Displaced, "*RNR*": tracetype.RightNode, "*?*": tracetype.Ellipsis,
}

// Traces returns the tree's traces from left to right.
//
// The WSJ and MASC put a trace's index on the empty word. CRAFT gives every phrase of a chain the same index.
func (t *Tree) Traces() []Trace {
	var leaves []*Node
	indexed, indexOnWords := map[string][]*Node{}, false
	for n := range t.Root.All() {
		if index := n.index(); index != "" && len(n.Children) > 0 {
			indexed[index] = append(indexed[index], n)
		}
		if n.isEmptyElement() && n.Parent != nil {
			leaves = append(leaves, n)
			_, index := cutIndex(n.Word, '-')
			indexOnWords = indexOnWords || index != ""
		}
	}
	for _, chain := range indexed {
		slices.SortStableFunc(chain, func(a, b *Node) int { return cmp.Compare(chainRank(a), chainRank(b)) })
	}
	var traces []Trace
	for _, leaf := range leaves {
		trace := Trace{Leaf: leaf}
		word, index := cutIndex(leaf.Word, '-')
		if index != "" || !indexOnWords {
			trace.Binder, trace.Antecedent = followChain(leaf, indexed)
		}
		if trace.Type = traceType(word, leaf.Parent, index != "" || trace.Antecedent != nil); trace.Type != "" {
			traces = append(traces, trace)
		}
	}
	return traces
}

// chainRank puts overt phrases first, and then wh-phrases.
func chainRank(n *Node) int {
	rank := 0
	if n.IsSilent() {
		rank += 2
	}
	if !strings.HasPrefix(n.Label, "WH") {
		rank++
	}
	return rank
}

func isNull(word string) bool { return word == "0" || word == "*0*" }

func traceType(word string, parent *Node, bound bool) string {
	category := parent.Category()
	switch {
	case isNull(word) && category == "SBAR" && parent.IsSilent() && holdsMovedPhrase(parent):
		return tracetype.Clause
	case isNull(word):
		return tracetype.NullPrefix + category
	case word == "*T*":
		return tracetype.WhPrefix + category
	case word != "*" && word != "*PRO*" || category != "NP":
		return typesByWord[word]
	case bound:
		return tracetype.BoundNP
	}
	return tracetype.FreeNP
}

func holdsMovedPhrase(phrase *Node) bool {
	for n := range phrase.All() {
		if strings.HasPrefix(n.Word, "*T*") {
			return true
		}
	}
	return false
}

func followChain(leaf *Node, indexed map[string][]*Node) (first, last *Node) {
	for seen := map[*Node]bool{}; !seen[leaf]; {
		seen[leaf] = true
		next := binder(leaf, indexed)
		if next == nil {
			break
		}
		if first, last = cmp.Or(first, next), next; !last.IsSilent() {
			break
		}
		for n := range last.All() {
			if n.Word != "" {
				leaf = n
				break
			}
		}
	}
	return first, last
}

func binder(leaf *Node, indexed map[string][]*Node) *Node {
	if _, index := cutIndex(leaf.Word, '-'); index != "" {
		for _, n := range indexed[index] {
			if n != leaf.Parent {
				return n
			}
		}
		return nil
	}
	if chain := indexed[leaf.Parent.index()]; len(chain) > 0 && chain[0] != leaf.Parent && !isNull(leaf.Word) {
		return chain[0]
	}
	return nil
}
