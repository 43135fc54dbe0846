package penn

import (
	"strings"

	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
)

var adverbialFunctions = []string{"TMP", "MNR", "LOC", "PRP", "DIR", "ADV"}

// RetypeNullAdverbs makes adverbs of the null operator and the trace in "the day 0 we met _". The Penn guidelines do,
// but part of MASC writes them as nouns with an adverbial function, and a model should learn only one of the two.
func (t *Tree) RetypeNullAdverbs() {
	for _, trace := range t.Traces() {
		gap, operator := trace.Leaf.Parent, trace.Binder
		if trace.Type == tracetype.WhNP && operator != nil && operator.Category() == "WHNP" && operator.IsSilent() && gap.HasFunction(adverbialFunctions...) {
			gap.Label, operator.Label = strings.Replace(gap.Label, "NP", "ADVP", 1), strings.Replace(operator.Label, "NP", "ADVP", 1)
		}
	}
}
