// Package antecedent finds what each trace stands for, once the sentence is parsed.
//
// It takes four kinds of decision, each with a log-linear model of the parse: whether a site holds a trace, where
// a wh-phrase left its trace, what binds a trace, and where that phrase starts and ends. The trace tagger has seen
// the training sentences and is too often right on them, so these models learn without it. How far to trust the
// tagger beside them is then measured on held-out sentences.
package antecedent

import (
	"fmt"
	"math"
	"slices"

	"github.com/arcmill/arcmill/internal/base/wire"
)

const (
	formatVersion = 1

	tableBits = 18
	// weightUnit is the value of one step of a stored weight.
	weightUnit = 1.0 / 32
)

// Model is read-only and may be shared.
type Model struct {
	weights []int8
	blends  [blendGroups * styles]blend
	// universal says that the parser's labels are those of English UD, so that package gaps can read its trees.
	universal bool
}

// blend weighs the parse against the tagger. Nothing is added to the first option, which always says no.
type blend struct{ parse, tagger, nothing float32 }

// The groups of decisions that have a blend of their own.
const (
	unblended = iota
	nominalInParse
	nominalByTagger
	otherInParse
	otherByTagger
	landingSite
	nominalBinder
	blendGroups
)

// MarshalBinary writes the model for Unmarshal.
func (m *Model) MarshalBinary() ([]byte, error) {
	var (
		w      wire.Writer
		blends []float32
	)
	for _, b := range m.blends {
		blends = append(blends, b.parse, b.tagger, b.nothing)
	}
	w.Int(formatVersion)
	w.Int(int(flag(m.universal)))
	wire.PutList(&w, m.weights)
	wire.PutList(&w, blends)
	return w.Bytes(), nil
}

// Unmarshal reads a model.
func Unmarshal(data []byte) (*Model, error) {
	r := wire.NewReader(data)
	if version := r.Int(1, math.MaxInt32); version > formatVersion {
		r.Failf("its format is version %d and this build reads up to %d; use a newer arcmill", version, formatVersion)
	}
	m := &Model{universal: r.Int(0, 1) == 1, weights: wire.List[int8](r)}
	blends := wire.List[float32](r)
	if len(m.weights) != 1<<tableBits || len(blends) != 3*len(m.blends) {
		r.Failf("it has %d weights and %d blends, and not %d and %d", len(m.weights), len(blends)/3, 1<<tableBits, len(m.blends))
	}
	if slices.ContainsFunc(blends, func(x float32) bool { return !(-100 < x && x < 100) }) {
		r.Failf("a blend is out of range")
	}
	if err := r.Close(); err != nil {
		return nil, fmt.Errorf("antecedent model: %w", err)
	}
	for i := range m.blends {
		m.blends[i] = blend{blends[3*i], blends[3*i+1], blends[3*i+2]}
	}
	return m, nil
}
