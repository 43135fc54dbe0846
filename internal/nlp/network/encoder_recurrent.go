package network

import (
	"hash/maphash"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/recurrent"
	"github.com/arcmill/arcmill/internal/nlp/timeline"
	"github.com/arcmill/arcmill/sentence"
)

const cachedWords = 1 << 15

// recurrentEncoder sums each word's features into an embedding, and runs the tag layers over those.
// It keeps recent embeddings in bounded memory.
type recurrentEncoder struct {
	network       *Network
	layers        *recurrent.Runner
	states, spare recurrent.Input
	seed          maphash.Seed
	keys          [cachedWords]uint64
	usedLast      [cachedWords / 2]uint8
	cached        kernel.Bytes
	end           []byte
	features      []hashing.Hash
	rows          []int32
	sum           []float32
}

func newRecurrentEncoder(n *Network, layers *recurrent.Runner) *recurrentEncoder {
	width := n.Shape.Embedding
	e := &recurrentEncoder{network: n, layers: layers, seed: maphash.MakeSeed(), sum: make([]float32, width), end: make([]byte, width)}
	e.cached.Resize(cachedWords, width)
	e.compute(e.end, []int32{EndRow})
	return e
}

func (e *recurrentEncoder) encode(states kernel.Bytes, sentences []*sentence.Sentence, line *timeline.Timeline) {
	shape := e.network.Shape
	e.states.Resize(line.Rows(), shape.Embedding, shape.Width)
	for i, s := range sentences {
		for position := range s.Tokens {
			copy(e.states.Row(line.Row(i, position)), e.embed(s.Tokens[position].Form))
		}
		copy(e.states.Row(line.Row(i, len(s.Tokens))), e.end)
	}
	top := shape.TagLayers - 1
	for _, layer := range e.network.layers[:top] {
		e.spare.Resize(line.Rows(), 2*shape.Width, shape.Width)
		e.layers.Run(layer, line, e.spare.Bytes, &e.states)
		e.states, e.spare = e.spare, e.states
	}
	e.layers.Run(e.network.layers[top], line, states, &e.states)
}

// embed returns a word's embedding, which is valid until the next call.
func (e *recurrentEncoder) embed(word string) []byte {
	key := maphash.String(e.seed, word)
	slot := int(key % cachedWords)
	if e.keys[slot] != key && e.keys[slot^1] == key {
		slot ^= 1
	}
	if e.keys[slot] != key {
		// A word has two places. It takes the one that was not used last, so that rare words seldom push common ones out.
		if e.usedLast[slot/2] == uint8(slot&1) {
			slot ^= 1
		}
		e.keys[slot] = key
		e.features = Features(e.features[:0], e.network.fold(word))
		e.rows = e.network.Vocabulary.Rows(e.rows[:0], e.features)
		e.compute(e.cached.Row(slot), e.rows)
	}
	e.usedLast[slot/2] = uint8(slot & 1)
	return e.cached.Row(slot)
}

func (e *recurrentEncoder) compute(dst []byte, rows []int32) {
	clear(e.sum)
	for _, row := range rows {
		e.network.lexicon.AddRow(e.sum, row)
	}
	kernel.Tanh(e.sum)
	kernel.Quantize(dst, e.sum, -1, 1)
}
