package autodiff

import (
	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/timeline"
)

// Direction is one half of a Recurrent layer.
type Direction struct {
	Input  Dense
	Hidden *Parameter
}

// Recurrent is a bidirectional layer of kernel.Cell: forward, then backward.
type Recurrent [2]Direction

// Recurrent adds a layer with width units in each direction.
func (ps *Parameters) Recurrent(inputs, width int) Recurrent {
	var layer Recurrent
	for d := range layer {
		layer[d] = Direction{ps.Dense(inputs, 3*width, 2), ps.matrix(width, 3*width, 1)}
	}
	return layer
}

// Recur applies a recurrent layer. Each sequence drops the same hidden units, at the given rate, at every step.
func (t *Tape) Recur(layer Recurrent, x Value, line *timeline.Timeline, rate float32) Value {
	width := layer[0].Hidden.Rows
	y := t.later(x.Rows, 2*width)
	for d, direction := range layer {
		run := recurrence{
			tape: t, line: line, backward: d == 1, weights: direction.Hidden,
			gates: t.Affine(direction.Input, x), hidden: y.SliceColumns(d*width, width),
			memory: t.scratch(x.Rows, width), fed: t.zeros(x.Rows, width), blank: t.zeros(1, width).Data,
			masks: make([][]float32, line.Lanes()),
		}
		for lane := range run.masks {
			run.masks[lane] = t.Mask(rate, width)
		}
		run.forward()
		t.OnBackward(run.reverse)
	}
	return y
}

// recurrence is one direction's pass over a batch.
type recurrence struct {
	tape          *Tape
	line          *timeline.Timeline
	backward      bool
	weights       *Parameter
	gates, hidden Value
	memory        Floats
	fed           Floats // the previous hidden state of each row, after dropout
	blank         []float32
	masks         [][]float32
}

// step returns the rows of a step, the first row of the step before, and how many lanes run in both.
func (r *recurrence) step(n int) (first, count, earlier, carried int) {
	first, count = r.line.Step(n, r.backward)
	earlier, carried = r.line.Step(n-1, r.backward)
	return first, count, earlier, min(count, carried)
}

func (r *recurrence) memoryBefore(lane, earlier, carried int) []float32 {
	if lane < carried {
		return r.memory.Row(earlier + lane)
	}
	return r.blank
}

func (r *recurrence) forward() {
	for n := range r.line.Steps() {
		first, count, earlier, carried := r.step(n)
		for lane := range carried {
			kernel.Multiply(r.fed.Row(first+lane), r.hidden.Row(earlier+lane), r.masks[lane])
		}
		r.tape.multiplier.AddProduct(r.gates.Floats.SliceRows(first, carried), r.fed.SliceRows(first, carried), &r.weights.forward)
		for lane := range count {
			row := first + lane
			kernel.Cell(r.gates.Row(row), r.memoryBefore(lane, earlier, carried), r.memory.Row(row), r.hidden.Row(row))
		}
	}
}

func (r *recurrence) reverse() {
	t := r.tape
	dMemory, dFed := t.zeros(r.line.Lanes(), r.memory.Columns), t.scratch(r.line.Lanes(), r.memory.Columns)
	for n := r.line.Steps() - 1; n >= 0; n-- {
		first, count, earlier, carried := r.step(n)
		for lane := range count {
			row := first + lane
			dGates := r.gates.Gradient.Row(row)
			copy(dGates, r.gates.Row(row))
			kernel.CellGradient(dGates, r.memoryBefore(lane, earlier, carried), r.memory.Row(row), dMemory.Row(lane), r.hidden.Gradient.Row(row))
		}
		passed := dFed.SliceRows(0, carried)
		clear(passed.Data)
		t.multiplier.AddProduct(passed, r.gates.Gradient.SliceRows(first, carried), &r.weights.backward)
		for lane := range carried {
			kernel.Multiply(passed.Row(lane), passed.Row(lane), r.masks[lane])
			kernel.AddScaled(r.hidden.Gradient.Row(earlier+lane), passed.Row(lane), 1)
		}
	}
	t.multiplier.AddTransposedProduct(t.Gradient(r.weights), r.fed, r.gates.Gradient, t.precision)
}
