package autodiff

import (
	"cmp"
	"math"
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
)

const (
	observeEvery, turnEvery = 4, 32
	forgetCovariance        = 0.05
)

// basis holds the principal directions of a matrix's gradients, on the side of its inputs. Adam scales each coordinate
// by itself, so it learns much faster along these than along the inputs, which are strongly correlated.
// This is the one-sided form of SOAP (Vyas et al. 2024).
type basis struct {
	// directions has one in each row, and columns is its transpose.
	directions, columns, covariance Floats
}

// turner is one goroutine's scratch memory for work in a basis.
type turner struct {
	kernel.Multiplier
	turned, change Floats
}

func newBasis(inputs int) *basis {
	b := &basis{}
	b.directions.Reset(inputs, inputs)
	b.covariance.Reset(inputs, inputs)
	for i := range inputs {
		b.directions.Row(i)[i] = 1
	}
	kernel.Transpose(&b.columns, b.directions)
	return b
}

// product sets dst to aᵀ·b.
func (t *turner) product(dst *Floats, a, b Floats) {
	dst.Reset(a.Columns, b.Columns)
	t.AddTransposedProduct(*dst, a, b, kernel.Full)
}

// adam takes Adam's nth step in the basis, in which mean and square are kept.
func (t *turner) adam(b *basis, n int, weights, gradient, mean, square Floats, step kernel.AdamStep) {
	if n%observeEvery == 0 {
		kernel.Transpose(&t.turned, gradient)
		kernel.Scale(t.turned.Data, step.Clip)
		kernel.Scale(b.covariance.Data, 1-forgetCovariance)
		t.AddTransposedProduct(b.covariance, t.turned, t.turned, kernel.Full)
	}
	if n%turnEvery == observeEvery {
		t.turn(b, mean, square)
	}
	t.product(&t.turned, b.columns, gradient)
	t.change.Reset(weights.Rows, weights.Columns)
	kernel.Adam(t.change.Data, t.turned.Data, mean.Data, square.Data, step)
	kernel.Scale(weights.Data, step.Keep)
	t.AddTransposedProduct(weights, b.directions, t.change, kernel.Full)
}

// turn moves the directions towards the covariance's eigenvectors by one step of power iteration, and the moments with them.
func (t *turner) turn(b *basis, mean, square Floats) {
	t.product(&t.turned, b.columns, b.covariance)
	order, variances := make([]int, b.directions.Rows), make([]float32, b.directions.Rows)
	for i := range order {
		order[i], variances[i] = i, kernel.Dot(t.turned.Row(i), b.directions.Row(i))
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(variances[j], variances[i]) })
	// A direction that no gradient has taken would otherwise vanish.
	kernel.AddScaled(t.turned.Data, b.directions.Data, 1e-5*variances[order[0]]+1e-15)
	for to, from := range order {
		copy(b.directions.Row(to), t.turned.Row(from))
	}
	orthonormalise(b.directions)
	old := b.columns
	old.Data = slices.Clone(old.Data)
	kernel.Transpose(&b.columns, b.directions)

	// Each old direction hands its share of a moment to each new one. Were the squares left behind, a step could be huge.
	shares := &t.turned
	t.product(shares, old, b.columns)
	t.product(&t.change, *shares, mean)
	copy(mean.Data, t.change.Data)
	kernel.Multiply(shares.Data, shares.Data, shares.Data)
	t.product(&t.change, *shares, square)
	copy(square.Data, t.change.Data)
}

// orthonormalise is Gram and Schmidt's method. A row that loses most of its length is mostly rounding errors, and goes round again.
func orthonormalise(m Floats) {
	for i := range m.Rows {
		row := m.Row(i)
		normalise(row)
		for range 3 {
			for earlier := range i {
				kernel.AddScaled(row, m.Row(earlier), -kernel.Dot(row, m.Row(earlier)))
			}
			if normalise(row) > 0.1 {
				break
			}
		}
	}
}

func normalise(x []float32) (length float32) {
	length = float32(math.Sqrt(float64(kernel.Dot(x, x))))
	kernel.Scale(x, 1/max(length, 1e-18))
	return length
}
