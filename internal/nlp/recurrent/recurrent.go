// Package recurrent runs bidirectional recurrent layers in int8 over a batch of sentences.
//
// The cell is an LSTM whose states stay within ±1, so they are quantised on a fixed scale and no sentence affects another.
package recurrent

import (
	"bytes"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/timeline"
)

// BlockRows is how many rows go through a product at once: few enough that they and a panel share the first-level cache.
const BlockRows = 24

// Widest bounds the width of a layer.
const Widest = 2048

var blankState = bytes.Repeat([]byte{kernel.Zero}, Widest)

// Layer holds the gates of the forward and of the backward direction, in the form that kernel.ByteCell takes.
// They read a word's input and the last hidden state side by side.
type Layer [2]*kernel.Quantized

// Runner is one goroutine's scratch memory.
type Runner struct {
	inputs       kernel.Bytes
	sums, memory kernel.Floats
}

// Run writes the two directions' states side by side into the first columns of out. Rows are those of the timeline.
func (r *Runner) Run(layer Layer, line *timeline.Timeline, out, in kernel.Bytes) {
	for direction, weights := range layer {
		width := weights.Columns() / 3
		for lane := 0; lane < line.Lanes(); lane += BlockRows {
			r.runLanes(weights, line, lane, direction == 1, out.SliceColumns(direction*width, width), in)
		}
	}
}

// runLanes takes a block of sentences from end to end.
func (r *Runner) runLanes(weights *kernel.Quantized, line *timeline.Timeline, firstLane int, backward bool, out, in kernel.Bytes) {
	width, below := out.Columns, in.Columns
	r.inputs.Resize(BlockRows, below+width)
	for i := range BlockRows {
		copy(r.inputs.Row(i)[below:], blankState)
	}
	r.memory.Reset(BlockRows, width)
	r.sums.Resize(BlockRows, 3*width)
	for step := range line.Steps() {
		first, count := line.Step(step, backward)
		first, count = first+firstLane, min(count-firstLane, BlockRows)
		if count <= 0 {
			continue
		}
		states := in.Data[first*in.Stride:]
		for i := range count {
			copy(r.inputs.Data[i*(below+width):], states[i*in.Stride:][:below])
		}
		weights.Product(r.sums.SliceRows(0, count), r.inputs.SliceRows(0, count))
		kernel.ByteCell(r.sums.Data, r.memory.Data, r.inputs.SliceColumns(below, width), out.SliceRows(first, count))
	}
}
