package transformer

import "github.com/arcmill/arcmill/internal/base/kernel"

// Linear is an affine layer whose inputs have no fixed range.
type Linear struct {
	bias []float32
	// In int8, weightSums holds the sum of each output's weights, which restores the middle of an input's range.
	bytes      *kernel.Quantized
	weightSums []float32
	floats     kernel.Packed
}

// NewLinear lays out weights that have a row for each output. A nil bias is zero.
// Outputs are padded with zeros to a multiple of kernel.Panel.
func NewLinear(weights kernel.Floats, bias []float32, precision Precision) *Linear {
	inputs, outputs := weights.Columns, kernel.RoundUp(weights.Rows, kernel.Panel)
	l := &Linear{bias: make([]float32, outputs)}
	copy(l.bias, bias)
	if precision == Float32 {
		var padded, byInput kernel.Floats
		padded.Reset(outputs, inputs)
		copy(padded.Data, weights.Data)
		kernel.Transpose(&byInput, padded)
		l.floats.Pack(byInput, kernel.Full)
		return l
	}
	values, scales, rounded := make([]byte, outputs*inputs), make([]float32, outputs), make([]float32, inputs)
	l.weightSums = make([]float32, outputs)
	for j := range weights.Rows {
		scales[j] = kernel.QuantizeWeights(values[j*inputs:], rounded, weights.Row(j))
		l.weightSums[j] = scales[j] * kernel.Sum(rounded)
	}
	l.bytes = kernel.NewQuantized(values, inputs, scales, make([]float32, outputs))
	return l
}

// Outputs returns the width of the layer's result.
func (l *Linear) Outputs() int { return len(l.bias) }

// Input holds rows on their way into one or more Linear layers. Each goroutine needs its own.
type Input struct {
	floats      kernel.Floats
	isQuantized bool
	bytes       kernel.Bytes
	scales      []kernel.RowScale
	multiplier  kernel.Multiplier
}

// Of makes x the input.
func (in *Input) Of(x kernel.Floats) *Input {
	in.floats, in.isQuantized = x, false
	return in
}

// Apply sets y to the layer's result.
func (l *Linear) Apply(y kernel.Floats, in *Input) {
	x := in.floats
	if l.bytes == nil {
		for i := range y.Rows {
			copy(y.Row(i), l.bias)
		}
		in.multiplier.AddProduct(y, x, &l.floats)
		return
	}
	if !in.isQuantized {
		in.bytes.Resize(x.Rows, x.Columns)
		in.scales, in.isQuantized = in.scales[:0], true
		for i := range x.Rows {
			in.scales = append(in.scales, kernel.QuantizeRow(in.bytes.Row(i), x.Row(i)))
		}
	}
	l.bytes.Product(y, in.bytes)
	for i, scale := range in.scales {
		scale.Restore(y.Row(i), l.weightSums, l.bias)
	}
}
