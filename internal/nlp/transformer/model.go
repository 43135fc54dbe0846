// Package transformer runs a pretrained RoBERTa encoder in int8, with our own adapters merged into its weights.
//
// Each row of activations is quantised on a scale of its own, and attention stays within a sentence,
// so no sentence affects another and every processor gives the same bits.
package transformer

import (
	"cmp"
	"fmt"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/pieces"
	"github.com/arcmill/arcmill/internal/nlp/pretrained"
	"github.com/arcmill/arcmill/internal/nlp/tensor"
)

// The matrices of a layer, in the order in which they are applied.
const (
	// QueryKeyValue is the three inputs of attention, side by side.
	QueryKeyValue = iota
	AttentionOutput
	// Expand and Contract are the feed-forward block.
	Expand
	Contract
	// Matrices is their number.
	Matrices
)

// Precision says how the matrices are held.
type Precision bool

const (
	// Int8 is what parsing uses.
	Int8 Precision = false
	// Float32 is the reference that int8 is measured against. It is several times slower.
	Float32 Precision = true
)

// Model is a read-only encoder.
type Model struct {
	Config    pretrained.Config
	Tokenizer *pieces.Tokenizer
	Layers    []Layer
	// Norms has the normalisation of the embeddings, and then two for each layer: after attention and at its end.
	Norms []Affine
	// Smoothing has an entry for the output of each of the Norms. See Adapters.
	Smoothing []Affine

	words     tensor.Tensor
	positions kernel.Floats
}

// Layer holds the matrices of one layer.
type Layer [Matrices]*Linear

// Affine scales and shifts each channel.
type Affine struct{ Gain, Offset []float32 }

// Apply sets each row of dst to the changed row of x.
func (a Affine) Apply(dst, x kernel.Floats) {
	for i := range x.Rows {
		kernel.Affine(dst.Row(i), x.Row(i), a.Gain, a.Offset)
	}
}

// Load reads the encoder's weights and merges the adapters into them. Without adapters it is the encoder as published.
func Load(e *pretrained.Encoder, adapters *Adapters, precision Precision) (*Model, error) {
	c := e.Config
	if adapters == nil {
		adapters = unchanged(c)
	}
	c.Layers = min(c.Layers, len(adapters.Smoothing)/2) // a model may use only the lower layers
	if err := adapters.check(c); err != nil {
		return nil, fmt.Errorf("the model does not fit the encoder %s: %w", e.Reference.Name, err)
	}
	m := &Model{Config: c, Tokenizer: e.Tokenizer, Layers: make([]Layer, c.Layers), Smoothing: adapters.Smoothing}
	var group errgroup.Group
	group.Go(func() error { return m.readEmbeddings(e) })
	group.Go(func() error { return m.readNorms(e) })
	// Each reader holds a matrix in float32, so their number is bounded.
	readers := min(runtime.GOMAXPROCS(0), 4)
	for first := range readers {
		group.Go(func() error {
			var reader MatrixReader
			for layer := first; layer < c.Layers; layer += readers {
				for k := range Matrices {
					weights, bias, err := reader.Read(e, adapters, layer, k)
					if err != nil {
						return err
					}
					m.Layers[layer][k] = NewLinear(weights, bias, precision)
				}
			}
			return nil
		})
	}
	return m, group.Wait()
}

func (m *Model) readEmbeddings(e *pretrained.Encoder) error {
	const rowsAtOnce = 256
	c := m.Config
	var rows kernel.Floats
	m.words = tensor.NewTable(c.Vocabulary, c.Hidden)
	for first := 0; first < c.Vocabulary; first += rowsAtOnce {
		rows.Resize(min(rowsAtOnce, c.Vocabulary-first), c.Hidden)
		if err := e.Read(rows.Data, "embeddings.word_embeddings.weight", first); err != nil {
			return err
		}
		m.words.SetRows(first, rows)
	}
	m.positions.Resize(c.Positions-c.PadID-1, c.Hidden)
	textType := make([]float32, c.Hidden)
	err := cmp.Or(e.Read(m.positions.Data, "embeddings.position_embeddings.weight", c.PadID+1),
		e.Read(textType, "embeddings.token_type_embeddings.weight", 0))
	for i := range m.positions.Rows {
		kernel.AddScaled(m.positions.Row(i), textType, 1)
	}
	return err
}

func (m *Model) readNorms(e *pretrained.Encoder) error {
	names := []string{"embeddings"}
	for layer := range m.Layers {
		names = append(names, fmt.Sprintf("encoder.layer.%d.attention.output", layer), fmt.Sprintf("encoder.layer.%d.output", layer))
	}
	for _, name := range names {
		norm := Affine{make([]float32, m.Config.Hidden), make([]float32, m.Config.Hidden)}
		if err := cmp.Or(e.Read(norm.Gain, name+".LayerNorm.weight", 0), e.Read(norm.Offset, name+".LayerNorm.bias", 0)); err != nil {
			return err
		}
		m.Norms = append(m.Norms, norm)
	}
	return nil
}
