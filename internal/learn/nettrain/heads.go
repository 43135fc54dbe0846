package nettrain

import (
	"math"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/entity"
	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/internal/nlp/tensor"
	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
)

// heads says how each of the tagger's heads learns.
var heads = [network.Heads]struct {
	// right returns the classes that agree with the corpus at each position. Where it gives none, the corpus does not say.
	right func(*twin, *treebank.Sentence) [][]int32
	// stress returns how much more the loss counts where a class is the right one. It may be nil.
	stress func(n *twin, class int) float32
}{
	network.TagHead:    {right: (*twin).rightTags},
	network.EntityHead: {right: (*twin).rightEntities, stress: (*twin).stressEntity},
	network.GapHead:    {right: (*twin).rightGaps, stress: (*twin).stressGap},
}

func (n *twin) rightTags(s *treebank.Sentence) [][]int32 {
	right := make([][]int32, len(s.Tokens))
	for i := range right {
		right[i] = n.Tags.TagClasses(tagset.Of(&s.Tokens[i]))
	}
	return right
}

func (n *twin) rightEntities(s *treebank.Sentence) [][]int32 {
	if !s.HasEntities || len(n.Tags.Entities) == 0 {
		return nil
	}
	return entity.Labels(&s.Sentence, n.Tags.Entities, s.EntityTypes)
}

// rightGaps remembers the classes of the gaps that it has seen, since finding them means a search.
func (n *twin) rightGaps(s *treebank.Sentence) [][]int32 {
	if !s.HasTraces {
		return nil
	}
	right, annotated := make([][]int32, len(s.Tokens)+1), strings.Join(s.TraceTypes, " ")
	for position, types := range tagset.GapsOf(&s.Sentence) {
		key := [2]string{strings.Join(types, " "), annotated}
		classes, seen := n.gapClasses[key]
		if !seen {
			classes = n.Tags.GapClasses(types, s.TraceTypes)
			n.gapClasses[key] = classes
		}
		right[position] = classes
	}
	return right
}

func (n *twin) stressEntity(int) float32 { return n.settings.EntityWeight }

func (n *twin) stressGap(class int) float32 {
	if types := n.Tags.Gaps[class]; slices.Contains(types, tracetype.RightNode) || slices.Contains(types, tracetype.Displaced) {
		return n.settings.RareTraces
	}
	return 0
}

// lossWeight returns the weight of a head's loss where these classes are right.
func (n *twin) lossWeight(head network.Head, right []int32) float32 {
	if stress := heads[head].stress; stress != nil && (len(right) == 1 || head == network.EntityHead) {
		return 1 + stress(n, int(right[0]))
	}
	return 1
}

// forbidden is the bias of a class that only pads a layer. Nothing outweighs it.
const forbidden = -1e4

// exportHeads puts the heads side by side. It takes out of each class's odds the factor that its stress has put in.
func (n *twin) exportHeads() tensor.Tensor {
	var weights kernel.Floats
	weights.Reset(2*n.shape.Width, n.classes.TaggerColumns())
	bias := slices.Repeat([]float32{forbidden}, weights.Columns)
	for head := range network.Heads {
		layer, column := n.heads[head], n.classes.Column(head)
		for class := range n.classes.ByHead[head] {
			copyColumn(weights, column+class, layer.Weights.Floats, class)
			bias[column+class] = layer.Bias.Data[class] - float32(math.Log(float64(n.lossWeight(head, []int32{int32(class)}))))
		}
	}
	return tensor.Layer(bias, 1, weights)
}

func copyColumn(to kernel.Floats, toColumn int, from kernel.Floats, fromColumn int) {
	for row := range to.Rows {
		to.Row(row)[toColumn] = from.Row(row)[fromColumn]
	}
}
