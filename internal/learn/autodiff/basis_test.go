package autodiff

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/arcmill/arcmill/internal/base/kernel"
)

// fitCorrelated fits a linear map whose inputs are nearly all the same number, and returns the last squared error.
func fitCorrelated(whiten bool) (loss float64, o *Optimizer) {
	const width = kernel.Panel
	ps := NewParameters(1, kernel.Full)
	ps.Whiten = whiten
	weights := ps.Projection(width, width, 0.1)
	o, tape, random := NewOptimizer(ps), ps.NewTape(), rand.New(rand.NewPCG(1, 2))
	const steps = 400
	for step := range steps {
		x, y := tape.Zeros(64, width), tape.Zeros(64, width)
		for i := range x.Rows {
			shared := random.NormFloat64()
			for j := range width - 1 { // the last input is always 0, so the covariance is singular
				x.Row(i)[j] = float32(shared + 0.2*random.NormFloat64())
			}
		}
		tape.AddProduct(y, x, weights)
		loss = 0
		for i, got := range y.Data { // the right map copies its input
			y.Gradient.Data[i] = got - x.Data[i]
			loss += float64(y.Gradient.Data[i] * y.Gradient.Data[i])
		}
		tape.Backward()
		o.Step([]*Tape{tape}, Update{Rate: 0.01 * (1 - float32(step)/steps), Window: 1})
	}
	return loss, o
}

func TestWhiteningLearnsFromCorrelatedInputs(t *testing.T) {
	plain, _ := fitCorrelated(false)
	whitened, o := fitCorrelated(true)
	if !(whitened < plain/10) {
		t.Errorf("the error is %v with whitening and %v without", whitened, plain)
	}
	directions := o.bases[0].directions
	for i := range directions.Rows {
		for j := range i + 1 {
			want := 0.0
			if i == j {
				want = 1
			}
			if got := float64(kernel.Dot(directions.Row(i), directions.Row(j))); !(math.Abs(got-want) < 1e-3) {
				t.Fatalf("directions %d and %d have the inner product %v", i, j, got)
			}
		}
	}
}
