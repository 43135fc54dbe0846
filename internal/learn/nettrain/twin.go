// Package nettrain trains the network that package network runs: its examples, losses and epochs.
package nettrain

import (
	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/internal/nlp/pretrained"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/internal/nlp/tensor"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/sentence"
)

// Task is what a network has to learn.
type Task struct {
	Tags   *tagset.Set
	Scheme *parser.Scheme
	// Lexicon is for a recurrent encoder.
	Lexicon *Lexicon
	// Pretrained takes its place, with a Sample of text on which to measure the activations.
	Pretrained *pretrained.Encoder
	Sample     []*sentence.Sentence
	// From, if set, is a finished model whose network goes on learning. It stands in for Lexicon and Sample.
	From *components.Model
	// Kept lists classes of entity whose weights stay as From has them.
	Kept []int
}

// encoder is what the heads sit on.
type encoder interface {
	// read gives an example what encode needs of its words. Only one goroutine may call it.
	read(into *example, words []sentence.Token)
	// encode returns a state for each row of the pass's lower timeline.
	encode(p *pass, batch []*example) autodiff.Value
	// pack follows each change to the parameters, and load each change of their precision.
	pack()
	load() error
	export(into *network.Weights)
	// reopen undoes export, but for its rounding.
	reopen(from *network.Weights)
}

// twin is network.Network in float32, with parameters that learn.
type twin struct {
	Task
	settings   Settings
	shape      network.Shape
	classes    network.Classes
	gapClasses map[[2]string][]int32
	parameters *autodiff.Parameters

	encoder     encoder
	parseLayers []autodiff.Recurrent
	heads       [network.Heads]autodiff.Dense
	// A tag's embedding is the sum of its own row, its UPOS's and its XPOS's, so that rare tags share with common ones.
	tags, gaps    *autodiff.Parameter
	tagRows       [][3]int32
	slots, moves  autodiff.Dense
	state         *autodiff.Parameter
	ends, queries autodiff.Dense
	distances     *autodiff.Parameter
}

func newTwin(task Task, settings Settings, ps *autodiff.Parameters) (n *twin, err error) {
	classes, shape := network.ClassesOf(task.Tags, task.Scheme), settings.Shape
	if task.From != nil {
		task.Lexicon = lexiconOf(task.From.Network.Vocabulary)
	}
	n = &twin{Task: task, settings: settings, shape: shape, classes: classes, gapClasses: map[[2]string][]int32{}, parameters: ps}
	if !shape.Pretrained() {
		n.encoder = newRecurrentEncoder(task.Lexicon, shape, ps)
	} else if n.encoder, err = newPretrainedEncoder(task, settings, ps); err != nil {
		return nil, err
	}
	for layer := range shape.ParseLayers {
		n.parseLayers = append(n.parseLayers, ps.Recurrent(shape.LayerInput(shape.TagLayers+layer), shape.Width))
	}
	for head, count := range classes.ByHead {
		n.heads[head] = ps.Dense(2*shape.Width, max(1, count), 1)
		for padding := count; padding < n.heads[head].Bias.Columns; padding++ {
			n.heads[head].Bias.Data[padding] = forbidden
		}
	}
	if shape.ParseLayers == 0 {
		return n, nil
	}
	n.tags, n.gaps = ps.Table(n.numberTagRows(), network.ChoiceWidth, 0.15), ps.Table(classes.ByHead[network.GapHead], network.ChoiceWidth, 0.15)
	n.slots = ps.Dense(shape.ParserInput(), parser.WordSlots*shape.Hidden, 1)
	n.state = ps.Table(classes.StateRows(), shape.Hidden, 0)
	n.moves = ps.Dense(shape.Hidden, classes.Moves, 1)
	n.ends, n.queries = ps.Dense(shape.ParserInput(), 2*shape.Hidden, 2), ps.Dense(shape.Hidden, 2*shape.Hidden, 0.1)
	n.distances = ps.Table(2, network.Distances, 0)
	return n, nil
}

// numberTagRows fills tagRows, the end's last, and returns the number of rows.
func (n *twin) numberTagRows() int {
	shared := map[[2]string]int32{}
	row := func(column, value string) int32 {
		key := [2]string{column, value}
		if _, seen := shared[key]; !seen {
			shared[key] = n.classes.EndTag() + 1 + int32(len(shared))
		}
		return shared[key]
	}
	for class, tag := range n.Tags.Tags {
		n.tagRows = append(n.tagRows, [3]int32{int32(class), row("upos", tag.UPOS), row("xpos", tag.XPOS)})
	}
	n.tagRows = append(n.tagRows, [3]int32{n.classes.EndTag(), row("end", "upos"), row("end", "xpos")})
	return len(n.tagRows) + len(shared)
}

// export quantises the network, folding into single rows what training keeps apart.
func (n *twin) export() network.Weights {
	dense := func(layer autodiff.Dense, ceiling float32) tensor.Tensor {
		return tensor.Layer(layer.Bias.Data, ceiling, layer.Weights.Floats)
	}
	tensors := map[string]tensor.Tensor{network.TaggerTensor: n.exportHeads()}
	weights := network.Weights{Shape: n.shape, Tensors: tensors}
	n.encoder.export(&weights)
	exportLayers(&weights, n.shape.TagLayers, n.parseLayers)
	if n.shape.ParseLayers > 0 {
		var tags kernel.Floats
		tags.Reset(len(n.tagRows), network.ChoiceWidth)
		for class, rows := range n.tagRows {
			for _, row := range rows {
				kernel.AddScaled(tags.Row(class), n.tags.Row(int(row)), 1)
			}
		}
		tensors[network.TagsTensor], tensors[network.GapsTensor] = tensor.Table(tags), tensor.Table(n.gaps.Floats)
		tensors[network.SlotsTensor], tensors[network.StateTensor] = dense(n.slots, 1), tensor.Table(n.state.Floats)
		tensors[network.MovesTensor] = dense(n.moves, network.Ceiling)
	}
	if n.shape.HasArcs(n.classes) {
		tensors[network.EndsTensor], tensors[network.QueriesTensor] = dense(n.ends, 1), dense(n.queries, network.Ceiling)
		tensors[network.DistancesTensor] = tensor.Table(n.distances.Floats)
	}
	return weights
}

func exportLayers(into *network.Weights, first int, layers []autodiff.Recurrent) {
	for i, directions := range layers {
		for d, direction := range directions {
			into.Tensors[network.RecurrentTensor(first+i, d)] = tensor.Layer(direction.Input.Bias.Data, 1, direction.Input.Weights.Floats, direction.Hidden.Floats)
		}
	}
}
