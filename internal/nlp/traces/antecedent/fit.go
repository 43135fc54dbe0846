package antecedent

import (
	"math"
	"math/rand/v2"
	"slices"
)

const (
	epochs         = 9
	averagedEpochs = 5
	learningRate   = 0.08
)

// featureDropout is the share of features hidden at each step, so that no one of them has to carry a decision.
const featureDropout = 0.25

// fit maximises the probability of the right options with AdaGrad.
func fit(examples []example, seed uint64) []int8 {
	f := fitter{weights: make([]float32, 1<<tableBits), squares: make([]float32, 1<<tableBits), random: rand.New(rand.NewPCG(seed, 0))}
	mean := make([]float32, len(f.weights))
	for epoch := range epochs {
		for _, i := range f.random.Perm(len(examples)) {
			f.step(&examples[i])
		}
		if epoch >= epochs-averagedEpochs {
			for i, w := range f.weights {
				mean[i] += w / averagedEpochs
			}
		}
	}
	stored := make([]int8, len(f.weights))
	for i, w := range mean {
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
	// A quarter of these bits are set. They go by place in an option's list, so that all options lose the same templates.
	hidden := f.random.Uint64() & f.random.Uint64()
	f.scores = slices.Grow(f.scores[:0], len(e.ends))[:len(e.ends)]
	for i := range f.scores {
		f.scores[i] = 0
		for place, feature := range e.option(i) {
			if hidden>>(place%64)&1 == 0 {
				f.scores[i] += f.weights[feature] / (1 - featureDropout)
			}
		}
	}
	e.gradients(f.scores)
	for i, gradient := range f.scores {
		if max(gradient, -gradient) < 1e-3 {
			continue
		}
		for place, feature := range e.option(i) {
			if hidden>>(place%64)&1 == 0 {
				f.squares[feature] += gradient * gradient
				f.weights[feature] += learningRate * gradient / float32(math.Sqrt(float64(f.squares[feature]+damping)))
			}
		}
	}
}

// damping keeps the first steps of a rare feature small.
const damping = 0.1

// gradients replaces the options' logits with the gradient of the log-probability of the right ones.
func (e *example) gradients(scores []float32) {
	softmax(scores)
	mass := float32(1e-30)
	for i, p := range scores {
		mass += p * float32(e.right>>i&1)
	}
	for i, p := range scores {
		scores[i] = e.weight * (p*float32(e.right>>i&1)/mass - p)
	}
}
