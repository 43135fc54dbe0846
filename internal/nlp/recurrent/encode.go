package recurrent

import (
	"bytes"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/timeline"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/sentence"
)

// blockRows is how many rows go through a product at once: few enough that they and a panel share the first-level cache.
const blockRows = 24

var blankState = bytes.Repeat([]byte{kernel.Zero}, widest)

// Chooser picks the classes at one position of a sentence. At the position after the last word, the tag is ignored.
// The scores are padded with impossible classes to a multiple of kernel.Lanes.
type Chooser func(sentence, position int, tagScores, gapScores []float32) (tag, gap int32)

// Best returns the candidate class with the highest score.
func Best(scores []float32, candidates []int32) int32 {
	best := candidates[0]
	for _, class := range candidates {
		if scores[class] > scores[best] {
			best = class
		}
	}
	return best
}

// Runner tags and scores a batch: a Worker in int8, or training's twin in float32, which shows what int8 loses.
type Runner interface {
	Tag(sentences []*sentence.Sentence, choose Chooser)
	Encode()
	parser.Scorer
	parser.ArcScorer
}

// Worker is one goroutine's scratch memory. A batch goes through Tag, then Encode, and is then scored.
type Worker struct {
	network  *Network
	embedder *embedder
	lengths  []int // in positions: one more than the words
	line     timeline.Timeline
	places   []place // by row
	// states is the output of the last layer that ran, and spare is where the next one writes.
	states, spare kernel.Bytes

	inputs       kernel.Bytes
	sums, memory kernel.Floats
	vector       kernel.Floats
	scoring
}

type place struct{ sentence, position int32 }

// NewWorker returns a worker for the network.
func (n *Network) NewWorker() *Worker { return &Worker{network: n, embedder: newEmbedder(n)} }

// Tag runs the lower layers and lets choose decide at every position, in no particular order.
func (w *Worker) Tag(sentences []*sentence.Sentence, choose Chooser) {
	n := w.network
	w.embed(sentences)
	for layer := range n.Shape.TagLayers {
		w.recur(layer)
	}
	width, gapColumn := 2*n.Shape.Width, n.classes.GapColumn()
	for first := 0; first < w.states.Rows; first += blockRows {
		states := w.states.SliceRows(first, min(blockRows, w.states.Rows-first))
		w.sums.Resize(states.Rows, n.tagger.Columns())
		n.tagger.Product(w.sums, states.SliceColumns(0, width))
		w.vector.Resize(states.Rows, ChoiceWidth)
		for i, at := range w.places[first:][:states.Rows] {
			scores := w.sums.Row(i)
			tag, gap := choose(int(at.sentence), int(at.position), scores[:gapColumn], scores[gapColumn:])
			if n.Shape.ParseLayers == 0 {
				continue
			}
			if int(at.position) == w.lengths[at.sentence]-1 {
				tag = n.classes.EndTag()
			}
			choice := w.vector.Row(i)
			copy(choice, n.tags.Row(int(tag)))
			kernel.AddScaled(choice, n.gaps.Row(int(gap)), 1)
			kernel.Tanh(choice)
			kernel.Quantize(states.Row(i)[width:], choice, -1, 1)
		}
	}
}

func (w *Worker) embed(sentences []*sentence.Sentence) {
	w.lengths = w.lengths[:0]
	for _, s := range sentences {
		w.lengths = append(w.lengths, len(s.Tokens)+1)
	}
	w.line.Reset(w.lengths)
	w.places = append(w.places[:0], make([]place, w.line.Rows())...)
	w.states.Resize(w.line.Rows(), w.network.Shape.Embedding)
	for i, s := range sentences {
		for position := range w.lengths[i] {
			row, embedding := w.line.Row(i, position), w.embedder.end
			if position < len(s.Tokens) {
				embedding = w.embedder.embed(s.Tokens[position].Form)
			}
			copy(w.states.Row(row), embedding)
			w.places[row] = place{int32(i), int32(position)}
		}
	}
}

// Encode runs the upper layers.
func (w *Worker) Encode() {
	for layer := w.network.Shape.TagLayers; layer < len(w.network.recurrent); layer++ {
		w.recur(layer)
	}
	w.reset(len(w.lengths))
}

// recur runs one layer, leaving room beside its output for what else the next layer reads.
func (w *Worker) recur(layer int) {
	shape := w.network.Shape
	w.spare.Resize(w.states.Rows, shape.LayerInput(layer+1))
	for direction, weights := range w.network.recurrent[layer] {
		for lane := 0; lane < w.line.Lanes(); lane += blockRows {
			w.recurLanes(weights, lane, direction == 1, w.spare.SliceColumns(direction*shape.Width, shape.Width))
		}
	}
	w.states, w.spare = w.spare, w.states
}

// recurLanes takes a block of sentences from end to end. Each row of inputs is a word's state and the last hidden state.
func (w *Worker) recurLanes(weights *kernel.Quantized, firstLane int, backward bool, out kernel.Bytes) {
	width, below := out.Columns, w.states.Columns
	w.inputs.Resize(blockRows, below+width)
	for i := range blockRows {
		copy(w.inputs.Row(i)[below:], blankState)
	}
	w.memory.Reset(blockRows, width)
	w.sums.Resize(blockRows, 3*width)
	for step := range w.line.Steps() {
		first, count := w.line.Step(step, backward)
		first, count = first+firstLane, min(count-firstLane, blockRows)
		if count <= 0 {
			continue
		}
		states := w.states.Data[first*below:]
		for i := range count {
			copy(w.inputs.Data[i*(below+width):], states[i*below:][:below])
		}
		weights.Product(w.sums.SliceRows(0, count), w.inputs.SliceRows(0, count))
		kernel.ByteCell(w.sums.Data, w.memory.Data, w.inputs.SliceColumns(below, width), out.SliceRows(first, count))
	}
}
