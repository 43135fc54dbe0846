package autodiff

import (
	"math"

	"github.com/arcmill/arcmill/internal/base/kernel"
)

// Impossible is the score of a class that must get no probability.
const Impossible = -1e30

// CrossEntropy returns the loss of a softmax over scores when any of the right classes will do, and writes
// weight times its gradient. Several right classes stand for a label that the corpus gives only in part.
func CrossEntropy(scores, gradient []float32, weight float32, right ...int32) float64 {
	copy(gradient, scores)
	kernel.Softmax(gradient)
	var mass float32
	for _, class := range right {
		mass += gradient[class]
	}
	for _, class := range right {
		gradient[class] -= gradient[class] / mass
	}
	kernel.Scale(gradient, weight)
	return -float64(weight) * math.Log(float64(mass))
}

// Logistic returns the loss of a yes-or-no score, and its gradient.
func Logistic(score float32, yes bool) (loss float64, gradient float32) {
	sign := 1.0
	if yes {
		sign = -1
	}
	odds := math.Exp(max(-30, min(30, sign*float64(score))))
	return math.Log1p(odds), float32(sign * odds / (1 + odds))
}
