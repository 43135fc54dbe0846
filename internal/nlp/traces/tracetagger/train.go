package tracetagger

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
)

const (
	epochs = 3
	rate   = 0.3
	// negligible is the gradient that is not worth an update. Most gaps plainly hold nothing.
	negligible = 0.005
)

// Train learns the set's classes of gap from sentences with gold tags and traces, by AdaGrad.
func Train(gold []*treebank.Sentence, set *tagset.Set, groups Groups, seed uint64) *Model {
	classes, blank := len(set.Gaps), padded(len(set.Gaps))
	width := len(blank)
	t := trainer{set: set, weights: make([]float32, width<<rowBits), squares: make([]float32, width<<rowBits), blank: blank, scores: padded(classes)}
	random := rand.New(rand.NewPCG(seed, 0))
	for range epochs {
		for _, i := range random.Perm(len(gold)) {
			t.learn(gold[i], groups)
		}
	}
	m := &Model{groups: groups, classes: set.Gaps}
	for row := range slices.Chunk(t.weights, width) {
		m.weights = appendQuantised(m.weights, row[:classes])
	}
	return m
}

// appendQuantised lowers a row until its largest weight fits, which changes no probability.
// The weights of a frequent feature rise together in training, and clipping them would make its classes alike.
func appendQuantised(to []int8, row []float32) []int8 {
	excess := max(0, slices.Max(row)/weightUnit-math.MaxInt8)
	for _, w := range row {
		to = append(to, int8(max(math.Round(float64(w/weightUnit-excess)), math.MinInt8)))
	}
	return to
}

type trainer struct {
	set *tagset.Set
	// All of these have rows that are padded for the kernels. blank is a row of scores before any feature is added.
	weights, squares, blank, scores []float32
}

func (t *trainer) learn(s *treebank.Sentence, groups Groups) {
	reader, none := newReader(&s.Sentence, groups), []int32{0}
	if s.TraceTypes != nil {
		none = t.set.GapClasses(nil, s.TraceTypes)
	}
	for position, traces := range tagset.GapsOf(&s.Sentence) {
		right := none
		if len(traces) > 0 {
			right = t.set.GapClasses(traces, s.TraceTypes)
		}
		if len(right) > 0 {
			t.step(reader.rowsAt(position), right)
		}
		reader.pass(position, traces)
	}
}

func (t *trainer) step(rows []uint32, right []int32) {
	gradient, width := t.scores, len(t.scores)
	copy(gradient, t.blank)
	for _, row := range rows {
		kernel.AddScaled(gradient, t.weights[int(row)*width:][:width], 1)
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
			i := int(row)*width + class
			t.squares[i] += g * g
			t.weights[i] -= rate * g / float32(math.Sqrt(float64(1+t.squares[i])))
		}
	}
}
