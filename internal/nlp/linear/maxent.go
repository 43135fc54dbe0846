package linear

import (
	"math"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/parser"
)

// maxent is a maximum entropy model. The papers' box constraints are the dual of an L1 penalty (Kazama and Tsujii
// 2003), which follow-the-regularised-leader (McMahan 2011) applies one example at a time.
var maxent = learner{name: "maxent", epochs: 4, start: startMaxent, read: expansion(combine).read}

const (
	maxentRate = 0.1
	// boxWidth is the L1 penalty.
	boxWidth = 0.2
	// maxentCutoff is how often a feature must occur.
	maxentCutoff = 2
	// A weight is made only for a notable gradient, which keeps rows short, and is left alone by a negligible one.
	notable    = 0.15
	negligible = 0.01
)

// combinations are the conjunctions of atoms that the model sees besides the atoms. The 2007 paper does not list its own.
var combinations = [][]int{
	{s0Tag, s1Tag}, {s0Word, s1Word}, {s0Lemma, s1Lemma}, {s0Word, s1Tag}, {s0Tag, s1Word}, {s0Feats, s1Feats},
	{s0Coarse, s1Coarse}, {s0Feats, s1Tag}, {s0Tag, s1Feats}, {s0Lemma, s1Feats}, {s0Feats, s1Lemma},
	{s0Word, s0Tag}, {s1Word, s1Tag}, {s0Tag, q0Tag}, {s0Word, q0Tag}, {s0Tag, q0Word}, {s0Word, q0Word}, {s0Feats, q0Feats},
	{s0Tag, s1Tag, s2Tag}, {s0Tag, s1Tag, q0Tag}, {s0Tag, q0Tag, q1Tag}, {q0Tag, q1Tag, q2Tag}, {s0Tag, s1Tag, q0Word},
	{s0Word, s1Tag, q0Tag}, {s0Tag, s1Word, q0Tag}, {s0Tag, s1Tag, s2Word}, {s0Word, s1Tag, s2Tag}, {s0Tag, s1Word, s2Tag},
	{s0Tag, s1Tag, q0Feats}, {s0Tag, q0Word, q1Tag}, {s0Tag, q0Tag, q1Word},
	{s0Tag, s1Tag, q0Tag, q1Tag}, {s0Tag, s1Tag, s2Tag, q0Tag}, {s0Tag, s1Tag, beforeS0Tag, afterS1Tag},
	{s0Tag, s1Tag, beforeS0Tag}, {s0Tag, s1Tag, afterS1Tag}, {s0Tag, s1Tag, gap}, {s0Word, gap}, {s1Word, gap},
	{s0Tag, s1Tag, s0LeftTag}, {s0Tag, s1Tag, s0RightTag}, {s0Tag, s1Tag, s1LeftTag}, {s0Tag, s1Tag, s1RightTag},
	{s0Tag, s1Tag, s0LeftLabel}, {s0Tag, s1Tag, s0RightLabel}, {s0Tag, s1Tag, s1LeftLabel}, {s0Tag, s1Tag, s1RightLabel},
	{s0Tag, s0LeftLabel, s0RightLabel}, {s1Tag, s1LeftLabel, s1RightLabel}, {s0Tag, q0Tag, s0RightLabel}, {s0Tag, q0Word, s0LeftLabel},
	{s0Word, s0RightLabel}, {s0Word, s0LeftLabel}, {s1Word, s1RightLabel}, {s1Lemma, s0Tag, s1RightLabel}, {s0Feats, s0LeftLabel, s1Tag},
	{s0Tag, s0Dependents}, {s1Tag, s1Dependents}, {s0Word, s0Dependents}, {s1Word, s1Dependents}, {s0Tag, s0Dependents, q0Tag},
	{s0Tag, s1Tag, s0Dependents, s1Dependents}, {s0Tag, s1Tag, lastMove},
	{s0Tag, s1Tag, status}, {s0Tag, s1Tag, joiningLabel}, {s0Tag, s1Tag, s0HeadLabel, s1HeadLabel}, {s1Lemma, joiningLabel, s0Tag},
	{status, q0HeadLabel}, {status, s0Feats, s1Tag}, {status, s0Feats, s1LeftLabel, s0LeftLabel}, {status, s0RightLabel, s1Tag},
}

func combine(features, atoms []hashing.Hash) []hashing.Hash {
	features = append(features[:0], atoms...)
	for _, parts := range combinations {
		h := atoms[parts[0]]
		for _, part := range parts[1:] {
			h = hashing.Join(h, atoms[part])
		}
		features = append(features, h)
	}
	tags := hashing.Join(atoms[s0Tag], atoms[s1Tag])
	for _, morphology := range atoms[fixedAtoms:] {
		features = append(features, hashing.Join(tags, morphology), hashing.Join(atoms[q0Tag], morphology))
	}
	return features
}

type maxentTrainer struct {
	*weights
	scratch
	examples []example
	// history has an entry for each cell.
	history [][]history
	// gradient has an entry for each column, and scores is its part for the moves.
	scores, gradient []float32
}

// history sums a weight's gradients, adjusted for its changing rate, and keeps the norm of all of them.
type history struct{ sum, norm float32 }

func startMaxent(scheme *parser.Scheme, examples []example) trainer {
	t := &maxentTrainer{weights: admitted(scheme, combine, examples, maxentCutoff), examples: examples}
	t.history = make([][]history, len(t.rows))
	t.gradient = make([]float32, parser.Actions+scheme.Stride())
	t.scores = t.gradient[parser.Actions:]
	return t
}

func (t *maxentTrainer) learn(i int) {
	e := &t.examples[i]
	t.score(e.atoms, t.scores, &t.scratch)
	t.scheme.Mask(e.legal, t.scores)
	kernel.Softmax(t.scores)
	if t.scores[e.move]--; t.scores[e.move] > -negligible {
		return
	}
	clear(t.gradient[:parser.Actions])
	for m := range t.scheme.Moves() {
		t.gradient[t.scheme.Action(m)] += t.scores[m]
	}
	for column, gradient := range t.gradient {
		if max(gradient, -gradient) > notable {
			for _, i := range t.active {
				t.rows[i].place(column)
			}
		}
	}
	for _, i := range t.active {
		cells := t.rows[i].cells
		t.history[i] = append(t.history[i], make([]history, len(cells)-len(t.history[i]))...)
		for j := range cells {
			if gradient := t.gradient[cells[j].column]; gradient*gradient > negligible*negligible {
				t.history[i][j].update(&cells[j].weight, gradient)
			}
		}
	}
}

func (h *history) update(weight *float32, gradient float32) {
	norm := float32(math.Sqrt(float64(h.norm*h.norm + gradient*gradient)))
	h.sum += gradient - (norm-h.norm)/maxentRate*(*weight)
	h.norm = norm
	*weight = (min(max(h.sum, -boxWidth), boxWidth) - h.sum) * maxentRate / (1 + norm)
}

func (t *maxentTrainer) snapshot() classifier {
	return t.copied(0, func(row, j int) float32 { return t.rows[row].cells[j].weight })
}
