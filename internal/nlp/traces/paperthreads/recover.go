package paperthreads

import (
	"cmp"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
)

// recovery is Figure 3 of the paper.
type recovery struct {
	*Sentence
	tree *udtree.Tree
	// features holds the gap features that are still unresolved, by token.
	features [][]string
}

// Antecedents returns for each token the token that heads the end of its chain, or 0.
func (s *Sentence) Antecedents() []int32 {
	r := recovery{Sentence: s, tree: new(udtree.Tree), features: make([][]string, len(s.Tokens)+1)}
	r.tree.Reset(&s.Sentence)
	for i, t := range s.Tokens {
		r.features[i+1] = gapFeatures(t.Deprel)
	}
	binders := make([]int32, len(s.Tokens)+1)
	for trace := r.tree.Len(); trace > 0; trace-- { // English branches to the right, so this is bottom-up
		if isBound(s.Types[trace-1]) {
			binders[trace] = r.findAntecedent(trace, trace)
		}
	}
	return chainEnds(binders)
}

// findAntecedent climbs while the parent has as many gaps of the trace's type as its children have together.
// Where the paper gives up, because a wrong parse left no phrase of the right category, it climbs on.
func (r *recovery) findAntecedent(trace, node int32) int32 {
	gap := r.Types[trace-1]
	for ; r.tree.Words[node].Head != 0; node = r.tree.Words[node].Head {
		parent := r.tree.Words[node].Head
		onParent, onChildren := r.count(parent, gap), 0
		for child := r.tree.Words[parent].First; child != 0; child = r.tree.Words[child].Next {
			onChildren += r.count(child, gap)
		}
		side, threaded := r.removeOneGap(node, gap)
		if onParent < onChildren || !threaded {
			if antecedent := r.dropGap(trace, parent, node, side); antecedent != 0 {
				return antecedent
			}
		}
	}
	return 0
}

func (r *recovery) count(node int32, gap string) (n int) {
	for _, feature := range r.features[node] {
		if strings.TrimRight(feature, sides) == gap {
			n++
		}
	}
	return n
}

func (r *recovery) removeOneGap(node int32, gap string) (side string, found bool) {
	for i, feature := range slices.Backward(r.features[node]) { // those that end here are sorted last
		if strings.TrimRight(feature, sides) == gap {
			r.features[node] = slices.Delete(r.features[node], i, i+1)
			return feature[len(gap):], true
		}
	}
	return "", false
}

// dropGap returns the leftmost child of parent, other than node, that has the right category, arguments before adjuncts.
func (r *recovery) dropGap(trace, parent, node int32, side string) int32 {
	if side == isHead {
		return parent
	}
	best, bestFit, verbPhrase := int32(0), unfit, int32(0)
	for child := r.tree.Words[parent].First; child != 0; child = r.tree.Words[child].Next {
		if child == node || side == beforeHead && child > parent || side == afterHead && child < parent {
			continue
		}
		if fit := r.fitOf(child, trace); fit > bestFit {
			best, bestFit = child, fit
		} else if bare(r.token(child).Deprel) == "VP" {
			verbPhrase = child
		}
	}
	if bestFit < asArgument && verbPhrase != 0 && side == afterHead { // "it has been shown that", where "has" is the head
		return cmp.Or(r.dropGap(trace, verbPhrase, node, side), best)
	}
	return best
}

// chainEnds follows each trace through the traces that bind it. A chain that is a circle has no end.
func chainEnds(binders []int32) []int32 {
	ends := make([]int32, len(binders))
	for i, end := range binders {
		for steps := 0; binders[end] != 0; steps++ {
			if end = binders[end]; steps == len(binders) {
				end = 0
			}
		}
		ends[i] = end
	}
	return ends
}
