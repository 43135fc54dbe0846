package segmenttrain

import (
	"math"
	"math/rand/v2"

	"github.com/arcmill/arcmill/internal/learn/adagrad"
	"github.com/arcmill/arcmill/internal/nlp/segment"
)

// learner fits one of the segmenter's classifiers on the logistic loss.
type learner struct {
	*adagrad.Learner
	// dropout is the share of features hidden at random, so that the others learn to stand in for those that new text lacks.
	dropout float32
	random  *rand.Rand
	slots   []uint64
	// sums adds up the weights as they were at each of the snapshots.
	sums      []float32
	snapshots float32
}

func newLearner(rows int, rate, dropout float32, random *rand.Rand) *learner {
	return &learner{Learner: adagrad.New(rows, rate, 0.1), dropout: dropout, random: random}
}

// score adds up the weights of the features that are not dropped, and leaves their slots in l.slots.
func (l *learner) score(features []uint64, dropout float32) float32 {
	shift, bar := segment.ShiftFor(len(l.Weights)), uint8(dropout*256)
	l.slots = l.slots[:0]
	var dice uint64
	for n, feature := range features {
		if dice >>= 8; n%8 == 0 && bar > 0 {
			dice = l.random.Uint64()
		}
		if uint8(dice) >= bar {
			l.slots = append(l.slots, segment.Slot(n, feature, shift))
		}
	}
	return adagrad.Score(l.Learner, l.slots) / (1 - dropout)
}

func (l *learner) learn(features []uint64, yes bool) {
	// The gradient is the answer less the probability that was given to yes.
	gradient := -float32(1 / (1 + math.Exp(-float64(l.score(features, l.dropout)))))
	if yes {
		gradient++
	}
	if gradient*gradient > 1e-7 {
		adagrad.Update(l.Learner, l.slots, gradient)
	}
}

// snapshot notes the weights as they are. Their average over several snapshots depends less on the last examples.
func (l *learner) snapshot() {
	if l.snapshots++; l.sums == nil {
		l.sums = make([]float32, len(l.Weights))
	}
	for i, w := range l.Weights {
		l.sums[i] += w
	}
}

// weights returns the average of the snapshots and of the weights as they are now.
func (l *learner) weights() segment.Weights {
	l.snapshot()
	weights := make(segment.Weights, len(l.Weights))
	for i, sum := range l.sums {
		weights[i] = adagrad.Quantise(sum / l.snapshots * segment.Unit)
	}
	return weights
}
