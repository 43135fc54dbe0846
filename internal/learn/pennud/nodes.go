package pennud

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/penn"
)

func is(n *penn.Node, categories ...string) bool {
	return n != nil && slices.Contains(categories, n.Category())
}

func startsWith(n *penn.Node, category string) bool { return !isLeaf(n) && is(n.Children[0], category) }

func isLeaf(n *penn.Node) bool { return len(n.Children) == 0 }

func isWh(n *penn.Node) bool { return strings.HasPrefix(n.Label, "WH") }

func isVerb(n *penn.Node) bool {
	return isLeaf(n) && (strings.HasPrefix(n.Tag(), "VB") || n.Tag() == "MD")
}

func isClause(n *penn.Node) bool { return is(n, "S", "SBAR", "SBARQ", "SQ", "SINV") }

func isConjunction(n *penn.Node) bool { return is(n, "CC", "CONJP") || is(n.Parent, "CONJP") }

func isAdverbial(n *penn.Node) bool {
	return n.HasFunction("ADV", "TMP", "PRP", "MNR", "LOC", "DIR", "EXT")
}

func covers(n *penn.Node, word int32) bool { return n.Start < word && word <= n.End }

func dominates(above, n *penn.Node) bool {
	for n != nil && n != above {
		n = n.Parent
	}
	return n != nil
}

func firstChild(n *penn.Node, fits func(*penn.Node) bool) *penn.Node {
	if i := slices.IndexFunc(n.Children, fits); i >= 0 {
		return n.Children[i]
	}
	return nil
}

func subjectOf(clause *penn.Node) *penn.Node {
	return firstChild(clause, func(n *penn.Node) bool { return n.HasFunction("SBJ") })
}

// firstVerbTag returns the tag of a clause's first verb or "to", or "" for a clause without a verb.
func firstVerbTag(clause *penn.Node) string {
	for n := clause; n != nil; {
		if isLeaf(n) {
			return n.Tag()
		}
		n = firstChild(n, func(child *penn.Node) bool {
			return isVerb(child) || is(child, "TO", "VP") || is(child, "S", "SQ", "SINV") && !child.HasFunction("SBJ") && !isAdverbial(child)
		})
	}
	return ""
}

func isFinite(clause *penn.Node) bool {
	return slices.Contains([]string{"VBD", "VBP", "VBZ", "MD"}, firstVerbTag(clause)) || clause.HasFunction("IMP", "SEZ")
}

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

var (
	formsOfBe   = wordSet("be am is are was were been being 's 'm 're s m re r ai")
	formsOfGet  = wordSet("get gets got gotten getting")
	formsOfHave = wordSet("have has had having 've 'd ve do does did")
)

func lower(leaf *penn.Node) string { return strings.ToLower(strings.ReplaceAll(leaf.Word, "’", "'")) }

func isBe(n *penn.Node) bool { return isVerb(n) && formsOfBe[lower(n)] }

func isAuxiliary(n *penn.Node) bool {
	return isVerb(n) && (n.Tag() == "MD" || formsOfBe[lower(n)] || formsOfHave[lower(n)])
}
