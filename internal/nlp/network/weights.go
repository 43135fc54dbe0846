package network

import (
	"maps"
	"slices"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/internal/nlp/fold"
	"github.com/arcmill/arcmill/internal/nlp/tensor"
	"github.com/arcmill/arcmill/internal/nlp/transformer"
)

// Weights is a network as it is stored.
type Weights struct {
	Shape      Shape
	Vocabulary Vocabulary
	Tensors    map[string]tensor.Tensor
	// Adapters is nil unless the encoder is pretrained.
	Adapters *transformer.Adapters
	// firstFormat marks a network of model format 1, whose section ends after the tensors.
	firstFormat bool
}

func encoderKind(pretrained bool) int {
	if pretrained {
		return 1
	}
	return 0
}

// fold gives a word the spelling that the network was trained on.
func (n *Weights) fold(word string) string {
	if n.firstFormat {
		return fold.Word(word)
	}
	return fold.Loose(word)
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
		t := n.Tensors[name]
		w.Text(name)
		t.Write(&w)
	}
	if n.firstFormat {
		return w.Bytes(), nil
	}
	if w.Int(encoderKind(n.Adapters != nil)); n.Adapters != nil {
		n.Adapters.Write(&w)
	}
	return w.Bytes(), nil
}

// Unmarshal reads what MarshalBinary wrote. The result refers to data.
func Unmarshal(data []byte) (Weights, error) {
	r := wire.NewReader(data)
	n := Weights{
		Shape:      Shape{r.Int(0, widest), r.Int(0, widest), r.Int(0, deepest), r.Int(0, deepest), r.Int(0, widest)},
		Vocabulary: NewVocabulary(wire.List[hashing.Hash](r)),
		Tensors:    map[string]tensor.Tensor{},
	}
	for range r.Count(1) {
		name := r.Text()
		n.Tensors[name] = tensor.Read(r)
	}
	if n.firstFormat = !r.More(); r.More() && r.Int(0, 1) == encoderKind(true) {
		n.Adapters = transformer.ReadAdapters(r)
	}
	return n, r.Close()
}
