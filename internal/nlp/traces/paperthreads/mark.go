package paperthreads

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
)

// Mark threads the gaps of a gold tree. antecedents[i] is the token that heads the end of token i's chain, or 0.
// A trace is threaded to the nearest link of its chain, which may be a subject that is a trace itself.
func (s *Sentence) Mark(antecedents []int32) {
	var tree udtree.Tree
	tree.Reset(&s.Sentence)
	features := make([][]string, len(tree.Words))
	for trace := int32(1); trace <= tree.Len(); trace++ {
		if antecedents[trace] == 0 || !isBound(s.Types[trace-1]) {
			continue
		}
		for node, side := trace, ""; side == "" && tree.Words[node].Head != 0; node = tree.Words[node].Head {
			side = s.sideOfBinder(&tree, node, trace, antecedents)
			features[node] = append(features[node], s.Types[trace-1]+side)
		}
	}
	for i, list := range features {
		if len(list) > 0 {
			slices.Sort(list)
			s.Tokens[i-1].Deprel += gapMark + strings.Join(list, gapMark)
		}
	}
	CopyTree(&s.Sentence)
}

// sideOfBinder says where the trace's binder lies as seen from the head of node, or "" if it is higher up.
func (s *Sentence) sideOfBinder(tree *udtree.Tree, node, trace int32, antecedents []int32) string {
	head, binder := tree.Words[node].Head, antecedents[trace]
	for c := tree.Words[head].First; c != 0 && s.Types[trace-1] == tracetype.BoundNP; c = tree.Words[c].Next {
		if _, function := categoryAndFunction(s.token(c).Deprel); c < node && function == "SBJ" && antecedents[c] == binder {
			binder = c
		}
	}
	switch {
	case binder == head:
		return isHead
	case !tree.Dominates(head, binder):
		return ""
	case binder < head:
		return beforeHead
	}
	return afterHead
}
