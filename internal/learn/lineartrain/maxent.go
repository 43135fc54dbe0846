package lineartrain

import (
	"math"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/linear"
	"github.com/arcmill/arcmill/parser"
)

// maxent is a maximum entropy model. The papers' box constraints are the dual of an L1 penalty (Kazama and Tsujii
// 2003), which follow-the-regularised-leader (McMahan 2011) applies one example at a time.
var maxent = learner{name: linear.Maxent, epochs: 4, start: startMaxent}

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

type maxentTrainer struct {
	*growing
	examples []example
	// history has an entry for each cell.
	history [][]history
	// gradient has an entry for each column, and scores is its part for the moves.
	scores, gradient []float32
}

// history sums a weight's gradients, adjusted for its changing rate, and keeps the norm of all of them.
type history struct{ sum, norm float32 }

func startMaxent(scheme *parser.Scheme, examples []example) trainer {
	t := &maxentTrainer{growing: admitted(scheme, linear.Combine, examples, maxentCutoff), examples: examples}
	t.history = make([][]history, len(t.Rows))
	t.gradient = make([]float32, linear.Actions+scheme.Stride())
	t.scores = t.gradient[linear.Actions:]
	return t
}

func (t *maxentTrainer) learn(i int) {
	e := &t.examples[i]
	t.score(e, t.scores)
	kernel.Softmax(t.scores)
	if t.scores[e.move]--; t.scores[e.move] > -negligible {
		return
	}
	clear(t.gradient[:linear.Actions])
	for m := range t.scheme.Moves() {
		t.gradient[t.ActionOf[m]] += t.scores[m]
	}
	for column, gradient := range t.gradient {
		if max(gradient, -gradient) > notable {
			for _, i := range t.Active {
				t.place(i, column)
			}
		}
	}
	for _, i := range t.Active {
		cells := t.Rows[i].Cells
		t.history[i] = append(t.history[i], make([]history, len(cells)-len(t.history[i]))...)
		for j := range cells {
			if gradient := t.gradient[cells[j].Column]; gradient*gradient > negligible*negligible {
				t.history[i][j].update(&cells[j].Weight, gradient)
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

func (t *maxentTrainer) snapshot() linear.Classifier {
	return t.copied(0, func(row, j int) float32 { return t.Rows[row].Cells[j].Weight })
}
