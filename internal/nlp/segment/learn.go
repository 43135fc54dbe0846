package segment

import (
	"math"
	"math/rand/v2"
)

// learner fits a linear classifier by AdaGrad on the logistic loss.
type learner struct {
	weights, squares []float32
	rate, dropout    float32
	random           *rand.Rand
	slots            []uint64
}

func newLearner(rows int, rate, dropout float32, random *rand.Rand) *learner {
	return &learner{weights: make([]float32, rows), squares: make([]float32, rows), rate: rate, dropout: dropout, random: random}
}

// keptSlots hides some features at random, so that the others learn to stand in for those that new text lacks.
func keptSlots(slots, features []uint64, rows int, dropout float32, random *rand.Rand) []uint64 {
	shift, bar := shiftFor(rows), uint8(dropout*256)
	var dice uint64
	for n, feature := range features {
		if dice >>= 8; n%8 == 0 {
			dice = random.Uint64()
		}
		if uint8(dice) >= bar {
			slots = append(slots, slot(n, feature, shift))
		}
	}
	return slots
}

// surprise is the answer less the probability that was given to yes.
func surprise(score float32, yes bool) float32 {
	return float32(flag(yes)) - float32(1/(1+math.Exp(-float64(score))))
}

func (l *learner) learn(features []uint64, yes bool) {
	l.slots = keptSlots(l.slots[:0], features, len(l.weights), l.dropout, l.random)
	var score float32
	for _, i := range l.slots {
		score += l.weights[i]
	}
	step := surprise(score/(1-l.dropout), yes)
	if step*step < 1e-7 {
		return
	}
	for _, i := range l.slots {
		l.squares[i] += step * step
		l.weights[i] += l.rate * step / float32(math.Sqrt(float64(l.squares[i]+0.1)))
	}
}

func (l *learner) classifier() linear {
	weights := make([]int8, len(l.weights))
	for i, w := range l.weights {
		weights[i] = quantise(w * unit)
	}
	return linear{weights}
}

func quantise(x float32) int8 { return int8(min(max(math.Round(float64(x)), -127), 127)) }

func (l *learner) score(features []uint64) (sum float32) {
	shift := shiftFor(len(l.weights))
	for n, feature := range features {
		sum += l.weights[slot(n, feature, shift)]
	}
	return sum
}
