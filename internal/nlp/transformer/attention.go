package transformer

import (
	"math"

	"github.com/arcmill/arcmill/internal/base/kernel"
)

// impossible is the score of a column that only pads a row.
const impossible = -1e30

// Attention is the scratch memory of one goroutine's self-attention.
type Attention struct{ keys kernel.Floats }

// Attend sets context for the pieces of one window, whose queries, keys and values lie side by side in inputs.
// It leaves the attention's probabilities in weights: a square for each head, one below the other.
func (a *Attention) Attend(context, inputs kernel.Floats, heads int, weights *kernel.Floats) {
	n, hidden := inputs.Rows, context.Columns
	size := hidden / heads
	TransposePadded(&a.keys, inputs.SliceColumns(hidden, hidden))
	kernel.Scale(a.keys.Data, ScoreScale(size))
	weights.Resize(heads*n, a.keys.Columns)
	for head := range heads {
		square := weights.SliceRows(head*n, n)
		kernel.ExactProduct(square, inputs.SliceColumns(head*size, size), a.keys.SliceRows(head*size, size))
		for i := range n {
			row := square.Row(i)[:kernel.RoundUp(n, kernel.Lanes)]
			for j := n; j < len(row); j++ {
				row[j] = impossible
			}
			kernel.Softmax(row)
		}
		kernel.ExactProduct(context.SliceColumns(head*size, size), square.SliceColumns(0, n), inputs.SliceColumns(2*hidden+head*size, size))
	}
}

// ScoreScale returns the factor on the product of a query and a key.
func ScoreScale(headSize int) float32 { return float32(1 / math.Sqrt(float64(headSize))) }

// TransposePadded sets dst to srcᵀ, with columns of zeros up to a multiple of kernel.Strip.
func TransposePadded(dst *kernel.Floats, src kernel.Floats) {
	dst.Reset(src.Columns, kernel.RoundUp(src.Rows, kernel.Strip))
	i := 0
	for ; i+4 <= src.Rows; i += 4 {
		r0, r1, r2, r3 := src.Row(i), src.Row(i+1), src.Row(i+2), src.Row(i+3)
		for j := range r0 {
			out := (*[4]float32)(dst.Data[j*dst.Stride+i:])
			out[0], out[1], out[2], out[3] = r0[j], r1[j], r2[j], r3[j]
		}
	}
	for ; i < src.Rows; i++ {
		for j, v := range src.Row(i) {
			dst.Data[j*dst.Stride+i] = v
		}
	}
}
