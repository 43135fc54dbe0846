package adapter

import (
	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/nlp/pretrained"
	"github.com/arcmill/arcmill/internal/nlp/transformer"
)

// Pass takes one goroutine's share of a batch through the encoder, and back. It is the twin of transformer.Worker.
// An autodiff.Tape would keep a gradient for every value, which at these sizes costs more than the products.
type Pass struct {
	*Encoder
	tape    *autodiff.Tape
	dropout float32
	windows [][]int32
	layers  []memory

	input      transformer.Input
	attention  transformer.Attention
	multiplier kernel.Multiplier
	// states has a row for each piece: its state on the way up, and its gradient on the way down.
	states, expanded, change kernel.Floats
	gradients
}

// memory is what the way back needs of one layer.
type memory struct {
	// smoothed holds the inputs of attention and of the feed-forward block, and norms the normalisation after each.
	smoothed [2]kernel.Floats
	norms    [2]normalized
	// narrow holds each adapter's bottleneck.
	narrow                        [transformer.Matrices]kernel.Floats
	attended, context, beforeGELU kernel.Floats
	weights                       []kernel.Floats // of attention, by window
}

// normalized holds the standardised rows, the factor that scaled each, and the dropout on the change that was added to it.
type normalized struct {
	rows    kernel.Floats
	factors []float32
	masks   [][]float32
}

// NewPass returns a pass that adds its gradients to the tape.
func (e *Encoder) NewPass(tape *autodiff.Tape, dropout float32) *Pass {
	return &Pass{Encoder: e, tape: tape, dropout: dropout, layers: make([]memory, len(e.matrices))}
}

// Encode returns a row for each word of each text, and one for the text's end.
func (p *Pass) Encode(texts []transformer.Text) autodiff.Value {
	var spans []transformer.Span
	first := int32(0)
	p.windows = p.windows[:0]
	for _, text := range texts {
		for _, word := range text.Words {
			spans = append(spans, transformer.Span{First: first + word.First, Count: word.Count})
		}
		p.windows, first = append(p.windows, text.Windows...), first+int32(text.Pieces())
	}
	p.frozen.Embed(&p.states, p.windows)
	for layer := range p.layers {
		kept := &p.layers[layer]
		if !p.tape.Learns() {
			kept = &p.layers[0]
		}
		p.forward(layer, kept)
	}
	words := p.tape.Zeros(len(spans), p.states.Columns)
	for i, span := range spans {
		p.frozen.Pool(words.Row(i), p.states, span)
	}
	p.tape.OnBackward(func() { p.backward(spans, words.Gradient) })
	return words
}

func (p *Pass) forward(layer int, kept *memory) {
	c, rows := p.frozen.Config, p.states.Rows
	kept.resize(c, rows, len(p.windows))
	p.frozen.Smoothing[2*layer].Apply(kept.smoothed[0], p.states)
	for first, count := range transformer.Blocks(rows) {
		p.apply(layer, transformer.QueryKeyValue, kept, first, kept.attended.SliceRows(first, count), kept.smoothed[0].SliceRows(first, count))
	}
	first := 0
	for i, window := range p.windows {
		p.attention.Attend(kept.context.SliceRows(first, len(window)), kept.attended.SliceRows(first, len(window)), c.Heads, &kept.weights[i])
		first += len(window)
	}
	for first, count := range transformer.Blocks(rows) {
		p.change.Resize(count, c.Hidden)
		p.apply(layer, transformer.AttentionOutput, kept, first, p.change, kept.context.SliceRows(first, count))
		p.addAndNormalize(2*layer+1, &kept.norms[0], first)
	}
	for first, count := range transformer.Blocks(rows) {
		smoothed, beforeGELU := kept.smoothed[1].SliceRows(first, count), kept.beforeGELU.SliceRows(first, count)
		p.frozen.Smoothing[2*layer+1].Apply(smoothed, p.states.SliceRows(first, count))
		p.apply(layer, transformer.Expand, kept, first, beforeGELU, smoothed)
		p.expanded.Resize(count, c.Intermediate)
		kernel.GELU(p.expanded.Data, beforeGELU.Data)
		p.change.Resize(count, c.Hidden)
		p.apply(layer, transformer.Contract, kept, first, p.change, p.expanded)
		p.addAndNormalize(2*layer+2, &kept.norms[1], first)
	}
}

func (m *memory) resize(c pretrained.Config, rows, windows int) {
	for i := range m.norms {
		m.smoothed[i].Resize(rows, c.Hidden)
		m.norms[i].rows.Resize(rows, c.Hidden)
		m.norms[i].factors, m.norms[i].masks = m.norms[i].factors[:0], m.norms[i].masks[:0]
	}
	for k := range m.narrow {
		m.narrow[k].Resize(rows, kernel.RoundUp(rank, kernel.Panel))
	}
	m.attended.Resize(rows, 3*c.Hidden)
	m.context.Resize(rows, c.Hidden)
	m.beforeGELU.Resize(rows, c.Intermediate)
	for len(m.weights) < windows {
		m.weights = append(m.weights, kernel.Floats{})
	}
}

// apply sets y to what a matrix and its adapter make of x, which is the block of rows from first on.
func (p *Pass) apply(layer, k int, kept *memory, first int, y, x kernel.Floats) {
	m, narrow := &p.matrices[layer][k], kept.narrow[k].SliceRows(first, x.Rows)
	m.forward.Apply(y, p.input.Of(x))
	m.narrowDown.Apply(narrow, &p.input)
	p.multiplier.AddProduct(y, narrow.SliceColumns(0, rank), &m.widenUp)
}

// addAndNormalize adds p.change, after dropout, to the states from first on, and normalises them.
func (p *Pass) addAndNormalize(norm int, kept *normalized, first int) {
	affine := p.frozen.Norms[norm]
	for i := range p.change.Rows {
		state, row, mask := p.states.Row(first+i), kept.rows.Row(first+i), p.tape.Mask(p.dropout, p.change.Columns)
		kernel.Affine(row, p.change.Row(i), mask, state)
		kept.factors, kept.masks = append(kept.factors, kernel.Standardize(row, p.frozen.Config.Epsilon)), append(kept.masks, mask)
		kernel.Affine(state, row, affine.Gain, affine.Offset)
	}
}
