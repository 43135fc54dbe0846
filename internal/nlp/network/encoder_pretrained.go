package network

import (
	"context"
	"fmt"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/pretrained"
	"github.com/arcmill/arcmill/internal/nlp/timeline"
	"github.com/arcmill/arcmill/internal/nlp/transformer"
	"github.com/arcmill/arcmill/sentence"
)

// piecesAtOnce is roughly how much text goes through the transformer together. More would only take more memory.
const piecesAtOnce = 8 * transformer.BlockRows

// Prepare gets and attaches the pretrained encoder, if the network has one that is not attached yet.
// Any number of goroutines may call it, and after an error it may be called again.
func (n *Network) Prepare(ctx context.Context, options pretrained.Options) error {
	n.preparing.Lock()
	defer n.preparing.Unlock()
	if n.Adapters == nil || n.transformer != nil {
		return nil
	}
	e, err := pretrained.Open(ctx, n.Adapters.Encoder, options)
	if err != nil {
		return err
	}
	defer e.Close()
	return n.Attach(e, transformer.Int8)
}

// Attach gives a network its pretrained encoder, with the adapters merged in.
func (n *Network) Attach(e *pretrained.Encoder, precision transformer.Precision) error {
	if e.Config.Hidden != n.Shape.Embedding {
		return fmt.Errorf("the model reads states that are %d wide, but those of %s are %d wide", n.Shape.Embedding, e.Reference.Name, e.Config.Hidden)
	}
	projection := n.Tensors[ProjectionTensor]
	n.projection = transformer.NewLinear(projection.Floats(), projection.Bias(), precision)
	loaded, err := transformer.Load(e, n.Adapters, precision)
	if err == nil {
		n.transformer = loaded
	}
	return err
}

// pretrainedEncoder gives each word a bounded projection of the mean state of its pieces.
type pretrainedEncoder struct {
	network          *Network
	reader           *transformer.Reader
	worker           *transformer.Worker
	input            transformer.Input
	texts            []transformer.Text
	windows          [][]int32
	words, projected kernel.Floats
	// innerPieces holds an inner layer's state for each piece of the texts, and inner the same for each row of the timeline.
	innerPieces, innerWord kernel.Floats
	inner                  kernel.Bytes
}

// innerLayer is the layer that knows most of what a word stands for. The top ones have turned to syntax.
const innerLayer = 8

func newPretrainedEncoder(n *Network) *pretrainedEncoder {
	e := &pretrainedEncoder{network: n, reader: n.transformer.NewReader(), worker: n.transformer.NewWorker()}
	wanted := 2 * max(1, min(innerLayer, len(n.transformer.Layers)-1))
	e.worker.Observe(func(norm int, states kernel.Floats) {
		if kept := &e.innerPieces; norm == wanted {
			kept.Data, kept.Rows = append(kept.Data, states.Data[:states.Rows*states.Columns]...), kept.Rows+states.Rows
			n.transformer.Smoothing[norm].Apply(kept.SliceRows(kept.Rows-states.Rows, states.Rows), states)
		}
	})
	return e
}

// keepInner quantises the mean inner state of a word's pieces, at a variance of 1.
func (e *pretrainedEncoder) keepInner(dst []byte, firstPiece int, word transformer.Span) {
	e.innerWord.Reset(1, len(dst))
	for k := range word.Count {
		kernel.AddScaled(e.innerWord.Data, e.innerPieces.Row(firstPiece+int(word.First+k)), 1)
	}
	kernel.Standardize(e.innerWord.Data, 1e-6)
	kernel.Quantize(dst, e.innerWord.Data, -3, 3)
}

func (e *pretrainedEncoder) encode(states kernel.Bytes, sentences []*sentence.Sentence, line *timeline.Timeline) {
	e.inner.Resize(line.Rows(), e.network.Shape.Embedding)
	for first := 0; first < len(sentences); first += len(e.texts) {
		e.texts, e.windows = e.texts[:0], e.windows[:0]
		for pieces := 0; first+len(e.texts) < len(sentences) && pieces < piecesAtOnce; {
			text := e.reader.Read(sentences[first+len(e.texts)].Tokens)
			e.texts, e.windows, pieces = append(e.texts, text), append(e.windows, text.Windows...), pieces+text.Pieces()
		}
		e.innerPieces.Resize(0, e.inner.Columns)
		e.project()
		row, piece := 0, 0
		for i, text := range e.texts {
			for position, word := range text.Words {
				kernel.Quantize(states.Row(line.Row(first+i, position))[:e.projected.Columns], e.projected.Row(row), -1, 1)
				e.keepInner(e.inner.Row(line.Row(first+i, position)), piece, word)
				row++
			}
			piece += text.Pieces()
		}
	}
}

// project fills projected with a row for each position of the texts.
func (e *pretrainedEncoder) project() {
	n, pieces, positions := e.network, e.worker.Encode(e.windows), 0
	for _, text := range e.texts {
		positions += len(text.Words)
	}
	e.words.Resize(positions, pieces.Columns)
	row, first := 0, 0
	for _, text := range e.texts {
		own := pieces.SliceRows(first, text.Pieces())
		for _, word := range text.Words {
			n.transformer.Pool(e.words.Row(row), own, word)
			row++
		}
		first += own.Rows
	}
	e.projected.Resize(positions, n.projection.Outputs())
	n.projection.Apply(e.projected, e.input.Of(e.words))
	kernel.Tanh(e.projected.Data)
}
