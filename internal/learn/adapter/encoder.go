// Package adapter tunes a pretrained transformer without changing its weights: a low-rank pair on each matrix learns
// (Hu et al. 2021, LoRA). The frozen matrices are multiplied in int8 in both directions, which is twice as fast as bfloat16.
package adapter

import (
	"math"
	"sync"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/nlp/pretrained"
	"github.com/arcmill/arcmill/internal/nlp/tensor"
	"github.com/arcmill/arcmill/internal/nlp/transformer"
)

// rank is the width of each pair's bottleneck.
const rank = 32

// Encoder is a frozen transformer with adapters that learn. It is shared by all passes.
type Encoder struct {
	source     *pretrained.Encoder
	parameters *autodiff.Parameters
	base       transformer.Adapters // the smoothing, without pairs
	frozen     *transformer.Model
	matrices   [][transformer.Matrices]matrix
}

// matrix is one frozen matrix with its pair. It computes x·frozen + (x·downᵀ)·up.
type matrix struct {
	forward, backward *transformer.Linear
	down, up          *autodiff.Parameter
	// The pair is laid out anew after each update: to narrow a wide row to the rank, and to widen it again.
	narrowDown, narrowUp *transformer.Linear
	widenDown, widenUp   kernel.Packed
}

// New adds the adapters to the parameters, with rate as the factor on their step size. They start by changing nothing.
// The source must stay open.
func New(source *pretrained.Encoder, smoothing []transformer.Affine, ps *autodiff.Parameters, rate float32) (*Encoder, error) {
	e := &Encoder{source: source, parameters: ps, base: transformer.Adapters{Encoder: source.Reference, Smoothing: smoothing}}
	e.matrices = make([][transformer.Matrices]matrix, source.Config.Layers)
	for layer := range e.matrices {
		for k := range e.matrices[layer] {
			inputs, outputs := transformer.Widths(source.Config, k)
			m := &e.matrices[layer][k]
			m.down, m.up = ps.Table(rank, inputs, 1/math.Sqrt(float64(inputs))), ps.Table(rank, outputs, 0)
			m.down.Rate, m.up.Rate = rate, rate
		}
	}
	return e, e.Load()
}

func (e *Encoder) precision() transformer.Precision { return e.parameters.Precision == kernel.Full }

// Load reads the frozen weights: in float32 if that is the parameters' precision, and otherwise in int8.
func (e *Encoder) Load() (err error) {
	if e.frozen, err = transformer.Load(e.source, &e.base, e.precision()); err != nil {
		return err
	}
	var reader transformer.MatrixReader
	var transposed kernel.Floats
	for layer := range e.matrices {
		for k := range e.matrices[layer] {
			weights, _, err := reader.Read(e.source, &e.base, layer, k)
			if err != nil {
				return err
			}
			kernel.Transpose(&transposed, weights)
			m := &e.matrices[layer][k]
			m.forward, m.backward = e.frozen.Layers[layer][k], transformer.NewLinear(transposed, nil, e.precision())
		}
	}
	return nil
}

// Pack lays the adapters out for the products. It has to follow each change to them.
func (e *Encoder) Pack() {
	var group sync.WaitGroup
	for layer := range e.matrices {
		group.Go(func() {
			for k := range e.matrices[layer] {
				m := &e.matrices[layer][k]
				m.narrowDown, m.narrowUp = transformer.NewLinear(m.down.Floats, nil, e.precision()), transformer.NewLinear(m.up.Floats, nil, e.precision())
				m.widenDown.Pack(m.down.Floats, e.parameters.Precision)
				m.widenUp.Pack(m.up.Floats, e.parameters.Precision)
			}
		})
	}
	group.Wait()
}

// NewReader returns what cuts sentences into the encoder's pieces.
func (e *Encoder) NewReader() *transformer.Reader { return e.frozen.NewReader() }

// Export quantises the adapters for the model file.
func (e *Encoder) Export() *transformer.Adapters {
	adapters := e.base
	for layer := range e.matrices {
		var pairs [transformer.Matrices]transformer.Pair
		for k := range pairs {
			m := &e.matrices[layer][k]
			pairs[k] = transformer.Pair{Down: tensor.Table(m.down.Floats), Up: tensor.Table(m.up.Floats)}
		}
		adapters.Pairs = append(adapters.Pairs, pairs)
	}
	return &adapters
}

// Reopen undoes Export, but for its rounding.
func (e *Encoder) Reopen(adapters *transformer.Adapters) {
	for layer, pairs := range adapters.Pairs {
		for k, pair := range pairs {
			copy(e.matrices[layer][k].down.Data, pair.Down.Floats().Data)
			copy(e.matrices[layer][k].up.Data, pair.Up.Floats().Data)
		}
	}
}
