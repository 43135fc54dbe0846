// Package autodiff works out the gradients of a neural network, and updates its weights by them. It has the layers that
// our networks are made of, and the optimiser.
//
// A layer's weights are shared and read-only during a step. Each goroutine owns a Tape, which collects its gradients.
package autodiff

import (
	"math"
	"math/rand/v2"

	"github.com/arcmill/arcmill/internal/base/kernel"
)

// Floats is a matrix of float32.
type Floats = kernel.Floats

// Parameter is a matrix that is learned.
type Parameter struct {
	Floats
	// Rate is the factor on its step size.
	Rate  float32
	kind  parameterKind
	index int
	// mask is 0 where a weight has been pruned and 1 elsewhere. It is nil while none has.
	mask []float32
	// forward and backward are the matrix and its transpose, packed for products.
	forward, backward kernel.Packed
}

type parameterKind int

const (
	product parameterKind = iota // the right-hand side of a product
	table                        // rows that are added; every row is updated at every step
	lexicon                      // rows that are added; only those used in a step are updated
)

// Parameters is all that a network learns, in the order of creation.
type Parameters struct {
	All       []*Parameter
	Precision kernel.Precision
	// Whiten has the optimiser step along the principal directions of each product's inputs.
	Whiten bool
	random *rand.Rand
}

// NewParameters starts an empty set, whose initial values follow from seed.
func NewParameters(seed uint64, precision kernel.Precision) *Parameters {
	return &Parameters{Precision: precision, random: rand.New(rand.NewPCG(seed, 0))}
}

func (ps *Parameters) add(kind parameterKind, rows, columns int, spread float64) *Parameter {
	p := &Parameter{Rate: 1, kind: kind, index: len(ps.All)}
	p.Resize(rows, columns)
	for i := range p.Data {
		p.Data[i] = float32(ps.random.NormFloat64() * spread)
	}
	ps.All = append(ps.All, p)
	return p
}

func (ps *Parameters) matrix(inputs, outputs int, gain float64) *Parameter {
	return ps.add(product, inputs, outputs, gain/math.Sqrt(float64(inputs)))
}

// Table adds a small table of rows.
func (ps *Parameters) Table(rows, columns int, spread float64) *Parameter {
	return ps.add(table, rows, columns, spread)
}

// Lexicon adds a large table of rows that start at zero, so that a row never trained adds nothing.
func (ps *Parameters) Lexicon(rows, columns int) *Parameter {
	p := ps.add(lexicon, rows, columns, 0)
	p.Rate = 3 // most words are seen only a few times in an epoch
	return p
}

// Pack prepares the products after the weights were changed by anything but the optimiser.
func (ps *Parameters) Pack() {
	var scratch Floats
	for _, p := range ps.All {
		p.pack(&scratch, ps.Precision)
	}
}

func (p *Parameter) pack(scratch *Floats, precision kernel.Precision) {
	if p.kind == product {
		p.forward.Pack(p.Floats, precision)
		kernel.Transpose(scratch, p.Floats)
		p.backward.Pack(*scratch, precision)
	}
}
