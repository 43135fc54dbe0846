package nettrain

import (
	"math"
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/nlp/network"
)

// Pruning takes place between these shares of the training, quickly at first and then ever more slowly (Zhu and Gupta 2017).
const pruneFrom, pruneUntil = 0.1, 0.6

// prunable is a layer that may lose blocks, with the number that each of its strips had after the last pruning.
type prunable struct {
	parts []*autodiff.Parameter
	kept  int
}

// prunables lists the layers on which parsing spends its time.
func (n *twin) prunables() (layers []prunable) {
	add := func(parts ...*autodiff.Parameter) { layers = append(layers, prunable{parts: parts}) }
	recurrent := n.parseLayers
	if encoder, is := n.encoder.(*recurrentEncoder); is {
		recurrent = slices.Concat(encoder.layers, recurrent)
	}
	for _, layer := range recurrent {
		for _, direction := range layer {
			add(direction.Input.Weights, direction.Hidden)
		}
	}
	add(n.heads[network.TagHead].Weights)
	if n.shape.ParseLayers > 0 {
		add(n.slots.Weights)
		add(n.moves.Weights)
	}
	return layers
}

// prune brings the layers to the size that they should have when this share of the training is done.
// Its first call also finds the blocks that a checkpoint or a finished network has lost already.
func (t *Trainer) prune(done float64) {
	left := 1 - min(1, max(0, (done-pruneFrom)/(pruneUntil-pruneFrom)))
	for i := range t.prunable {
		layer, blocks := &t.prunable[i], 0
		for _, p := range layer.parts {
			blocks += p.Rows / kernel.BlockInputs
		}
		last := blocks
		if share := float64(t.settings.KeptBlocks); share > 0 {
			last = kernel.BlockRun * max(1, int(math.Round(share*float64(blocks)/kernel.BlockRun)))
		}
		if keep := last + int(float64(blocks-last)*left*left*left); keep != layer.kept {
			t.optimizer.Prune(keep, layer.parts...)
			layer.kept = keep
		}
	}
}
