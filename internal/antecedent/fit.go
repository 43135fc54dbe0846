package antecedent

import (
	"math"
	"math/rand/v2"
	"slices"
)

// fit maximises the probability of the right options with AdaGrad.
func fit(examples []example, seed uint64) []int8 {
	f := fitter{weights: make([]float32, 1<<tableBits), squares: make([]float32, 1<<tableBits), random: rand.New(rand.NewPCG(seed, 0))}
	for range epochs {
		for _, i := range f.random.Perm(len(examples)) {
			f.step(&examples[i])
		}
	}
	stored := make([]int8, len(f.weights))
	for i, w := range f.weights {
		stored[i] = int8(min(max(math.Round(float64(w/weightUnit)), math.MinInt8), math.MaxInt8))
	}
	return stored
}

type fitter struct {
	weights, squares []float32
	random           *rand.Rand
	scores           []float32
}

func (f *fitter) step(e *example) {
	var hidden uint64 // by place in an option's list, so that all options lose the same templates
	for place := range 32 {
		if f.random.Float32() < featureDropout {
			hidden |= 1 << place
		}
	}
	f.scores = slices.Grow(f.scores[:0], len(e.ends))[:len(e.ends)]
	for i := range f.scores {
		f.scores[i] = 0
		for place, feature := range e.option(i) {
			if hidden>>place&1 == 0 {
				f.scores[i] += f.weights[feature] / (1 - featureDropout)
			}
		}
	}
	softmax(f.scores)
	mass := float32(1e-30)
	for i, p := range f.scores {
		mass += p * float32(e.right>>i&1)
	}
	for i, p := range f.scores {
		gradient := e.weight * (p*float32(e.right>>i&1)/mass - p)
		if max(gradient, -gradient) < 1e-3 {
			continue
		}
		for place, feature := range e.option(i) {
			if hidden>>place&1 == 0 {
				f.squares[feature] += gradient * gradient
				f.weights[feature] += learningRate * gradient / float32(math.Sqrt(float64(f.squares[feature]+damping)))
			}
		}
	}
}

// damping keeps the first steps of a rare feature small.
var damping float32 = 0.1
