package network

import (
	"cmp"
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/recurrent"
	"github.com/arcmill/arcmill/internal/nlp/timeline"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/sentence"
)

// Chooser picks the classes at one position of a sentence. At the position after the last word, the tag is ignored.
type Chooser func(sentence, position int, scores *Scores) (tag, gap int32)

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
// A batch goes through Tag, and is then scored.
type Runner interface {
	Tag(sentences []*sentence.Sentence, choose Chooser)
	parser.Scorer
	parser.ArcScorer
	parser.HeadScorer
}

// encoder is what the heads sit on.
type encoder interface {
	// encode writes a state for each word, and for the position after the last, into the first 2*Width columns of its row.
	encode(states kernel.Bytes, sentences []*sentence.Sentence, line *timeline.Timeline)
}

// Worker is one goroutine's scratch memory.
//
// It takes a batch through the layers a chunk at a time, so that a long document costs little memory and the layers' inputs
// stay in cache. A chunk's sentences are of like length, so each recurrent step has a full block of rows.
type Worker struct {
	network *Network
	encoder encoder
	layers  recurrent.Runner
	// states has a row for each position of the batch, and starts says where each sentence's rows begin, and the last ones end.
	// A row holds the last parse layer's state, then the encoder's, and then that of a transformer's inner layer.
	states kernel.Bytes
	starts []int
	order  []int // the sentences, from the longest to the shortest

	// These are the chunk's.
	chunk   []*sentence.Sentence
	lengths []int // in positions: one more than the words
	line    timeline.Timeline
	places  []place // by row of the timeline
	// tagged holds the encoder's states, and beside them the embedding of what the tagger chose.
	tagged recurrent.Input
	// parsed is the output of the last parse layer, and spare is where the next one writes.
	parsed, spare recurrent.Input

	inputs                kernel.Bytes
	sums, queries, vector kernel.Floats
	scores                Scores
	scoring
}

// place is a position in a sentence of the batch.
type place struct{ sentence, position int32 }

// NewWorker returns a worker for the network. One on a pretrained encoder must have been prepared.
func (n *Network) NewWorker() *Worker {
	w := &Worker{network: n}
	if n.Shape.Pretrained() {
		w.encoder = newPretrainedEncoder(n)
	} else {
		w.encoder = newRecurrentEncoder(n, &w.layers)
	}
	return w
}

// chunkRows is the number of positions at which a chunk takes no further block of sentences.
const chunkRows = 400

// Tag runs all layers, and lets choose decide at every position, in no particular order.
func (w *Worker) Tag(sentences []*sentence.Sentence, choose Chooser) {
	w.starts, w.order = append(w.starts[:0], 0), w.order[:0]
	for i, s := range sentences {
		w.starts, w.order = append(w.starts, w.starts[i]+len(s.Tokens)+1), append(w.order, i)
	}
	slices.SortFunc(w.order, func(a, b int) int { return cmp.Or(w.positions(b)-w.positions(a), a-b) })
	w.states.Resize(w.starts[len(sentences)], w.network.Shape.StateWidth())
	for rest := w.order; len(rest) > 0; rest = rest[len(w.chunk):] {
		w.layOut(sentences, rest)
		w.tagChunk(choose)
		w.runParseLayers()
		w.keepStates()
	}
	clear(w.chunk[:cap(w.chunk)]) // an idle worker keeps no text alive
	w.reset(len(sentences))
}

func (w *Worker) positions(sentence int) int { return w.starts[sentence+1] - w.starts[sentence] }

func (w *Worker) tagChunk(choose Chooser) {
	n, width := w.network, 2*w.network.Shape.Width
	w.tagged.Resize(w.line.Rows(), width+ChoiceWidth, n.Shape.Width)
	w.encoder.encode(w.tagged.Bytes, w.chunk, &w.line)
	for first := 0; first < w.tagged.Rows; first += recurrent.BlockRows {
		states := w.tagged.SliceRows(first, min(recurrent.BlockRows, w.tagged.Rows-first))
		w.sums.Resize(states.Rows, n.tagger.Columns())
		n.tagger.Product(w.sums, states.SliceColumns(0, width))
		w.vector.Resize(1, ChoiceWidth)
		for i, at := range w.places[first:][:states.Rows] {
			n.classes.Split(w.sums.Row(i), &w.scores)
			tag, gap := choose(int(at.sentence), int(at.position), &w.scores)
			if n.Shape.ParseLayers == 0 {
				continue
			}
			if int(at.position) == w.positions(int(at.sentence))-1 {
				tag = n.classes.EndTag()
			}
			w.embedChoice(states.Row(i)[width:], tag, gap)
		}
	}
}

func (w *Worker) embedChoice(dst []byte, tag, gap int32) {
	if n := w.network; gap == 0 {
		copy(dst, n.plainChoices.Row(int(tag)))
	} else {
		n.computeChoice(dst, w.vector.Data, tag, gap)
	}
}

func (n *Network) computeChoice(dst []byte, scratch []float32, tag, gap int32) {
	copy(scratch, n.tags.Row(int(tag)))
	kernel.AddScaled(scratch, n.gaps.Row(int(gap)), 1)
	kernel.Tanh(scratch)
	kernel.Quantize(dst, scratch, -1, 1)
}

// layOut makes a chunk of the first of the wanted sentences.
func (w *Worker) layOut(sentences []*sentence.Sentence, wanted []int) {
	w.chunk, w.lengths = w.chunk[:0], w.lengths[:0]
	for k, rows := 0, 0; k < len(wanted) && (rows < chunkRows || k%recurrent.BlockRows != 0); k++ {
		w.chunk, w.lengths = append(w.chunk, sentences[wanted[k]]), append(w.lengths, w.positions(wanted[k]))
		rows += w.lengths[k]
	}
	w.line.Reset(w.lengths)
	w.places = slices.Grow(w.places[:0], w.line.Rows())[:w.line.Rows()]
	for k, length := range w.lengths {
		for position := range length {
			w.places[w.line.Row(k, position)] = place{int32(wanted[k]), int32(position)}
		}
	}
}

func (w *Worker) runParseLayers() {
	shape, below := w.network.Shape, &w.tagged
	for i, layer := range w.network.layers[shape.TagLayers:] {
		margin := shape.Width
		if i == shape.ParseLayers-1 {
			margin = 0
		}
		w.spare.Resize(below.Rows, 2*shape.Width, margin)
		w.layers.Run(layer, &w.line, w.spare.Bytes, below)
		w.parsed, w.spare, below = w.spare, w.parsed, &w.parsed
	}
}
