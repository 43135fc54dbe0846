package recurrent

import (
	"fmt"
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/parser"
)

// Network is a read-only network, laid out for the kernels.
type Network struct {
	Weights
	classes Classes

	lexicon       Tensor
	recurrent     [][2]*kernel.Quantized
	tagger        *kernel.Quantized
	tags, gaps    kernel.Floats
	slots, moves  *kernel.Quantized
	state         kernel.Floats
	ends, queries *kernel.Quantized
	distances     kernel.Floats
}

// Assemble checks that the weights fit their shape and the classes, and lays them out.
func (w Weights) Assemble(classes Classes) (*Network, error) {
	shape := w.Shape
	if err := shape.Check(); err != nil {
		return nil, err
	}
	a, n := assembler{tensors: w.Tensors}, &Network{Weights: w, classes: classes}
	n.lexicon = a.tensor(LexiconTensor, w.Vocabulary.Size(), shape.Embedding)
	for layer := range shape.TagLayers + shape.ParseLayers {
		inputs := shape.LayerInput(layer) + shape.Width
		n.recurrent = append(n.recurrent, [2]*kernel.Quantized{
			a.gates(RecurrentTensor(layer, 0), inputs, shape.Width), a.gates(RecurrentTensor(layer, 1), inputs, shape.Width),
		})
	}
	n.tagger = a.layer(TaggerTensor, 2*shape.Width, classes.TaggerColumns())
	if shape.ParseLayers > 0 {
		n.tags, n.gaps = a.table(TagsTensor, classes.Tags+1, ChoiceWidth), a.table(GapsTensor, classes.Gaps, ChoiceWidth)
		n.slots = a.layer(SlotsTensor, 2*shape.Width, parser.WordSlots*shape.Hidden)
		n.state = a.table(StateTensor, classes.StateRows(), shape.Hidden)
		n.moves = a.layer(MovesTensor, shape.Hidden, kernel.RoundUp(classes.Moves, kernel.Panel))
	}
	if shape.ParseLayers > 0 && classes.Arcs {
		n.ends, n.queries = a.layer(EndsTensor, 2*shape.Width, 2*shape.Hidden), a.layer(QueriesTensor, shape.Hidden, 2*shape.Hidden)
		n.distances = a.table(DistancesTensor, 2, Distances)
	}
	return n, a.err
}

// assembler keeps the first fault, after which it builds nothing.
type assembler struct {
	tensors map[string]Tensor
	err     error
}

func (a *assembler) tensor(name string, rows, columns int) Tensor {
	t := a.tensors[name]
	if a.err == nil && (len(t.scales) != rows || t.columns != columns) {
		a.err = fmt.Errorf("the matrix %q is %d by %d instead of %d by %d", name, len(t.scales), t.columns, rows, columns)
	}
	return t
}

func (a *assembler) layer(name string, inputs, outputs int) *kernel.Quantized {
	return a.halved(name, inputs, outputs, 0)
}

// gates gives the sums that kernel.ByteCell takes.
func (a *assembler) gates(name string, inputs, width int) *kernel.Quantized {
	return a.halved(name, inputs, 3*width, 2*width)
}

// halved builds a layer with its first outputs at half their size.
func (a *assembler) halved(name string, inputs, outputs, first int) *kernel.Quantized {
	t := a.tensor(name, outputs, inputs)
	if a.err == nil && len(t.bias) != outputs {
		a.err = fmt.Errorf("the layer %q has %d biases instead of %d", name, len(t.bias), outputs)
	}
	if a.err != nil {
		return nil
	}
	scales, bias := slices.Clone(t.scales), slices.Clone(t.bias)
	kernel.Scale(scales[:first], 0.5)
	kernel.Scale(bias[:first], 0.5)
	return kernel.NewQuantized(t.values, inputs, scales, bias)
}

func (a *assembler) table(name string, rows, columns int) (table kernel.Floats) {
	if t := a.tensor(name, rows, columns); a.err == nil {
		table.Reset(rows, columns)
		for i := range rows {
			t.addRow(table.Row(i), int32(i))
		}
	}
	return table
}
