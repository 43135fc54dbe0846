package penn

import (
	"slices"
	"strings"
)

// functions lists the function tags that go into labels. A phrase with several gets the earliest.
var functions = strings.Fields("SBJ TPC PRD LGS DTV PUT VOC TMP LOC DIR MNR PRP EXT BNF CLR ADV")

// HasFunction reports whether the label has one of the function tags.
func (n *Node) HasFunction(functions ...string) bool {
	label, _ := cutIndex(n.Label, '=')
	return slices.ContainsFunc(strings.Split(label, "-")[1:], func(tag string) bool { return slices.Contains(functions, tag) })
}

// relation labels the arc to a node from head, which is its sister. head is nil if the phrase above has no written word.
// A phrase's label is its category and its function, such as NP-SBJ. A single word's label says what it modifies.
func relation(n, head *Node) string {
	if len(n.Children) == 0 {
		return wordRelation(n)
	}
	category := labelCategory(n)
	for _, function := range functions {
		if n.HasFunction(function) {
			return category + "-" + function
		}
	}
	switch parent := n.Parent.Category(); {
	case isConjunct(n, head):
		return category + "-CONJ"
	case category == "NP" && parent == "VP":
		return "NP-OBJ"
	case category == "NP" && (parent == "PP" || parent == "WHPP"):
		return "NP-PMOD"
	}
	return category
}

// labelCategory counts a nominal clause as a noun phrase, and keeps the characters that labels reserve out of an odd category.
func labelCategory(n *Node) string {
	category := n.Category()
	switch {
	case n.HasFunction("NOM"):
		return "NP"
	case category == "" || strings.Trim(category, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") != "" || strings.ContainsAny(category, "+[,:"):
		return "X"
	}
	return category
}

func isConjunct(n, head *Node) bool {
	sisters := n.Parent.Children
	at := slices.Index(sisters, head)
	if at < 0 || slices.Index(sisters, n) < at || head.Category() != n.Category() && n.Parent.Category() != "UCP" {
		return false
	}
	return slices.ContainsFunc(sisters[at:], func(s *Node) bool { return s.Label == "CC" || s.Label == "CONJP" })
}

func wordRelation(leaf *Node) string {
	switch parent := leaf.Parent.Category(); {
	case leaf.IsPunctuation():
		return "P"
	case leaf.Label == "CC":
		return "CC"
	case parent == "SBAR":
		return "SUB"
	case leaf.Label == "TO" && parent == "VP":
		return "TO"
	case slices.Contains([]string{"NP", "NML", "NX", "NAC", "WHNP"}, parent):
		return "NMOD"
	case slices.Contains([]string{"ADJP", "ADVP", "WHADJP", "WHADVP", "QP"}, parent):
		return "AMOD"
	case slices.Contains([]string{"VP", "S", "SQ", "SINV"}, parent):
		return "VMOD"
	}
	return "DEP"
}
