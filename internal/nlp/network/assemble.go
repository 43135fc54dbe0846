package network

import (
	"errors"
	"fmt"
	"sync"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/recurrent"
	"github.com/arcmill/arcmill/internal/nlp/tensor"
	"github.com/arcmill/arcmill/internal/nlp/transformer"
	"github.com/arcmill/arcmill/parser"
)

// Network is a read-only network, laid out for the kernels.
type Network struct {
	Weights
	classes   Classes
	preparing sync.Mutex

	lexicon     tensor.Tensor
	transformer *transformer.Model
	projection  *transformer.Linear
	layers      []recurrent.Layer
	// plainChoices holds the embedding of each tag without traces, which is what most words get.
	plainChoices  kernel.Bytes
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
	if shape.Pretrained() != (w.Adapters != nil) {
		return nil, errors.New("the network needs either tag layers or a pretrained encoder")
	}
	if shape.Pretrained() {
		a.biased(ProjectionTensor, shape.Embedding, 2*shape.Width)
	} else {
		n.lexicon = a.tensor(LexiconTensor, w.Vocabulary.Size(), shape.Embedding)
	}
	for layer := range shape.TagLayers + shape.ParseLayers {
		inputs := shape.LayerInput(layer) + shape.Width
		n.layers = append(n.layers, recurrent.Layer{
			Forward:  a.gates(RecurrentTensor(layer, 0), inputs, shape.Width, false),
			Backward: a.gates(RecurrentTensor(layer, 1), inputs, shape.Width, true),
		})
	}
	n.tagger = a.layer(TaggerTensor, 2*shape.Width, classes.TaggerColumns())
	if shape.ParseLayers > 0 {
		n.tags, n.gaps = a.table(TagsTensor, classes.ByHead[TagHead]+1, ChoiceWidth), a.table(GapsTensor, classes.ByHead[GapHead], ChoiceWidth)
		n.slots = a.layer(SlotsTensor, shape.ParserInput(), parser.WordSlots*shape.Hidden)
		n.state = a.table(StateTensor, classes.StateRows(), shape.Hidden)
		n.moves = a.layer(MovesTensor, shape.Hidden, kernel.RoundUp(classes.Moves, kernel.Panel))
	}
	if shape.HasArcs(classes) {
		n.ends, n.queries = a.layer(EndsTensor, shape.ParserInput(), 2*shape.Hidden), a.layer(QueriesTensor, shape.Hidden, 2*shape.Hidden)
		n.distances = a.table(DistancesTensor, 2, Distances)
	}
	if shape.ParseLayers > 0 && a.err == nil {
		n.plainChoices.Resize(n.tags.Rows, ChoiceWidth)
		scratch := make([]float32, ChoiceWidth)
		for tag := range n.tags.Rows {
			n.computeChoice(n.plainChoices.Row(tag), scratch, int32(tag), 0)
		}
	}
	return n, a.err
}

// assembler keeps the first fault, after which it builds nothing.
type assembler struct {
	tensors map[string]tensor.Tensor
	err     error
}

func (a *assembler) tensor(name string, rows, columns int) tensor.Tensor {
	t := a.tensors[name]
	if a.err == nil && (t.Rows() != rows || t.Columns() != columns) {
		a.err = fmt.Errorf("the matrix %q is %d by %d instead of %d by %d", name, t.Rows(), t.Columns(), rows, columns)
	}
	return t
}

func (a *assembler) biased(name string, inputs, outputs int) tensor.Tensor {
	t := a.tensor(name, outputs, inputs)
	if a.err == nil && len(t.Bias()) != outputs {
		a.err = fmt.Errorf("the layer %q has %d biases instead of %d", name, len(t.Bias()), outputs)
	}
	return t
}

func (a *assembler) table(name string, rows, columns int) kernel.Floats {
	if t := a.tensor(name, rows, columns); a.err == nil {
		return t.Floats()
	}
	return kernel.Floats{}
}

func (a *assembler) layer(name string, inputs, outputs int) *kernel.Quantized {
	if t := a.biased(name, inputs, outputs); a.err == nil {
		return t.Product(0)
	}
	return nil
}

// gates gives the sums that kernel.ByteCell takes, with those of the first two gates halved.
func (a *assembler) gates(name string, inputs, width int, hiddenFirst bool) *kernel.Quantized {
	t := a.biased(name, inputs, 3*width)
	if a.err != nil {
		return nil
	}
	if hiddenFirst {
		t = t.Rotated(width)
	}
	return t.Product(2 * width)
}
