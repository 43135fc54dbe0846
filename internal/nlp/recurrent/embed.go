package recurrent

import (
	"hash/maphash"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/base/kernel"
)

const cachedWords = 1 << 14

// embedder computes word embeddings, and keeps recent ones in bounded memory.
type embedder struct {
	network  *Network
	seed     maphash.Seed
	keys     [cachedWords]uint64
	cached   kernel.Bytes
	end      []byte
	features []hashing.Hash
	rows     []int32
	sum      []float32
}

func newEmbedder(n *Network) *embedder {
	width := n.Shape.Embedding
	e := &embedder{network: n, seed: maphash.MakeSeed(), sum: make([]float32, width), end: make([]byte, width)}
	e.cached.Resize(cachedWords, width)
	e.compute(e.end, []int32{EndRow})
	return e
}

// embed returns a word's embedding, which is valid until the next call.
func (e *embedder) embed(word string) []byte {
	key := maphash.String(e.seed, word)
	slot := int(key % cachedWords)
	if e.keys[slot] != key {
		e.keys[slot] = key
		e.features = Features(e.features[:0], word)
		e.rows = e.network.Vocabulary.Rows(e.rows[:0], e.features)
		e.compute(e.cached.Row(slot), e.rows)
	}
	return e.cached.Row(slot)
}

func (e *embedder) compute(dst []byte, rows []int32) {
	clear(e.sum)
	for _, row := range rows {
		e.network.lexicon.addRow(e.sum, row)
	}
	kernel.Tanh(e.sum)
	kernel.Quantize(dst, e.sum, -1, 1)
}
