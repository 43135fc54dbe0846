package network

import (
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
// A batch goes through Tag, then Encode, and is then scored.
type Runner interface {
	Tag(sentences []*sentence.Sentence, choose Chooser)
	Encode()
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
type Worker struct {
	network *Network
	encoder encoder
	layers  recurrent.Runner
	lengths []int // in positions: one more than the words
	line    timeline.Timeline
	places  []place // by row
	// tagged holds the encoder's states, and beside them the embedding of what the tagger chose.
	tagged recurrent.Input
	// states is the output of the last parse layer, and spare is where the next one writes.
	states, spare recurrent.Input

	inputs                kernel.Bytes
	sums, queries, vector kernel.Floats
	scores                Scores
	scoring
}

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

// Tag runs the encoder and lets choose decide at every position, in no particular order.
func (w *Worker) Tag(sentences []*sentence.Sentence, choose Chooser) {
	n, width := w.network, 2*w.network.Shape.Width
	w.layOut(sentences)
	w.tagged.Resize(w.line.Rows(), width+ChoiceWidth, n.Shape.Width)
	w.encoder.encode(w.tagged.Bytes, sentences, &w.line)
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
			if int(at.position) == w.lengths[at.sentence]-1 {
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

func (w *Worker) layOut(sentences []*sentence.Sentence) {
	w.lengths = w.lengths[:0]
	for _, s := range sentences {
		w.lengths = append(w.lengths, len(s.Tokens)+1)
	}
	w.line.Reset(w.lengths)
	w.places = append(w.places[:0], make([]place, w.line.Rows())...)
	for i, length := range w.lengths {
		for position := range length {
			w.places[w.line.Row(i, position)] = place{int32(i), int32(position)}
		}
	}
}

// Encode runs the parse layers.
func (w *Worker) Encode() {
	shape, below := w.network.Shape, &w.tagged
	for i, layer := range w.network.layers[shape.TagLayers:] {
		if i < shape.ParseLayers-1 {
			w.spare.Resize(below.Rows, 2*shape.Width, shape.Width)
		} else {
			w.spare.Resize(below.Rows, shape.ParserInput(), 0)
		}
		w.layers.Run(layer, &w.line, w.spare.Bytes, below)
		w.states, w.spare, below = w.spare, w.states, &w.states
	}
	if shape.Pretrained() {
		for i := range w.states.Rows {
			copy(w.states.Row(i)[2*shape.Width:], w.tagged.Row(i))
		}
	}
	w.reset(len(w.lengths))
}
