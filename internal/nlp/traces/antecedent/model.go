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

	// TableBits is the logarithm of the number of weights.
	TableBits = 18
	// WeightUnit is the value of one step of a stored weight.
	WeightUnit = 1.0 / 32
)

// Model is read-only and may be shared.
type Model struct {
	// Weights is the table that features are hashed into, in steps of WeightUnit.
	Weights []int8
	// Blends is indexed by a Choice's Blend. Those below FirstBlended are for decisions that the tagger has no say in.
	Blends [blendGroups * styles]Blend
	// universal says that the parser's labels are those of English UD, so that package udtree can read its trees.
	universal bool
}

// New returns a model without weights, for a parser whose labels are those of English UD or not.
func New(universal bool) *Model { return &Model{universal: universal} }

// Blend weighs the parse against the tagger. Nothing is added to the first option, which always says no.
type Blend struct{ Parse, Tagger, Nothing float32 }

// FirstBlended is the first index of Model.Blends that training fits.
const FirstBlended = styles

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
	for _, b := range m.Blends {
		blends = append(blends, b.Parse, b.Tagger, b.Nothing)
	}
	w.Int(formatVersion)
	w.Int(int(flag(m.universal)))
	wire.PutList(&w, m.Weights)
	wire.PutList(&w, blends)
	return w.Bytes(), nil
}

// Unmarshal reads a model.
func Unmarshal(data []byte) (*Model, error) {
	r := wire.NewReader(data)
	if version := r.Int(1, math.MaxInt32); version > formatVersion {
		r.Failf("its format is version %d and this build reads up to %d; use a newer arcmill", version, formatVersion)
	}
	m := &Model{universal: r.Int(0, 1) == 1, Weights: wire.List[int8](r)}
	blends := wire.List[float32](r)
	if len(m.Weights) != 1<<TableBits || len(blends) != 3*len(m.Blends) {
		r.Failf("it has %d weights and %d blends, and not %d and %d", len(m.Weights), len(blends)/3, 1<<TableBits, len(m.Blends))
	}
	if slices.ContainsFunc(blends, func(x float32) bool { return !(-100 < x && x < 100) }) {
		r.Failf("a blend is out of range")
	}
	if err := r.Close(); err != nil {
		return nil, fmt.Errorf("antecedent model: %w", err)
	}
	for i := range m.Blends {
		m.Blends[i] = Blend{blends[3*i], blends[3*i+1], blends[3*i+2]}
	}
	return m, nil
}
