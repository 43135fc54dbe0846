// Package lineartrain trains the classifiers of package linear on the moves of the parser's oracle.
package lineartrain

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/linear"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/sentence"
)

// learner is a way to get a classifier.
type learner struct {
	name   string
	epochs int
	start  func(scheme *parser.Scheme, examples []example) trainer
}

// trainer is a classifier that is still learning.
type trainer interface {
	// learn looks at one of the examples.
	learn(i int)
	// snapshot returns the classifier as it is now.
	snapshot() linear.Classifier
}

var learners = []*learner{&maxent, &svm, &memory}

// Learners returns the names that Train accepts.
func Learners() []string {
	names := make([]string, len(learners))
	for i, l := range learners {
		names[i] = l.name
	}
	return names
}

// Check reports whether a learner exists and can drive a transition system.
func Check(learner, system string) error {
	_, err := learnerFor(learner, system)
	return err
}

func learnerFor(name, system string) (*learner, error) {
	i := slices.Index(Learners(), name)
	if i < 0 {
		return nil, fmt.Errorf("there is no linear learner %q: choose one of %s", name, strings.Join(Learners(), ", "))
	}
	if system == "mst" {
		return nil, fmt.Errorf("the learner %s chooses moves and the system mst makes none: use the learner neural, or another system", name)
	}
	return learners[i], nil
}

// Options tunes training. The zero value is the default.
type Options struct {
	Seed uint64
	// Report, if set, is told after each epoch what percentage of the moves on dev were right.
	Report func(epoch, epochs int, accuracy float64)
}

// example is a state with the oracle's move.
type example struct {
	atoms []hashing.Hash
	legal parser.Legal
	move  int
}

// maxDevExamples is enough to compare epochs and to fit one number.
const maxDevExamples = 10000

// Train learns to parse from tagged gold sentences. It keeps the epoch that is best on dev, and scales the scores so
// that they are calibrated there. Without dev it keeps the last. The same input and seed give the same model.
func Train(ctx context.Context, name string, scheme *parser.Scheme, train, dev []*sentence.Sentence, o Options) (*linear.Model, error) {
	l, err := learnerFor(name, scheme.System())
	if err != nil {
		return nil, err
	}
	examples, held := derive(scheme, train, math.MaxInt), derive(scheme, dev, maxDevExamples)
	if len(examples) == 0 {
		return nil, errors.New("there is nothing to learn: the training data needs sentences of two words or more")
	}
	t := l.start(scheme, examples)
	random, best := rand.New(rand.NewPCG(o.Seed, 0)), -1.0
	var kept linear.Classifier
	var bestScores []float32
	for epoch := 1; epoch <= l.epochs; epoch++ {
		for _, i := range random.Perm(len(examples)) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			t.learn(i)
		}
		c := t.snapshot()
		scores, accuracy := evaluate(c, scheme, held)
		if accuracy >= best {
			kept, best, bestScores = c, accuracy, scores
		}
		if o.Report != nil {
			o.Report(epoch, l.epochs, accuracy)
		}
	}
	sharpness := float32(1)
	if len(held) > 0 {
		sharpness = calibrate(bestScores, held)
	}
	return linear.NewModel(name, scheme, kept, sharpness), nil
}

// derive runs the oracle over whole sentences until it has enough examples.
func derive(scheme *parser.Scheme, gold []*sentence.Sentence, enough int) []example {
	var examples []example
	var atoms []hashing.Hash
	for _, s := range gold {
		hashed := linear.HashWords(s)
		scheme.Derive(s, func(state *parser.State, move int) {
			atoms = hashed.Describe(atoms, state)
			examples = append(examples, example{slices.Clone(atoms), state.Legal(), move})
		})
		if len(examples) >= enough {
			break
		}
	}
	return examples
}

// evaluate returns the masked scores of the examples, and the percentage whose best move is the oracle's.
func evaluate(c linear.Classifier, scheme *parser.Scheme, examples []example) (scores []float32, accuracy float64) {
	scores = make([]float32, len(examples)*scheme.Stride())
	var s linear.Scratch
	for i, e := range examples {
		row := scores[i*scheme.Stride():][:scheme.Stride()]
		c.Score(e.atoms, row, &s)
		if scheme.Mask(e.legal, row); kernel.ArgMax(row) == e.move {
			accuracy += 100 / float64(len(examples))
		}
	}
	return scores, accuracy
}

// calibrate finds the factor on the scores that makes the examples likeliest, as Platt (1999) does for two classes.
func calibrate(scores []float32, examples []example) float32 {
	row := make([]float32, len(scores)/len(examples))
	loss := func(logFactor float64) (sum float64) {
		for i, e := range examples {
			copy(row, scores[i*len(row):])
			kernel.Scale(row, float32(math.Exp(logFactor)))
			top := row[kernel.ArgMax(row)]
			sum += math.Log(float64(kernel.SumExp(row, top))) + float64(top-row[e.move])
		}
		return sum
	}
	low, high := -2.0, 3.0
	for high-low > 0.01 {
		if third := (high - low) / 3; loss(low+third) < loss(high-third) {
			high -= third
		} else {
			low += third
		}
	}
	return float32(math.Exp(low))
}
