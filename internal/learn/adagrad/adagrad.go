// Package adagrad fits the weights of a linear classifier over hashed features, one example at a time.
//
// It is AdaGrad (Duchi, Hazan and Singer 2011): each weight has a step size of its own, which shrinks as gradients
// add up, so a rare feature learns quickly while a frequent one settles. The caller owns the loss.
package adagrad

import "math"

// Learner holds a table of weights while they are learned.
type Learner struct {
	// Weights starts at zero. Callers may read it freely.
	Weights []float32
	// squares is the sum of each weight's squared gradients.
	squares       []float32
	rate, damping float32
}

// New returns a learner with size weights. rate is the most that one step moves a weight. damping must be positive:
// it is added to the sum of squares, and so keeps the first steps of a rare feature small.
func New(size int, rate, damping float32) *Learner {
	return &Learner{Weights: make([]float32, size), squares: make([]float32, size), rate: rate, damping: damping}
}

// Step moves weight i up the gradient of the log-likelihood: a positive gradient raises it.
func (l *Learner) Step(i int, gradient float32) {
	// The conversion forbids a fused multiply-add, so that every processor learns the same weights.
	l.squares[i] += float32(gradient * gradient)
	l.Weights[i] += l.rate * gradient / float32(math.Sqrt(float64(l.squares[i]+l.damping)))
}

// Slot is an index into the weights, in whichever type the caller's hashes have.
type Slot interface {
	~int | ~int32 | ~uint32 | ~uint64
}

// Score adds up the weights of an example's features.
func Score[S Slot](l *Learner, features []S) (sum float32) {
	for _, i := range features {
		sum += l.Weights[i]
	}
	return sum
}

// Update takes the same Step for each of an example's features.
func Update[S Slot](l *Learner, features []S, gradient float32) {
	for _, i := range features {
		l.Step(int(i), gradient)
	}
}

// Quantise rounds a weight, already divided by the unit in which it is stored, to the nearest value in [-127, 127].
func Quantise(weight float32) int8 {
	return int8(min(max(math.Round(float64(weight)), -math.MaxInt8), math.MaxInt8))
}
