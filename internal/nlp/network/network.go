// Package network runs a model's trained network in int8: an encoder, and the heads that sit on it.
//
// The encoder gives each word a state. It is either a few recurrent layers over summed embeddings, or a pretrained transformer.
// From that state the tagger scores the word's tag, its place in an entity and the traces before it.
// The chosen tag and traces join the input of the parse layers, whose states score the parser's moves and arcs.
// Every activation above the encoder is bounded, so it is quantised on a fixed scale and no sentence affects another.
package network

import (
	"fmt"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/recurrent"
)

const (
	// ChoiceWidth is the width of the embedding of a word's tag and traces.
	ChoiceWidth = 64
	// Ceiling bounds the rectified layers.
	Ceiling = 4
	// Distances is the number of classes of arc length and direction.
	Distances = 32
)

// Shape is the size of a network. Widths are multiples of 64.
type Shape struct {
	// Embedding is the width of what the lowest layer reads: a word's embedding, or the state of a pretrained encoder.
	Embedding int `json:"embedding"`
	// Width is the number of units in each direction of a recurrent layer.
	Width int `json:"width"`
	// TagLayers is 0 where a pretrained encoder takes their place.
	TagLayers int `json:"tag_layers"`
	// ParseLayers is 0 in a network that only tags.
	ParseLayers int `json:"parse_layers"`
	// Hidden is the width of the layer under the parser's softmax.
	Hidden int `json:"hidden"`
}

const (
	widest  = recurrent.Widest
	deepest = 8
)

// Check reports a shape that cannot be built.
func (s Shape) Check() error {
	for _, width := range []int{s.Embedding, s.Width, s.Hidden} {
		if width <= 0 || width > widest || width%kernel.Panel != 0 {
			return fmt.Errorf("the width %d is not a multiple of %d up to %d", width, kernel.Panel, widest)
		}
	}
	if s.TagLayers < 0 || s.ParseLayers < 0 || max(s.TagLayers, s.ParseLayers) > deepest {
		return fmt.Errorf("%d tag layers and %d parse layers: there must be 0 to %d of each", s.TagLayers, s.ParseLayers, deepest)
	}
	return nil
}

// LayerInput returns the input width of a recurrent layer, counted from the lowest.
func (s Shape) LayerInput(layer int) int {
	switch layer {
	case s.TagLayers:
		return 2*s.Width + ChoiceWidth
	case 0:
		return s.Embedding
	}
	return 2 * s.Width
}

// Pretrained reports whether the encoder is a pretrained transformer.
func (s Shape) Pretrained() bool { return s.TagLayers == 0 }

// ParserInput returns the width of what the parser's heads read. A pretrained encoder's states are too good to be seen
// only through the parse layers, so they stand beside those layers' own.
func (s Shape) ParserInput() int {
	if s.Pretrained() {
		return 4 * s.Width
	}
	return 2 * s.Width
}

// HasArcs reports whether the network scores pairs of words: for a graph-based parser, or to advise one that makes moves.
func (s Shape) HasArcs(c Classes) bool { return s.ParseLayers > 0 && (c.Arcs || s.Pretrained()) }

// Position returns where the network keeps a word, counted from 1, or the root, in a sentence of n words.
func Position(word int32, n int) int {
	if word == 0 {
		return n
	}
	return int(word) - 1
}

// The names of the tensors.
const (
	LexiconTensor    = "lexicon"
	ProjectionTensor = "projection"
	TaggerTensor     = "tagger"
	TagsTensor       = "tags"
	GapsTensor       = "gaps"
	SlotsTensor      = "slots"
	StateTensor      = "state"
	MovesTensor      = "moves"
	EndsTensor       = "ends"
	QueriesTensor    = "queries"
	DistancesTensor  = "distances"
)

// RecurrentTensor names one direction of a recurrent layer.
func RecurrentTensor(layer, direction int) string {
	return fmt.Sprintf("recurrent %d %d", layer, direction)
}
