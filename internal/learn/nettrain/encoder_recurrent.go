package nettrain

import (
	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/internal/nlp/tensor"
	"github.com/arcmill/arcmill/sentence"
)

// recurrentEncoder is a sum of embeddings under a few recurrent layers.
type recurrentEncoder struct {
	words            *Lexicon
	lexicon, vectors *autodiff.Parameter
	layers           []autodiff.Recurrent
	// uses counts each form's row in an epoch of the training data.
	uses []float32
}

func newRecurrentEncoder(words *Lexicon, shape network.Shape, ps *autodiff.Parameters) *recurrentEncoder {
	e := &recurrentEncoder{words: words, uses: make([]float32, words.vocabulary.Size())}
	e.lexicon, e.vectors = ps.Lexicon(len(e.uses), shape.Embedding), ps.Projection(vectorWidth, shape.Embedding, 0.3)
	for layer := range shape.TagLayers {
		e.layers = append(e.layers, ps.Recurrent(shape.LayerInput(layer), shape.Width))
	}
	return e
}

// count notes a sentence that an epoch reads weight times.
func (e *recurrentEncoder) count(words []sentence.Token, weight float64) {
	for i := range words {
		e.uses[e.words.rowsOf(words[i].Form)[0]] += float32(min(1, weight))
	}
}

func (e *recurrentEncoder) read(into *example, words []sentence.Token) {
	into.rows = make([][]int32, len(words))
	for i := range words {
		into.rows[i] = e.words.rowsOf(words[i].Form)
	}
}

func (e *recurrentEncoder) encode(p *pass, batch []*example) autodiff.Value {
	return p.recur(e.layers, e.embed(p, batch), &p.lower)
}

// embed drops forms, so that the network learns to read rare words from their vectors and unknown ones from affixes.
func (e *recurrentEncoder) embed(p *pass, batch []*example) autodiff.Value {
	x, vectors := p.tape.Zeros(p.lower.Rows(), p.shape.Embedding), p.tape.Zeros(p.lower.Rows(), vectorWidth)
	picks := make([]autodiff.Pick, 0, 10*x.Rows)
	for i, sample := range batch {
		for position, rows := range sample.rows {
			to, form := int32(p.lower.Row(i, position)), rows[0]
			dropped := p.drops(1 - (1-p.dropout/3)*e.uses[form]/(e.uses[form]+1))
			if dropped && (e.words.vectors.Row(int(form))[0] == 0 || p.drops(0.4)) {
				form, dropped = network.UnknownRow, false
			}
			copy(vectors.Row(int(to)), e.words.vectors.Row(int(form)))
			if !dropped {
				picks = append(picks, autodiff.Pick{To: to, From: form})
			}
			for _, row := range rows[1:] {
				if !p.drops(p.dropout / 2) {
					picks = append(picks, autodiff.Pick{To: to, From: row})
				}
			}
		}
		picks = append(picks, autodiff.Pick{To: int32(p.lower.Row(i, sample.words)), From: network.EndRow})
	}
	p.tape.AddRows(x, e.lexicon, picks)
	p.tape.AddProduct(x, vectors, e.vectors)
	return p.tape.Dropout(p.dropout, p.tape.Tanh(x))
}

func (e *recurrentEncoder) pack()       {}
func (e *recurrentEncoder) load() error { return nil }

// export folds the word vectors into the embeddings, so that they cost nothing in parsing.
func (e *recurrentEncoder) export(into *network.Weights) {
	var rows kernel.Floats
	rows.Resize(e.lexicon.Rows, e.lexicon.Columns)
	copy(rows.Data, e.lexicon.Data)
	var projection kernel.Packed
	projection.Pack(e.vectors.Floats, kernel.Full)
	new(kernel.Multiplier).AddProduct(rows, e.words.vectors, &projection)
	into.Vocabulary, into.Tensors[network.LexiconTensor] = e.words.vocabulary, tensor.Table(rows)
	exportLayers(into, 0, e.layers)
}

func (e *recurrentEncoder) reopen(from *network.Weights) {
	reopenTable(e.lexicon, from.Tensors[network.LexiconTensor])
	reopenLayers(from, 0, e.layers)
}
