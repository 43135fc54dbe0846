package adapter

import (
	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/transformer"
)

// gradients is the scratch memory of the way back. Each matrix is the gradient of the value that has its name without the d.
type gradients struct {
	dAttended, dContext, dExpanded, dSmoothed, dNarrow, dWeights kernel.Floats
	transposedValues                                             kernel.Floats
}

// backward passes the gradient of the words' rows down to the adapters.
func (p *Pass) backward(spans []transformer.Span, words kernel.Floats) {
	clear(p.states.Data)
	gain := p.frozen.Smoothing[2*len(p.layers)].Gain
	for i, span := range spans {
		kernel.Multiply(words.Row(i), words.Row(i), gain)
		for k := range span.Count {
			kernel.AddScaled(p.states.Row(int(span.First+k)), words.Row(i), 1/float32(span.Count))
		}
	}
	for layer := len(p.layers) - 1; layer >= 0; layer-- {
		p.feedForwardBack(layer, &p.layers[layer])
		p.attentionBack(layer, &p.layers[layer])
	}
}

func (p *Pass) feedForwardBack(layer int, kept *memory) {
	c := p.frozen.Config
	for first, count := range transformer.Blocks(p.states.Rows) {
		p.normalizeBack(2*layer+2, &kept.norms[1], first, count)
		beforeGELU := kept.beforeGELU.SliceRows(first, count)
		p.expanded.Resize(count, c.Intermediate)
		kernel.GELU(p.expanded.Data, beforeGELU.Data) // cheaper than keeping it
		p.dExpanded.Resize(count, c.Intermediate)
		p.applyBack(layer, transformer.Contract, kept, first, p.dExpanded, p.change, p.expanded)
		kernel.GELUGradient(p.dExpanded.Data, beforeGELU.Data)
		p.dSmoothed.Resize(count, c.Hidden)
		p.applyBack(layer, transformer.Expand, kept, first, p.dSmoothed, p.dExpanded, kept.smoothed[1].SliceRows(first, count))
		p.smoothBack(2*layer+1, first)
	}
}

func (p *Pass) attentionBack(layer int, kept *memory) {
	c, rows := p.frozen.Config, p.states.Rows
	p.dContext.Resize(rows, c.Hidden)
	p.dAttended.Resize(rows, 3*c.Hidden)
	for first, count := range transformer.Blocks(rows) {
		p.normalizeBack(2*layer+1, &kept.norms[0], first, count)
		p.applyBack(layer, transformer.AttentionOutput, kept, first, p.dContext.SliceRows(first, count), p.change, kept.context.SliceRows(first, count))
	}
	first := 0
	for i, window := range p.windows {
		n := len(window)
		p.attendBack(p.dAttended.SliceRows(first, n), p.dContext.SliceRows(first, n), kept.attended.SliceRows(first, n), kept.weights[i])
		first += n
	}
	for first, count := range transformer.Blocks(rows) {
		p.dSmoothed.Resize(count, c.Hidden)
		p.applyBack(layer, transformer.QueryKeyValue, kept, first, p.dSmoothed, p.dAttended.SliceRows(first, count), kept.smoothed[0].SliceRows(first, count))
		p.smoothBack(2*layer, first)
	}
}

// attendBack undoes transformer.Attention.Attend for one window.
func (p *Pass) attendBack(dInputs, dContext, inputs, weights kernel.Floats) {
	n, hidden, heads := inputs.Rows, dContext.Columns, p.frozen.Config.Heads
	size := hidden / heads
	transformer.TransposePadded(&p.transposedValues, inputs.SliceColumns(2*hidden, hidden))
	p.dWeights.Resize(n, weights.Columns)
	for head := range heads {
		const query, key, value = 0, 1, 2
		part := func(m kernel.Floats, kind int) kernel.Floats { return m.SliceColumns(kind*hidden+head*size, size) }
		square, dOutput := weights.SliceRows(head*n, n), dContext.SliceColumns(head*size, size)
		kernel.ExactTransposedProduct(part(dInputs, value), square.SliceColumns(0, n), dOutput)
		kernel.ExactProduct(p.dWeights, dOutput, p.transposedValues.SliceRows(head*size, size))
		scale := transformer.ScoreScale(size)
		for i := range n { // back through the softmax
			row := p.dWeights.Row(i)
			kernel.ScaleShift(row, row, scale, -scale*kernel.Dot(row, square.Row(i)))
			kernel.Multiply(row, row, square.Row(i))
		}
		dScores := p.dWeights.SliceColumns(0, n)
		kernel.ExactProduct(part(dInputs, query), dScores, part(inputs, key))
		kernel.ExactTransposedProduct(part(dInputs, key), dScores, part(inputs, query))
	}
}

// normalizeBack undoes addAndNormalize for a block of rows, and leaves the gradient of what was added in p.change.
func (p *Pass) normalizeBack(norm int, kept *normalized, first, count int) {
	p.change.Resize(count, p.states.Columns)
	for i := range count {
		gradient, row, factor := p.states.Row(first+i), kept.rows.Row(first+i), kept.factors[first+i]
		n := float32(len(row))
		kernel.Multiply(gradient, gradient, p.frozen.Norms[norm].Gain)
		mean, along := kernel.Sum(gradient)/n, kernel.Dot(gradient, row)/n
		kernel.AddScaled(gradient, row, -along)
		kernel.ScaleShift(gradient, gradient, factor, -factor*mean)
		kernel.Multiply(p.change.Row(i), gradient, kept.masks[first+i])
	}
}

// applyBack undoes apply: it sets dx from dy, and adds to the gradients of the adapter.
func (p *Pass) applyBack(layer, k int, kept *memory, first int, dx, dy, x kernel.Floats) {
	m, narrow, precision := &p.matrices[layer][k], kept.narrow[k].SliceRows(first, x.Rows), p.parameters.Precision
	p.dNarrow.Resize(narrow.Rows, narrow.Columns)
	m.narrowUp.Apply(p.dNarrow, p.input.Of(dy))
	p.multiplier.AddTransposedProduct(p.tape.Gradient(m.up), narrow, dy, precision)
	p.multiplier.AddTransposedProduct(p.tape.Gradient(m.down), p.dNarrow, x, precision)
	if layer > 0 || k != transformer.QueryKeyValue { // nothing below the first matrix learns
		m.backward.Apply(dx, &p.input)
		p.multiplier.AddProduct(dx, p.dNarrow.SliceColumns(0, rank), &m.widenDown)
	}
}

// smoothBack adds p.dSmoothed to the gradient of the states from first on.
func (p *Pass) smoothBack(norm, first int) {
	for i := range p.dSmoothed.Rows {
		state := p.states.Row(first + i)
		kernel.Affine(state, p.dSmoothed.Row(i), p.frozen.Smoothing[norm].Gain, state)
	}
}
