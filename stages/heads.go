package stages

import (
	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/coref"
	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/sentence"
)

// heads is all that is kept of the network's states after the parse: a short vector for each word that may head a mention.
type heads struct {
	words   []int32
	vectors []float32
	// ends says where each sentence's words end.
	ends []int
}

func (h *heads) reset() { h.words, h.vectors, h.ends = h.words[:0], h.vectors[:0], h.ends[:0] }

// of returns the heads of a sentence of the batch. It has none if the stage parse was left out.
func (h *heads) of(sentence int) coref.Heads {
	if sentence >= len(h.ends) || len(h.words) == 0 {
		return coref.Heads{}
	}
	first, end, width := 0, h.ends[sentence], len(h.vectors)/len(h.words)
	if sentence > 0 {
		first = h.ends[sentence-1]
	}
	return coref.Heads{Words: h.words[first:end], Vectors: h.vectors[first*width : end*width]}
}

// reading is a member's memory for readHeads.
type reading struct {
	heads  heads
	states kernel.Bytes
}

// statesAtOnce is about how many states go through the linker's first product together.
const statesAtOnce = 24

// readHeads adds the heads of the sentences that the network has just encoded.
func (m *member) readHeads(sentences []*sentence.Sentence) {
	h, worker, width := &m.heads, m.network.(*network.Worker), m.model.Network.Shape.StateWidth()
	for i := 0; i < len(sentences); {
		first, firstWord, ends := i, len(h.words), len(h.ends)
		for ; i < len(sentences) && len(h.words)-firstWord < statesAtOnce; i++ {
			h.words = coref.AppendHeads(h.words, sentences[i].Tokens)
			h.ends = append(h.ends, len(h.words))
		}
		m.states.Resize(len(h.words)-firstWord, width)
		at := firstWord
		for k, end := range h.ends[ends:] {
			for row := at; row < end; row++ {
				worker.State(m.states.Row(row-firstWord), first+k, int(h.words[row]))
			}
			if m.model.SeeStates != nil {
				m.model.SeeStates(sentences[first+k], h.words[at:end], m.states.SliceRows(at-firstWord, end-at))
			}
			at = end
		}
		if m.model.Linker != nil {
			h.vectors = m.model.Linker.Read(h.vectors, m.states)
		}
	}
}
