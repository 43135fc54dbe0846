package nettrain

import (
	"errors"
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/nlp/network"
)

// Reopen takes over a finished recurrent network of the same task and shape. It undoes export, but for its rounding.
// What export leaves out, such as the scores for pairs of words, is learned afresh.
func (t *Trainer) Reopen(finished network.Weights) error {
	n := t.twin
	encoder, recurrent := n.encoder.(*recurrentEncoder)
	if !recurrent || finished.Shape != n.shape || finished.Vocabulary.Size() != len(encoder.uses) {
		return errors.New("only a recurrent network of the same shape and vocabulary can be trained further")
	}
	table := func(name string, into *autodiff.Parameter) {
		stored := finished.Tensors[name]
		clear(into.Data)
		copy(into.Data, stored.Floats().Data)
	}
	dense := func(name string, ceiling float32, layer autodiff.Dense, more ...kernel.Floats) {
		stored := finished.Tensors[name]
		stored.CopyLayer(layer.Bias.Data, ceiling, append([]kernel.Floats{layer.Weights.Floats}, more...)...)
	}
	table(network.LexiconTensor, encoder.lexicon)
	encoder.unfoldVectors()
	for i, directions := range slices.Concat(encoder.layers, n.parseLayers) {
		for d, direction := range directions {
			dense(network.RecurrentTensor(i, d), 1, direction.Input, direction.Hidden.Floats)
		}
	}
	dense(network.TaggerTensor, 1, n.tagger)
	if n.shape.ParseLayers > 0 {
		table(network.TagsTensor, n.tags)
		table(network.GapsTensor, n.gaps)
		table(network.StateTensor, n.state)
		dense(network.SlotsTensor, 1, n.slots)
		dense(network.MovesTensor, network.Ceiling, n.moves)
	}
	if n.shape.HasArcs(n.Classes) {
		dense(network.EndsTensor, 1, n.ends)
		dense(network.QueriesTensor, network.Ceiling, n.queries)
		table(network.DistancesTensor, n.distances)
	}
	t.optimizer = autodiff.NewOptimizer(n.parameters)
	return nil
}

// unfoldVectors parts the lexicon into the words' own rows and the projection of their vectors. The rows of words that
// training never sees hold nothing but that projection, so least squares on them finds it. It is solved a row at a time.
func (e *recurrentEncoder) unfoldVectors() {
	const sweeps = 200
	vectors, projection := e.words.vectors, e.vectors.Floats
	var gram, moments kernel.Floats
	gram.Reset(vectorWidth, vectorWidth)
	moments.Reset(vectorWidth, projection.Columns)
	for word, uses := range e.uses {
		if uses > 0 {
			continue
		}
		for i, x := range vectors.Row(word) {
			kernel.AddScaled(gram.Row(i), vectors.Row(word), x)
			kernel.AddScaled(moments.Row(i), e.lexicon.Row(word), x)
		}
	}
	clear(projection.Data)
	rest := make([]float32, projection.Columns)
	for sweep := range sweeps * vectorWidth {
		i := sweep % vectorWidth
		copy(rest, moments.Row(i))
		for j, x := range gram.Row(i) {
			kernel.AddScaled(rest, projection.Row(j), -x)
		}
		kernel.AddScaled(projection.Row(i), rest, 1/(1+gram.Row(i)[i]))
	}
	for word := range e.uses {
		for i, x := range vectors.Row(word) {
			kernel.AddScaled(e.lexicon.Row(word), projection.Row(i), -x)
		}
	}
}
