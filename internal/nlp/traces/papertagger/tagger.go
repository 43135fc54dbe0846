// Package papertagger is the maximum entropy trace tagger of Dienes and Dubey (2003).
// It reads a tagged sentence from left to right, and chooses the traces before each word and after the last.
package papertagger

import (
	"fmt"
	"math"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/sentence"
)

const (
	formatVersion = 1

	// RowBits is the logarithm of the number of rows of weights.
	RowBits = 16
	// WeightUnit is the value of one step of a stored weight.
	WeightUnit = 1.0 / 16
	impossible = -1e30
)

// Model is read-only and may be shared.
type Model struct {
	groups Groups
	// classes lists the trace types in each class of gap. Class 0 has none.
	classes [][]string
	// weights has a row of classes for each hashed feature.
	weights []int8
}

// New returns a model with a row of weights, one for each class, for each hashed feature.
func New(groups Groups, classes [][]string, weights []int8) *Model {
	return &Model{groups, classes, weights}
}

// Tag calls choose at each position in turn, with a logit for each class and padding up to a multiple of kernel.Lanes.
func (m *Model) Tag(s *sentence.Sentence, choose func(position int, scores []float32) (class int32)) {
	reader, scores := NewReader(s, m.groups), BlankScores(len(m.classes))
	for position := range len(s.Tokens) + 1 {
		logits := scores[:len(m.classes)]
		clear(logits)
		for _, row := range reader.RowsAt(position) {
			for class, weight := range m.weights[int(row)*len(logits):][:len(logits)] {
				logits[class] += float32(weight) * WeightUnit
			}
		}
		reader.Pass(position, m.classes[choose(position, scores)])
	}
}

// BlankScores returns the logits of the classes before any feature is added, padded for the kernels.
func BlankScores(classes int) []float32 {
	scores := make([]float32, (classes+kernel.Lanes-1)/kernel.Lanes*kernel.Lanes)
	for i := classes; i < len(scores); i++ {
		scores[i] = impossible
	}
	return scores
}

// MarshalBinary writes the model for Unmarshal.
func (m *Model) MarshalBinary() ([]byte, error) {
	var w wire.Writer
	w.Int(formatVersion)
	w.Int(int(m.groups))
	wire.PutList(&w, m.weights)
	return w.Bytes(), nil
}

// Unmarshal reads a model that was trained with the given classes.
func Unmarshal(data []byte, classes [][]string) (*Model, error) {
	r := wire.NewReader(data)
	if version := r.Int(1, math.MaxInt32); version > formatVersion {
		r.Failf("its format is version %d and this build reads up to %d; use a newer arcmill", version, formatVersion)
	}
	m := &Model{groups: Groups(r.Int(0, int(AllGroups))), classes: classes, weights: wire.List[int8](r)}
	if len(m.weights) != len(classes)<<RowBits {
		r.Failf("its %d weights do not fit %d classes", len(m.weights), len(classes))
	}
	if err := r.Close(); err != nil {
		return nil, fmt.Errorf("trace tagger: %w", err)
	}
	return m, nil
}
