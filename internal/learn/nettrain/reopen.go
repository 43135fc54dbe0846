package nettrain

import (
	"errors"
	"fmt"
	"math"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/internal/nlp/tensor"
	"github.com/arcmill/arcmill/parser"
)

// unlikely is the bias with which a class starts that the finished network did not have.
const unlikely = -4

// reopen takes over the weights of the task's finished model. It undoes export, but for its rounding.
// Classes and moves are matched by name, so either side may have some that the other lacks.
func (n *twin) reopen() error {
	finished, classes := &n.From.Network.Weights, network.ClassesOf(n.From.Tags, n.From.Scheme)
	if finished.Shape != n.shape || classes.Arcs != n.classes.Arcs {
		return errors.New("the network to go on from has other layers")
	}
	old := Renumber(&components.Model{Tags: n.Tags, Scheme: n.Scheme}, n.From)
	n.encoder.reopen(finished)
	reopenLayers(finished, n.shape.TagLayers, n.parseLayers)
	for head := range network.Heads {
		reopenClasses(n.heads[head], finished.Tensors[network.TaggerTensor], 1, classes.Column(head), old[head])
		for class := range old[head] {
			n.heads[head].Bias.Data[class] += float32(math.Log(float64(n.lossWeight(head, []int32{int32(class)}))))
		}
	}
	if n.shape.ParseLayers == 0 {
		return nil
	}
	reopenRows(n.tags, finished.Tensors[network.TagsTensor], append(old[network.TagHead], int(classes.EndTag())))
	reopenRows(n.gaps, finished.Tensors[network.GapsTensor], old[network.GapHead])
	reopenDense(n.slots, finished.Tensors[network.SlotsTensor], 1)
	reopenClasses(n.moves, finished.Tensors[network.MovesTensor], network.Ceiling, 0, old[moveHead])
	reopenTable(n.state, finished.Tensors[network.StateTensor])
	if n.Scheme != n.From.Scheme { // each scheme numbers its labels in its own way, so their rows are learned afresh
		clear(n.state.Data[parser.WordSlots*n.state.Columns:])
	}
	if n.shape.HasArcs(n.classes) {
		reopenDense(n.ends, finished.Tensors[network.EndsTensor], 1)
		reopenDense(n.queries, finished.Tensors[network.QueriesTensor], network.Ceiling)
		reopenTable(n.distances, finished.Tensors[network.DistancesTensor])
	}
	return nil
}

// classNames names the classes of a head, or the moves. Lifted moves that read alike are told apart by their order.
func classNames(m *components.Model, head network.Head) (names []string) {
	if head != moveHead {
		return head.ClassNames(m.Tags)
	}
	seen := map[parser.Move]int{}
	for i := range m.Scheme.Moves() {
		move := m.Scheme.Move(i)
		names = append(names, fmt.Sprintf("%#v %d", move, seen[move]))
		seen[move]++
	}
	return names
}

func reopenTable(into *autodiff.Parameter, stored tensor.Tensor) {
	copy(into.Data, stored.Floats().Data)
}

// reopenRows fills a table with the stored rows that old names. The others start at zero.
func reopenRows(into *autodiff.Parameter, stored tensor.Tensor, old []int) {
	clear(into.Data)
	for row, from := range old {
		if from >= 0 {
			stored.AddRow(into.Row(row), int32(from))
		}
	}
}

func reopenDense(into autodiff.Dense, stored tensor.Tensor, ceiling float32) {
	stored.CopyLayer(into.Bias.Data, ceiling, into.Weights.Floats)
}

// reopenClasses fills a layer's outputs with the stored ones that old names, counted from the column first.
func reopenClasses(into autodiff.Dense, stored tensor.Tensor, ceiling float32, first int, old []int) {
	var weights kernel.Floats
	weights.Resize(stored.Columns(), stored.Rows())
	stored.CopyLayer(nil, ceiling, weights)
	for class, from := range old {
		if into.Bias.Data[class] = unlikely; from >= 0 {
			copyColumn(into.Weights.Floats, class, weights, first+from)
			into.Bias.Data[class] = stored.Bias()[first+from]
		}
	}
}

func reopenLayers(from *network.Weights, first int, layers []autodiff.Recurrent) {
	for i, directions := range layers {
		for d, direction := range directions {
			stored := from.Tensors[network.RecurrentTensor(first+i, d)]
			stored.CopyLayer(direction.Input.Bias.Data, 1, direction.Input.Weights.Floats, direction.Hidden.Floats)
		}
	}
}
