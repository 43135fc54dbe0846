package transformer

import (
	"iter"

	"github.com/arcmill/arcmill/internal/base/kernel"
)

// BlockRows is how many rows go through a product at once: enough to pay for fetching the weights,
// and few enough that the rows stay in the second-level cache.
const BlockRows = 144

// Worker is one goroutine's scratch memory.
type Worker struct {
	model     *Model
	input     Input
	attention Attention
	// states has a row for each piece. The others hold one layer's work on it.
	states, inputs, context, smoothed, expanded, change, weights kernel.Floats
	// observe, if set, sees the output of each normalisation.
	observe func(norm int, states kernel.Floats)
}

// NewWorker returns a worker for the model.
func (m *Model) NewWorker() *Worker { return &Worker{model: m} }

// Embed sets states to what the first layer reads: a row for each piece of each window.
func (m *Model) Embed(states *kernel.Floats, windows [][]int32) {
	rows := 0
	for _, window := range windows {
		rows += len(window)
	}
	states.Resize(rows, m.Config.Hidden)
	rows = 0
	for _, window := range windows {
		for position, piece := range window {
			row := states.Row(rows + position)
			copy(row, m.positions.Row(position))
			m.words.AddRow(row, piece)
			kernel.Standardize(row, m.Config.Epsilon)
		}
		rows += len(window)
	}
	m.Norms[0].Apply(*states, *states)
}

// Encode returns the last layer's state for each piece of each window. It is valid until the next call.
func (w *Worker) Encode(windows [][]int32) kernel.Floats {
	m, hidden := w.model, w.model.Config.Hidden
	if m.Embed(&w.states, windows); w.observe != nil {
		w.observe(0, w.states)
	}
	rows := w.states.Rows
	w.inputs.Resize(rows, 3*hidden)
	w.context.Resize(rows, hidden)
	for k, layer := range m.Layers {
		for first, count := range Blocks(rows) {
			layer[QueryKeyValue].Apply(w.inputs.SliceRows(first, count), w.smooth(2*k, w.states.SliceRows(first, count)))
		}
		first := 0
		for _, window := range windows {
			w.attention.Attend(w.context.SliceRows(first, len(window)), w.inputs.SliceRows(first, len(window)), m.Config.Heads, &w.weights)
			first += len(window)
		}
		for first, count := range Blocks(rows) {
			w.addAndNormalize(2*k+1, w.states.SliceRows(first, count), layer[AttentionOutput], w.context.SliceRows(first, count))
		}
		for first, count := range Blocks(rows) {
			states := w.states.SliceRows(first, count)
			w.expanded.Resize(count, m.Config.Intermediate)
			layer[Expand].Apply(w.expanded, w.smooth(2*k+1, states))
			kernel.GELU(w.expanded.Data, w.expanded.Data)
			w.addAndNormalize(2*k+2, states, layer[Contract], w.expanded)
		}
	}
	return w.states
}

// Blocks yields the first row and the number of rows of each block.
func Blocks(rows int) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for first := 0; first < rows && yield(first, min(BlockRows, rows-first)); first += BlockRows {
		}
	}
}

func (w *Worker) smooth(norm int, states kernel.Floats) *Input {
	w.smoothed.Resize(states.Rows, states.Columns)
	w.model.Smoothing[norm].Apply(w.smoothed, states)
	return w.input.Of(w.smoothed)
}

// addAndNormalize adds what a matrix makes of x to the states, and normalises them.
func (w *Worker) addAndNormalize(norm int, states kernel.Floats, matrix *Linear, x kernel.Floats) {
	w.change.Resize(states.Rows, states.Columns)
	matrix.Apply(w.change, w.input.Of(x))
	kernel.AddScaled(states.Data, w.change.Data, 1)
	for i := range states.Rows {
		kernel.Standardize(states.Row(i), w.model.Config.Epsilon)
	}
	if w.model.Norms[norm].Apply(states, states); w.observe != nil {
		w.observe(norm, states)
	}
}

// Observe has f see the output of each normalisation, some rows at a time. Training measures the smoothing with it.
func (w *Worker) Observe(f func(norm int, states kernel.Floats)) { w.observe = f }

// Pool sets word to the mean state of its pieces, smoothed.
func (m *Model) Pool(word []float32, states kernel.Floats, pieces Span) {
	clear(word)
	for k := range pieces.Count {
		kernel.AddScaled(word, states.Row(int(pieces.First+k)), 1/float32(pieces.Count))
	}
	last := m.Smoothing[len(m.Smoothing)-1]
	kernel.Affine(word, word, last.Gain, last.Offset)
}
