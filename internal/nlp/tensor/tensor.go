// Package tensor holds the matrices of a model file: int8 values with a scale for each row.
package tensor

import (
	"math"
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/base/wire"
)

// Tensor is a table of rows that are added up, or a layer with a row for each output.
type Tensor struct {
	columns int
	scales  []float32
	values  []byte
	// bias has a value for each row of a layer, and is empty for a table.
	bias []float32
	// rotation is set by Rotated, and is not stored.
	rotation int
}

// NewTable returns a table of zeros. Its width is a multiple of 2*kernel.Lanes.
func NewTable(rows, columns int) Tensor {
	return Tensor{columns: columns, scales: make([]float32, rows), values: make([]byte, rows*columns)}
}

// Table quantises rows that are added up.
func Table(rows kernel.Floats) Tensor {
	t := NewTable(rows.Rows, rows.Columns)
	t.SetRows(0, rows)
	return t
}

// SetRows quantises rows into a table, from the first on.
func (t *Tensor) SetRows(first int, rows kernel.Floats) {
	for i := range rows.Rows {
		t.scales[first+i] = kernel.QuantizeSigned(t.values[(first+i)*t.columns:], rows.Row(i))
	}
}

// Layer quantises an affine layer. Its weights are the parts one below the other, with a row for each input.
// Its inputs are activations whose largest value is ceiling.
func Layer(bias []float32, ceiling float32, parts ...kernel.Floats) Tensor {
	var stacked, byOutput kernel.Floats
	for _, part := range parts {
		stacked = kernel.Floats{Data: append(stacked.Data, part.Data...), Rows: stacked.Rows + part.Rows, Columns: part.Columns, Stride: part.Columns}
	}
	kernel.Transpose(&byOutput, stacked)
	t := NewTable(byOutput.Rows, byOutput.Columns)
	if isPruned(byOutput.Data, t.columns) {
		t.quantizePruned(byOutput)
	} else {
		rounded := make([]float32, t.columns)
		for i := range t.scales {
			t.scales[i] = kernel.QuantizeWeights(t.values[i*t.columns:], rounded, byOutput.Row(i))
		}
	}
	kernel.Scale(t.scales, ceiling/127)
	return t.WithBias(bias)
}

// CopyLayer undoes Layer, but for its rounding.
func (t *Tensor) CopyLayer(bias []float32, ceiling float32, parts ...kernel.Floats) {
	var stacked kernel.Floats
	kernel.Transpose(&stacked, t.Floats())
	kernel.Scale(stacked.Data, 127/ceiling)
	for _, part := range parts {
		stacked.Data = stacked.Data[copy(part.Data, stacked.Data):]
	}
	copy(bias, t.bias)
}

// WithBias returns the tensor with a bias for each row.
func (t Tensor) WithBias(bias []float32) Tensor {
	t.bias = slices.Clone(bias)
	return t
}

// Rotated returns a layer whose Product takes so many of its last inputs first.
func (t Tensor) Rotated(inputs int) Tensor {
	t.rotation = inputs
	return t
}

// Rows returns the number of rows.
func (t *Tensor) Rows() int { return len(t.scales) }

// Columns returns the length of a row.
func (t *Tensor) Columns() int { return t.columns }

// Bias returns a layer's bias.
func (t *Tensor) Bias() []float32 { return t.bias }

// AddRow adds a row to dst.
func (t *Tensor) AddRow(dst []float32, row int32) {
	kernel.AddScaledBytes(dst, t.values[int(row)*t.columns:], t.scales[row])
}

// Floats returns all rows in float32.
func (t *Tensor) Floats() (rows kernel.Floats) {
	rows.Reset(t.Rows(), t.columns)
	for i := range rows.Rows {
		t.AddRow(rows.Row(i), int32(i))
	}
	return rows
}

// Product lays a layer out for the kernels, with its first outputs at half their size.
func (t *Tensor) Product(halved int) *kernel.Quantized {
	scales, bias := slices.Clone(t.scales), slices.Clone(t.bias)
	kernel.Scale(scales[:halved], 0.5)
	kernel.Scale(bias[:halved], 0.5)
	if isPruned(t.values, t.columns) {
		return kernel.NewSparse(t.values, t.columns, t.rotation, scales, bias)
	}
	values := make([]byte, 0, len(t.values))
	for row := range slices.Chunk(t.values, t.columns) {
		values = append(append(values, row[t.columns-t.rotation:]...), row[:t.columns-t.rotation]...)
	}
	return kernel.NewQuantized(values, t.columns, scales, bias)
}

// Write adds the tensor to a section of a model file.
func (t *Tensor) Write(w *wire.Writer) {
	w.Int(t.columns)
	wire.PutList(w, t.scales)
	wire.PutList(w, t.values)
	wire.PutList(w, t.bias)
}

// Read reads what Write wrote. The result refers to the reader's data.
func Read(r *wire.Reader) Tensor {
	t := Tensor{columns: r.Int(1, math.MaxInt32), scales: wire.List[float32](r), values: r.Raw(), bias: wire.List[float32](r)}
	if len(t.values) != t.columns*len(t.scales) {
		r.Failf("a matrix of %d by %d has %d values", len(t.scales), t.columns, len(t.values))
	}
	for _, list := range [][]float32{t.scales, t.bias} {
		for _, v := range list {
			if !(v > -1e6 && v < 1e6) {
				r.Failf("a matrix holds the value %v", v)
			}
		}
	}
	return t
}
