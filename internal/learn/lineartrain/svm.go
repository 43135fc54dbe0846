package lineartrain

import (
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/linear"
	"github.com/arcmill/arcmill/parser"
)

// svm is a multi-class support vector machine (Crammer and Singer 2001) with a polynomial kernel of degree 2, written
// out as all pairs of atoms. It is trained in the dual, on one pair of moves at a time.
var svm = learner{name: linear.SVM, epochs: 3, start: startSVM}

const (
	// cost is the usual C: the most that one example can weigh.
	cost = 0.005
	// tolerance is the violation of the margin that is not worth an update.
	tolerance = 0.05
	// restingMargin is how far beyond the margin an example must lie to sit out the next epoch.
	restingMargin = 0.2
	// svmCutoff is how often a feature must occur, and svmFloor is the weight that is not worth storing.
	svmCutoff = 4
	svmFloor  = 1e-4
)

type svmTrainer struct {
	*growing
	examples []example
	// duals shares each example's cost among its moves. At first the right move has all of it.
	duals   [][]dual
	resting []bool
	scores  []float32
	// lag has an entry for each cell: the sum of its changes, each times the square of the clock.
	lag   [][]float32
	clock float64
}

type dual struct {
	move  int
	share float32
}

func startSVM(scheme *parser.Scheme, examples []example) trainer {
	t := &svmTrainer{growing: admitted(scheme, linear.PairUp, examples, svmCutoff), examples: examples, scores: make([]float32, scheme.Stride())}
	t.resting, t.lag = make([]bool, len(examples)), make([][]float32, len(t.Rows))
	for _, e := range examples {
		t.duals = append(t.duals, []dual{{e.move, cost}})
	}
	return t
}

// learn moves a share from the lowest-scoring move that has one to the highest-scoring, once the right move has been
// set back by the margin.
func (t *svmTrainer) learn(i int) {
	e, duals := &t.examples[i], t.duals[i]
	if t.clock++; t.resting[i] {
		t.resting[i] = false
		return
	}
	t.score(e, t.scores)
	t.scores[e.move]--
	highest, lowest := kernel.ArgMax(t.scores), -1
	for j, d := range duals {
		if d.share > 0 && (lowest < 0 || t.scores[d.move] < t.scores[duals[lowest].move]) {
			lowest = j
		}
	}
	from := duals[lowest].move
	violation := t.scores[highest] - t.scores[from]
	if violation < tolerance {
		t.scores[e.move] -= restingMargin
		t.resting[i] = duals[0].share == cost && kernel.ArgMax(t.scores) == e.move
		return
	}
	columns := [][2]int{{linear.Actions + from, linear.Actions + highest}}
	if a, b := t.ActionOf[from], t.ActionOf[highest]; a != b {
		columns = append(columns, [2]int{a, b})
	}
	step := min(duals[lowest].share, violation/float32(2*len(columns)*len(t.Active)))
	duals[lowest].share -= step
	if j := slices.IndexFunc(duals, func(d dual) bool { return d.move == highest }); j >= 0 {
		duals[j].share += step
	} else {
		t.duals[i] = append(duals, dual{highest, step})
	}
	for _, row := range t.Active {
		for _, pair := range columns {
			t.add(row, pair[0], step)
			t.add(row, pair[1], -step)
		}
	}
}

func (t *svmTrainer) add(row uint64, column int, change float32) {
	j := t.place(row, column)
	if j == len(t.lag[row]) {
		t.lag[row] = append(t.lag[row], 0)
	}
	t.Rows[row].Cells[j].Weight += change
	t.lag[row][j] += change * float32(t.clock*t.clock)
}

// snapshot averages the weights over time, the later the more. After a few epochs that is much nearer to the optimum
// than the latest weights are.
func (t *svmTrainer) snapshot() linear.Classifier {
	scale := float32(1 / (t.clock * t.clock))
	return t.copied(svmFloor, func(row, j int) float32 { return t.Rows[row].Cells[j].Weight - scale*t.lag[row][j] })
}
