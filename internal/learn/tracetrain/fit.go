package tracetrain

import (
	"math/rand/v2"
	"slices"

	"github.com/arcmill/arcmill/internal/learn/adagrad"
	"github.com/arcmill/arcmill/internal/nlp/traces/antecedent"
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
	f := fitter{Learner: adagrad.New(1<<antecedent.TableBits, learningRate, damping), random: rand.New(rand.NewPCG(seed, 0))}
	mean := make([]float32, len(f.Weights))
	for epoch := range epochs {
		for _, i := range f.random.Perm(len(examples)) {
			f.step(&examples[i])
		}
		if epoch >= epochs-averagedEpochs {
			for i, w := range f.Weights {
				mean[i] += w / averagedEpochs
			}
		}
	}
	stored := make([]int8, len(f.Weights))
	for i, w := range mean {
		stored[i] = adagrad.Quantise(w / antecedent.WeightUnit)
	}
	return stored
}

type fitter struct {
	*adagrad.Learner
	random *rand.Rand
	scores []float32
}

func (f *fitter) step(e *example) {
	// A quarter of these bits are set. They go by place in an option's list, so that all options lose the same templates.
	hidden := f.random.Uint64() & f.random.Uint64()
	f.scores = slices.Grow(f.scores[:0], len(e.Ends))[:len(e.Ends)]
	for i := range f.scores {
		f.scores[i] = 0
		for place, feature := range e.Option(i) {
			if hidden>>(place%64)&1 == 0 {
				f.scores[i] += f.Weights[feature] / (1 - featureDropout)
			}
		}
	}
	e.gradients(f.scores)
	for i, gradient := range f.scores {
		if max(gradient, -gradient) < 1e-3 {
			continue
		}
		for place, feature := range e.Option(i) {
			if hidden>>(place%64)&1 == 0 {
				f.Step(int(feature), gradient)
			}
		}
	}
}

// damping keeps the first steps of a rare feature small.
const damping = 0.1

// gradients replaces the options' logits with the gradient of the log-probability of the right ones.
func (e *example) gradients(scores []float32) {
	antecedent.Softmax(scores)
	mass := float32(1e-30)
	for i, p := range scores {
		mass += p * float32(e.Right>>i&1)
	}
	for i, p := range scores {
		scores[i] = e.weight * (p*float32(e.Right>>i&1)/mass - p)
	}
}
