package recurrent

import (
	"math"
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/base/wire"
)

// Tensor is a stored matrix: int8 values with a scale for each row.
type Tensor struct {
	columns int
	scales  []float32
	values  []byte
	// bias has a value for each row of a layer, and is empty for a table.
	bias []float32
}

// Table quantises rows that are added up.
func Table(rows kernel.Floats) Tensor { return quantize(rows, tableRow) }

// Layer quantises an affine layer. Its weights are the parts one below the other, with a row for each input.
// Its inputs are activations whose largest value is ceiling.
func Layer(bias []float32, ceiling float32, parts ...kernel.Floats) Tensor {
	var stacked, byOutput kernel.Floats
	for _, part := range parts {
		stacked = kernel.Floats{Data: append(stacked.Data, part.Data...), Rows: stacked.Rows + part.Rows, Columns: part.Columns, Stride: part.Columns}
	}
	kernel.Transpose(&byOutput, stacked)
	t := quantize(byOutput, layerRow)
	kernel.Scale(t.scales, ceiling/127)
	t.bias = append(t.bias, bias...)
	return t
}

func quantize(m kernel.Floats, row func(dst []byte, src []float32) (scale float32)) Tensor {
	t := Tensor{columns: m.Columns, scales: make([]float32, m.Rows), values: make([]byte, m.Rows*m.Columns)}
	for i := range m.Rows {
		t.scales[i] = row(t.values[i*m.Columns:][:m.Columns], m.Row(i))
	}
	return t
}

func tableRow(dst []byte, src []float32) (scale float32) {
	scale = largest(src) / math.MaxInt8
	round(dst, src, scale)
	return scale
}

// layerRow takes the finest scale that the kernels allow. Rounding can add to the load, so it may need several tries.
func layerRow(dst []byte, src []float32) (scale float32) {
	scale = max(largest(src)/kernel.MaxWeight, kernel.Load(src)/kernel.MaxLoad)
	for round(dst, src, scale); !kernel.Fits(dst); round(dst, src, scale) {
		scale *= 1.005
	}
	return scale
}

func largest(values []float32) float32 {
	return max(1e-12, slices.Max(values), -slices.Min(values))
}

func round(dst []byte, src []float32, scale float32) {
	for k, v := range src {
		dst[k] = byte(int8(math.Round(float64(v / scale))))
	}
}

// addRow adds a row to dst.
func (t *Tensor) addRow(dst []float32, row int32) {
	kernel.AddScaledBytes(dst, t.values[int(row)*t.columns:], t.scales[row])
}

func (t *Tensor) write(w *wire.Writer) {
	w.Int(t.columns)
	wire.PutList(w, t.scales)
	wire.PutList(w, t.values)
	wire.PutList(w, t.bias)
}

func readTensor(r *wire.Reader) Tensor {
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
