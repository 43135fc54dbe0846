// Package nettrain trains the network that package recurrent runs.
package nettrain

import (
	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/nlp/recurrent"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/parser"
)

// Task is what a network has to learn.
type Task struct {
	Tags *tagset.Set
	// Scheme may be nil for a network that only tags.
	Scheme  *parser.Scheme
	Classes recurrent.Classes
	Lexicon *Lexicon
}

// network is the float32 twin of recurrent.Network.
type network struct {
	Task
	shape      recurrent.Shape
	parameters *autodiff.Parameters

	lexicon, vectors *autodiff.Parameter
	recurrent        []autodiff.Recurrent
	tagger           autodiff.Dense
	// A tag's embedding is the sum of its own row, its UPOS's and its XPOS's, so that rare tags share with common ones.
	tags, gaps    *autodiff.Parameter
	tagRows       [][3]int32
	slots, moves  autodiff.Dense
	state         *autodiff.Parameter
	ends, queries autodiff.Dense
	distances     *autodiff.Parameter
}

func newNetwork(task Task, shape recurrent.Shape, ps *autodiff.Parameters) *network {
	classes := task.Classes
	n := &network{Task: task, shape: shape, parameters: ps}
	n.lexicon = ps.Lexicon(task.Lexicon.vocabulary.Size(), shape.Embedding)
	n.vectors = ps.Projection(vectorWidth, shape.Embedding, 0.3)
	for layer := range shape.TagLayers + shape.ParseLayers {
		n.recurrent = append(n.recurrent, ps.Recurrent(shape.LayerInput(layer), shape.Width))
	}
	n.tagger = ps.Dense(2*shape.Width, classes.TaggerColumns(), 1)
	forbid(n.tagger.Bias.Data[classes.Tags:classes.GapColumn()])
	forbid(n.tagger.Bias.Data[classes.GapColumn()+classes.Gaps:])
	if shape.ParseLayers == 0 {
		return n
	}
	n.tags, n.gaps = ps.Table(n.numberTagRows(), recurrent.ChoiceWidth, 0.15), ps.Table(classes.Gaps, recurrent.ChoiceWidth, 0.15)
	n.slots = ps.Dense(2*shape.Width, parser.WordSlots*shape.Hidden, 1)
	n.state = ps.Table(classes.StateRows(), shape.Hidden, 0)
	n.moves = ps.Dense(shape.Hidden, classes.Moves, 1)
	n.ends, n.queries = ps.Dense(2*shape.Width, 2*shape.Hidden, 2), ps.Dense(shape.Hidden, 2*shape.Hidden, 0.1)
	n.distances = ps.Table(2, recurrent.Distances, 0)
	return n
}

// forbid gives the classes that only pad a layer a bias that nothing outweighs.
func forbid(bias []float32) {
	for i := range bias {
		bias[i] = -1e4
	}
}

// numberTagRows fills tagRows, the end's last, and returns the number of rows.
func (n *network) numberTagRows() int {
	shared := map[[2]string]int32{}
	row := func(column, value string) int32 {
		key := [2]string{column, value}
		if _, seen := shared[key]; !seen {
			shared[key] = n.Classes.EndTag() + 1 + int32(len(shared))
		}
		return shared[key]
	}
	for class, tag := range n.Tags.Tags {
		n.tagRows = append(n.tagRows, [3]int32{int32(class), row("upos", tag.UPOS), row("xpos", tag.XPOS)})
	}
	n.tagRows = append(n.tagRows, [3]int32{n.Classes.EndTag(), row("end", "upos"), row("end", "xpos")})
	return len(n.tagRows) + len(shared)
}

// export quantises the network, folding into single rows what training keeps apart.
func (n *network) export() recurrent.Weights {
	dense := func(layer autodiff.Dense, ceiling float32) recurrent.Tensor {
		return recurrent.Layer(layer.Bias.Data, ceiling, layer.Weights.Floats)
	}
	tensors := map[string]recurrent.Tensor{recurrent.LexiconTensor: recurrent.Table(n.foldedLexicon()), recurrent.TaggerTensor: dense(n.tagger, 1)}
	for layer, directions := range n.recurrent {
		for d, direction := range directions {
			tensors[recurrent.RecurrentTensor(layer, d)] = recurrent.Layer(direction.Input.Bias.Data, 1, direction.Input.Weights.Floats, direction.Hidden.Floats)
		}
	}
	if n.shape.ParseLayers > 0 {
		var tags kernel.Floats
		tags.Reset(len(n.tagRows), recurrent.ChoiceWidth)
		for class, rows := range n.tagRows {
			for _, row := range rows {
				kernel.AddScaled(tags.Row(class), n.tags.Row(int(row)), 1)
			}
		}
		tensors[recurrent.TagsTensor], tensors[recurrent.GapsTensor] = recurrent.Table(tags), recurrent.Table(n.gaps.Floats)
		tensors[recurrent.SlotsTensor], tensors[recurrent.StateTensor] = dense(n.slots, 1), recurrent.Table(n.state.Floats)
		tensors[recurrent.MovesTensor] = dense(n.moves, recurrent.Ceiling)
	}
	if n.shape.ParseLayers > 0 && n.Classes.Arcs {
		tensors[recurrent.EndsTensor], tensors[recurrent.QueriesTensor] = dense(n.ends, 1), dense(n.queries, recurrent.Ceiling)
		tensors[recurrent.DistancesTensor] = recurrent.Table(n.distances.Floats)
	}
	return recurrent.Weights{Shape: n.shape, Vocabulary: n.Lexicon.vocabulary, Tensors: tensors}
}

func (n *network) foldedLexicon() (rows kernel.Floats) {
	rows.Resize(n.lexicon.Rows, n.lexicon.Columns)
	copy(rows.Data, n.lexicon.Data)
	var projection kernel.Packed
	projection.Pack(n.vectors.Floats, kernel.Full)
	new(kernel.Multiplier).AddProduct(rows, n.Lexicon.vectors, &projection)
	return rows
}
