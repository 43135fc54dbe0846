// Package recurrent runs the trained network in int8.
//
// A word's features are summed into an embedding. The lower recurrent layers give its tag and the traces before it.
// Those choices join the input of the upper layers, whose states score the parser's moves.
// Every activation is bounded, so it is quantised on a fixed scale and no sentence affects another.
package recurrent

import (
	"fmt"
	"maps"
	"slices"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/parser"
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
	Embedding int `json:"embedding"`
	// Width is the number of units in each direction of a recurrent layer.
	Width     int `json:"width"`
	TagLayers int `json:"tag_layers"`
	// ParseLayers is 0 in a network that only tags.
	ParseLayers int `json:"parse_layers"`
	// Hidden is the width of the layer under the parser's softmax.
	Hidden int `json:"hidden"`
}

const (
	widest  = 2048
	deepest = 8
)

// Check reports a shape that cannot be built.
func (s Shape) Check() error {
	for _, width := range []int{s.Embedding, s.Width, s.Hidden} {
		if width <= 0 || width > widest || width%kernel.Panel != 0 {
			return fmt.Errorf("the width %d is not a multiple of %d up to %d", width, kernel.Panel, widest)
		}
	}
	if s.TagLayers < 1 || s.ParseLayers < 0 || max(s.TagLayers, s.ParseLayers) > deepest {
		return fmt.Errorf("%d tag layers and %d parse layers: there must be 1 to %d and 0 to %[3]d", s.TagLayers, s.ParseLayers, deepest)
	}
	return nil
}

// LayerInput returns the input width of a recurrent layer, counted from the lowest.
func (s Shape) LayerInput(layer int) int {
	switch layer {
	case 0:
		return s.Embedding
	case s.TagLayers:
		return 2*s.Width + ChoiceWidth
	}
	return 2 * s.Width
}

// Classes counts what a network chooses from. The tag set and the parser's scheme decide it.
type Classes struct {
	Tags, Gaps, Moves, LabelValues int
	// Arcs says that the parser also needs a score for each pair of words.
	Arcs bool
}

// ClassesOf counts the classes of a tag set and a scheme.
func ClassesOf(tags *tagset.Set, scheme *parser.Scheme) Classes {
	return Classes{len(tags.Tags), len(tags.Gaps), scheme.Moves(), scheme.LabelValues(), scheme.ScoresArcs()}
}

// GapColumn returns where the gaps' scores start, after the tags' scores.
func (c Classes) GapColumn() int { return kernel.RoundUp(c.Tags, kernel.Lanes) }

// TaggerColumns returns the number of scores for each position, with padding.
func (c Classes) TaggerColumns() int { return kernel.RoundUp(c.GapColumn()+c.Gaps, kernel.Panel) }

// EndTag is the tag class of the position after the last word.
func (c Classes) EndTag() int32 { return int32(c.Tags) }

// The table of moves' features has a row for each empty word slot, then one for each value of each label slot.

// StateRows returns the number of rows in that table.
func (c Classes) StateRows() int { return parser.WordSlots + parser.LabelSlots*c.LabelValues }

// LabelRow returns the row for a value in a label slot.
func (c Classes) LabelRow(slot int, value int32) int32 {
	return int32(parser.WordSlots+slot*c.LabelValues) + value
}

// Position returns where the network keeps a word, counted from 1, or the root, in a sentence of n words.
func Position(word int32, n int) int {
	if word == 0 {
		return n
	}
	return int(word) - 1
}

// The names of the tensors.
const (
	LexiconTensor   = "lexicon"
	TaggerTensor    = "tagger"
	TagsTensor      = "tags"
	GapsTensor      = "gaps"
	SlotsTensor     = "slots"
	StateTensor     = "state"
	MovesTensor     = "moves"
	EndsTensor      = "ends"
	QueriesTensor   = "queries"
	DistancesTensor = "distances"
)

// RecurrentTensor names one direction of a recurrent layer.
func RecurrentTensor(layer, direction int) string {
	return fmt.Sprintf("recurrent %d %d", layer, direction)
}

// Weights is a network as it is stored.
type Weights struct {
	Shape      Shape
	Vocabulary Vocabulary
	Tensors    map[string]Tensor
}

// MarshalBinary gives the network's section of a model file.
func (n Weights) MarshalBinary() ([]byte, error) {
	var w wire.Writer
	for _, size := range []int{n.Shape.Embedding, n.Shape.Width, n.Shape.TagLayers, n.Shape.ParseLayers, n.Shape.Hidden} {
		w.Int(size)
	}
	wire.PutList(&w, n.Vocabulary.features)
	w.Int(len(n.Tensors))
	for _, name := range slices.Sorted(maps.Keys(n.Tensors)) {
		tensor := n.Tensors[name]
		w.Text(name)
		tensor.write(&w)
	}
	return w.Bytes(), nil
}

// Unmarshal reads what MarshalBinary wrote. The result refers to data.
func Unmarshal(data []byte) (Weights, error) {
	r := wire.NewReader(data)
	n := Weights{
		Shape:      Shape{r.Int(0, widest), r.Int(0, widest), r.Int(0, deepest), r.Int(0, deepest), r.Int(0, widest)},
		Vocabulary: NewVocabulary(wire.List[hashing.Hash](r)),
		Tensors:    map[string]Tensor{},
	}
	for range r.Count(1) {
		name := r.Text()
		n.Tensors[name] = readTensor(r)
	}
	return n, r.Close()
}
