package transformer

import (
	"cmp"
	"fmt"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/pretrained"
)

// published names the tensors that each matrix is made of.
var published = [Matrices][]string{
	QueryKeyValue:   {"attention.self.query", "attention.self.key", "attention.self.value"},
	AttentionOutput: {"attention.output.dense"},
	Expand:          {"intermediate.dense"},
	Contract:        {"output.dense"},
}

// Widths returns the numbers of inputs and outputs of one of a layer's matrices.
func Widths(c pretrained.Config, matrix int) (inputs, outputs int) {
	switch matrix {
	case Expand:
		return c.Hidden, c.Intermediate
	case Contract:
		return c.Intermediate, c.Hidden
	}
	return c.Hidden, c.Hidden * len(published[matrix])
}

// MatrixReader reads matrices into memory that it reuses.
type MatrixReader struct{ weights, change kernel.Floats }

// Read returns a matrix, with a row for each output, as it applies to smoothed inputs and with its adapter merged in.
// The weights are valid until the next call.
func (r *MatrixReader) Read(e *pretrained.Encoder, a *Adapters, layer, matrix int) (weights kernel.Floats, bias []float32, err error) {
	inputs, outputs := Widths(e.Config, matrix)
	r.weights.Resize(outputs, inputs)
	bias = make([]float32, outputs)
	share := outputs / len(published[matrix])
	for i, part := range published[matrix] {
		name := fmt.Sprintf("encoder.layer.%d.%s", layer, part)
		if err := cmp.Or(e.Read(r.weights.SliceRows(i*share, share).Data, name+".weight", 0), e.Read(bias[i*share:][:share], name+".bias", 0)); err != nil {
			return weights, nil, err
		}
	}
	switch matrix {
	case QueryKeyValue:
		undo(a.Smoothing[2*layer], r.weights, bias)
	case Expand:
		undo(a.Smoothing[2*layer+1], r.weights, bias)
	}
	if len(a.Pairs) > 0 {
		r.merge(a.Pairs[layer][matrix])
	}
	return r.weights, bias, nil
}

// undo changes a matrix so that it gives on smoothed inputs what it gave on plain ones.
func undo(smoothing Affine, weights kernel.Floats, bias []float32) {
	inverse := make([]float32, weights.Columns)
	for i, gain := range smoothing.Gain {
		inverse[i] = 1 / gain
	}
	for j := range bias {
		kernel.Multiply(weights.Row(j), weights.Row(j), inverse)
		bias[j] -= kernel.Dot(weights.Row(j), smoothing.Offset)
	}
}

func (r *MatrixReader) merge(pair Pair) {
	const rowsAtOnce = 32
	down, up := pair.Down.Floats(), pair.Up.Floats()
	r.change.Resize(rowsAtOnce, down.Columns)
	for first := 0; first < r.weights.Rows; first += rowsAtOnce {
		kernel.ExactTransposedProduct(r.change, up.SliceColumns(first, rowsAtOnce), down)
		kernel.AddScaled(r.weights.SliceRows(first, rowsAtOnce).Data, r.change.Data, 1)
	}
}
