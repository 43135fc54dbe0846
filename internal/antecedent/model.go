// Package antecedent finds what each trace stands for, once the sentence is parsed.
//
// A log-linear ranker picks a phrase, another trace or nothing from the candidates that hang off the path above the
// gap. Two more pick the phrase's first and last words, since the parser's phrases and Penn's often differ at the edges.
package antecedent

import (
	"fmt"

	"github.com/arcmill/arcmill/internal/wire"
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
	// universal says that the parser's labels are those of English UD, so that package gaps can read its trees.
	universal bool
}

// MarshalBinary writes the model for Unmarshal.
func (m *Model) MarshalBinary() ([]byte, error) {
	var w wire.Writer
	w.Int(formatVersion)
	if m.universal {
		w.Int(1)
	} else {
		w.Int(0)
	}
	wire.PutList(&w, m.weights)
	return w.Bytes(), nil
}

// Unmarshal reads a model.
func Unmarshal(data []byte) (*Model, error) {
	r := wire.NewReader(data)
	if version := r.Int(1, 1<<20); version > formatVersion {
		r.Failf("its format is version %d and this build reads up to %d; use a newer arcmill", version, formatVersion)
	}
	m := &Model{universal: r.Int(0, 1) == 1, weights: wire.List[int8](r)}
	if len(m.weights) != 1<<tableBits {
		r.Failf("it has %d weights and not %d", len(m.weights), 1<<tableBits)
	}
	if err := r.Close(); err != nil {
		return nil, fmt.Errorf("antecedent model: %w", err)
	}
	return m, nil
}
