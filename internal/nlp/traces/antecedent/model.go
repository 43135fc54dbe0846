// Package antecedent finds what each trace stands for, once the sentence is parsed.
//
// It works in three steps. Review (review.go) decides which traces there are: whether a site holds one, where a wh-phrase
// left its own, and whether conjuncts share a phrase. Binding (resolver.go) chooses each trace's antecedent and its edges.
// Linking (link.go) draws the arc that the trace stands for, and settles any contradiction with the parse.
//
// Each decision has a log-linear model of the parse. The trace tagger has seen the training sentences and is too often
// right on them, so these models learn without it. How far to trust the tagger beside them, and how sure a link is,
// are then measured on held-out sentences. Package tracetrain does the training.
package antecedent

import (
	"fmt"
	"math"
	"slices"

	"github.com/arcmill/arcmill/internal/base/wire"
)

const (
	formatVersion = 2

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
	// Trust holds the weights that turn the evidence for a link into its confidence.
	Trust Evidence
	// version is the format that the model was trained for. Each keeps its behaviour, so that stored rows can be made again.
	version int
	// universal says that the parser's labels are those of English UD, so that package udtree can read its trees.
	universal bool
}

// New returns a model without weights, for a parser whose labels are those of English UD or not.
func New(universal bool) *Model {
	return &Model{version: formatVersion, universal: universal, Trust: UsualTrust}
}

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
	// The groups from here on are new in version 2.
	sharedPhrase
	displacedPhrase
	blendGroups
)

// storedBlends returns the blends that the model's version has.
func (m *Model) storedBlends() []Blend {
	if m.version == 1 {
		return m.Blends[:sharedPhrase*styles]
	}
	return m.Blends[:]
}

// MarshalBinary writes the model for Unmarshal.
func (m *Model) MarshalBinary() ([]byte, error) {
	var (
		w      wire.Writer
		blends []float32
	)
	for _, b := range m.storedBlends() {
		blends = append(blends, b.Parse, b.Tagger, b.Nothing)
	}
	w.Int(m.version)
	w.Int(int(flag(m.universal)))
	wire.PutList(&w, m.Weights)
	wire.PutList(&w, blends)
	if m.version > 1 {
		wire.PutList(&w, m.Trust[:])
	}
	return w.Bytes(), nil
}

// Unmarshal reads a model.
func Unmarshal(data []byte) (*Model, error) {
	r := wire.NewReader(data)
	version := r.Int(1, math.MaxInt32)
	if version > formatVersion {
		r.Failf("its format is version %d and this build reads up to %d; use a newer arcmill", version, formatVersion)
	}
	m := &Model{version: version, universal: r.Int(0, 1) == 1, Weights: wire.List[int8](r)}
	blends, trust := wire.List[float32](r), m.Trust[:]
	if version > 1 {
		trust = wire.List[float32](r)
	}
	if len(m.Weights) != 1<<TableBits || len(blends) != 3*len(m.storedBlends()) || len(trust) != len(m.Trust) {
		r.Failf("its %d weights, %d blends and %d weights of evidence do not fit version %d", len(m.Weights), len(blends)/3, len(trust), version)
	}
	if slices.ContainsFunc(slices.Concat(blends, trust), func(x float32) bool { return !(-100 < x && x < 100) }) {
		r.Failf("a blend or a weight of evidence is out of range")
	}
	if err := r.Close(); err != nil {
		return nil, fmt.Errorf("antecedent model: %w", err)
	}
	copy(m.Trust[:], trust)
	for i := range m.storedBlends() {
		m.Blends[i] = Blend{blends[3*i], blends[3*i+1], blends[3*i+2]}
	}
	return m, nil
}
