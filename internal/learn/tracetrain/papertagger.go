package tracetrain

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/adagrad"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/internal/nlp/traces/papertagger"
)

const (
	taggerEpochs = 3
	taggerRate   = 0.3
	// negligible is the gradient that is not worth an update. Most gaps plainly hold nothing.
	negligible = 0.005
)

// PaperTagger learns the set's classes of gap from sentences with gold tags and traces, by AdaGrad.
func PaperTagger(gold []*treebank.Sentence, set *tagset.Set, groups papertagger.Groups, seed uint64) *papertagger.Model {
	classes, blank := len(set.Gaps), papertagger.BlankScores(len(set.Gaps))
	width := len(blank)
	t := taggerTrainer{set: set, Learner: adagrad.New(width<<papertagger.RowBits, taggerRate, 1), blank: blank, scores: papertagger.BlankScores(classes)}
	random := rand.New(rand.NewPCG(seed, 0))
	for range taggerEpochs {
		for _, i := range random.Perm(len(gold)) {
			t.learn(gold[i], groups)
		}
	}
	var weights []int8
	for row := range slices.Chunk(t.Weights, width) {
		weights = appendQuantised(weights, row[:classes])
	}
	return papertagger.New(groups, set.Gaps, weights)
}

// appendQuantised lowers a row until its largest weight fits, which changes no probability.
// The weights of a frequent feature rise together in training, and clipping them would make its classes alike.
func appendQuantised(to []int8, row []float32) []int8 {
	excess := max(0, slices.Max(row)/papertagger.WeightUnit-math.MaxInt8)
	for _, w := range row {
		to = append(to, int8(max(math.Round(float64(w/papertagger.WeightUnit-excess)), math.MinInt8)))
	}
	return to
}

type taggerTrainer struct {
	set *tagset.Set
	// All of these have rows that are padded for the kernels. blank is a row of scores before any feature is added.
	*adagrad.Learner
	blank, scores []float32
}

func (t *taggerTrainer) learn(s *treebank.Sentence, groups papertagger.Groups) {
	reader, none := papertagger.NewReader(&s.Sentence, groups), []int32{0}
	if s.TraceTypes != nil {
		none = t.set.GapClasses(nil, s.TraceTypes)
	}
	for position, traces := range tagset.GapsOf(&s.Sentence) {
		right := none
		if len(traces) > 0 {
			right = t.set.GapClasses(traces, s.TraceTypes)
		}
		if len(right) > 0 {
			t.step(reader.RowsAt(position), right)
		}
		reader.Pass(position, traces)
	}
}

func (t *taggerTrainer) step(rows []uint32, right []int32) {
	gradient, width := t.scores, len(t.scores)
	copy(gradient, t.blank)
	for _, row := range rows {
		kernel.AddScaled(gradient, t.Weights[int(row)*width:][:width], 1)
	}
	kernel.Softmax(gradient)
	mass := float32(1e-30)
	for _, class := range right {
		mass += gradient[class]
	}
	if mass > 1-negligible {
		return
	}
	for _, class := range right {
		gradient[class] -= gradient[class] / mass
	}
	for class, g := range gradient {
		if max(g, -g) < negligible {
			continue
		}
		for _, row := range rows {
			t.Step(int(row)*width+class, -g)
		}
	}
}
