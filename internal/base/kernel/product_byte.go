package kernel

import (
	"encoding/binary"
	"math"
	"unsafe"
)

// Quantized is the right-hand side of an int8 product. Each panel holds a line that cancels the activations' Zero,
// the weights, a line of scales, a line of biases, and for each run a line that cancels Zero in 16-bit lanes.
type Quantized struct {
	panels Bytes
	// sparse takes the panels' place in a pruned layer.
	sparse         *sparse
	steps, columns int
}

// NewQuantized lays out a product whose column j is bias[j] + scale[j] * Σ (a[k]-Zero) * weights[j*depth+k].
// Each column comes from QuantizeWeights, depth is a multiple of 2*Lanes, and the columns are a multiple of Panel.
func NewQuantized(weights []byte, depth int, scale, bias []float32) *Quantized {
	if depth%(4*runSteps) != 0 {
		panic("kernel: depth is not a whole number of runs")
	}
	q := &Quantized{steps: depth / 4, columns: len(scale)}
	q.panels.Resize(len(scale)/Panel, (q.steps+3+q.steps/runSteps)*lineBytes)
	for j := range scale {
		slots, column := q.panels.Row(j / Panel)[4*(j%Panel):], weights[j*depth:][:depth]
		var sum int32
		for run := range q.steps / runSteps {
			var lanes [2]int32
			for step := run * runSteps; step < (run+1)*runSteps; step++ {
				w := [4]byte(column[4*step:])
				*(*[4]byte)(slots[(1+step)*lineBytes:]) = w
				lanes[0] += int32(int8(w[0])) + int32(int8(w[1]))
				lanes[1] += int32(int8(w[2])) + int32(int8(w[3]))
			}
			for k, lane := range lanes {
				binary.NativeEndian.PutUint16(slots[(3+q.steps+run)*lineBytes+2*k:], uint16(-Zero*lane))
				sum += lane
			}
		}
		binary.NativeEndian.PutUint32(slots, uint32(-Zero*sum))
		binary.NativeEndian.PutUint32(slots[(1+q.steps)*lineBytes:], math.Float32bits(scale[j]))
		binary.NativeEndian.PutUint32(slots[(2+q.steps)*lineBytes:], math.Float32bits(bias[j]))
	}
	return q
}

// Columns returns the width of the product.
func (q *Quantized) Columns() int { return q.columns }

// Product sets c to a·q. Integer sums are exact, so a row's result does not depend on the other rows.
func (q *Quantized) Product(c Floats, a Bytes) {
	if c.Rows != a.Rows || c.Columns != q.Columns() || a.Columns != 4*q.steps {
		panic("kernel: shapes do not match")
	}
	if c.Rows == 0 {
		return
	}
	if q.sparse != nil {
		q.sparse.product(c, a)
		return
	}
	for p := range q.panels.Rows {
		sweep(active.byteTiles, c.SliceColumns(p*Panel, Panel), a.Data, a.Stride, 4, q.panels.Row(p), q.steps)
	}
}

func tileByteGo(c *float32, _ int, a *byte, _, _ int, panel *byte, steps int) {
	sums := view[[Panel]int32](panel, 0, 1)[0]
	lines := view[[Panel][4]int8](panel, lineBytes, steps)
	for step, in := range view[[4]byte](a, 0, steps) {
		a0, a1, a2, a3 := int32(in[0]), int32(in[1]), int32(in[2]), int32(in[3])
		line := &lines[step]
		for j := range line {
			w := &line[j]
			sums[j] += a0*int32(w[0]) + a1*int32(w[1]) + a2*int32(w[2]) + a3*int32(w[3])
		}
	}
	out, tail := unsafe.Slice(c, Panel), view[float32](panel, (1+steps)*lineBytes, 2*Panel)
	for j, sum := range sums {
		out[j] = float32(float32(sum)*tail[j]) + tail[Panel+j]
	}
}
