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

// Layer holds the gates of the two directions, in the form that kernel.ByteCell takes.
// Forward reads a word's input and then the last hidden state. Backward reads them the other way round.
type Layer struct{ Forward, Backward *kernel.Quantized }

// Input is what a layer reads, with a row for each row of the timeline.
// Each row has a margin on either side for a direction's last hidden state, so that a step has nothing to copy.
type Input struct {
	kernel.Bytes
	withMargins kernel.Bytes
}

// Resize shapes the input for a layer of the given width. The content is undefined.
func (in *Input) Resize(rows, columns, width int) {
	in.withMargins.Resize(rows+BlockRows, columns+2*width) // the last step hands its states on, too
	in.Bytes = in.withMargins.SliceColumns(width, columns).SliceRows(0, rows)
}

// Runner is one goroutine's scratch memory.
type Runner struct{ sums, memory kernel.Floats }

// Run writes the two directions' states side by side into the first columns of out.
func (r *Runner) Run(layer Layer, line *timeline.Timeline, out kernel.Bytes, in *Input) {
	width := layer.Forward.Columns() / 3
	all, depth := in.withMargins, in.Columns+width
	r.sums.Resize(BlockRows, 3*width)
	for lane := 0; lane < line.Lanes(); lane += BlockRows {
		r.runLanes(layer.Forward, line, lane, false, out.SliceColumns(0, width), all.SliceColumns(width, depth), all.SliceColumns(depth, width))
	}
	for lane := 0; lane < line.Lanes(); lane += BlockRows {
		r.runLanes(layer.Backward, line, lane, true, out.SliceColumns(width, width), all.SliceColumns(0, depth), all.SliceColumns(0, width))
	}
}

// runLanes takes a block of sentences from end to end. Margin is the part of in that holds the last hidden state.
//
// Going forward, a sentence that ends hands its state to a row that is not its own. That row belongs to a later step or
// a later block, whose own state overwrites it in time, or to an earlier block, which is done with it.
func (r *Runner) runLanes(weights *kernel.Quantized, line *timeline.Timeline, firstLane int, backward bool, out, in, margin kernel.Bytes) {
	r.memory.Reset(BlockRows, out.Columns)
	running := 0
	for step := range line.Steps() {
		first, count := line.Step(step, backward)
		first, count = first+firstLane, min(count-firstLane, BlockRows)
		if count <= 0 {
			continue
		}
		for lane := running; lane < count; lane++ {
			copy(margin.Row(first+lane), blankState)
		}
		running = count
		next, lanes := line.Step(step+1, backward)
		if next += firstLane; lanes <= firstLane {
			next = line.Rows()
		}
		weights.Product(r.sums.SliceRows(0, count), in.SliceRows(first, count))
		kernel.ByteCell(r.sums.Data, r.memory.Data, margin.SliceRows(next, count), out.SliceRows(first, count))
	}
}
