package calibration

import (
	"slices"

	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/sentence"
)

// Pruning leaves out the arcs beyond the tree whose confidence is below Least. A false link does more harm than a missing one.
type Pruning struct{ Least float32 }

// Apply prunes a fresh parse. Every word keeps a path from the root. A noun keeps the roles that it took over from its
// relative pronoun, or the clause would be left with neither.
func (p *Pruning) Apply(s *sentence.Sentence) {
	for i := len(s.Arcs) - 1; i >= 0; i-- {
		arc := s.Arcs[i]
		if arc.Confidence < p.Least && arc.Head != s.Tokens[arc.Dependent-1].Head && hasTreePath(s, arc.Dependent) &&
			!slices.ContainsFunc(s.Arcs, func(a sentence.Arc) bool { return a.Head == arc.Dependent && a.Label == "ref" }) {
			s.Arcs = slices.Delete(s.Arcs, i, i+1)
		}
	}
}

// hasTreePath reports whether the graph has all of the tree's arcs from the root to a word.
func hasTreePath(s *sentence.Sentence, word int32) bool {
	for range s.Tokens {
		head := s.Tokens[word-1].Head
		if !slices.ContainsFunc(s.Arcs, func(a sentence.Arc) bool { return a.Dependent == word && a.Head == head }) {
			return false
		}
		if word = head; word == 0 {
			return true
		}
	}
	return false
}

// MarshalBinary gives the pruning's section of a model file.
func (p *Pruning) MarshalBinary() ([]byte, error) {
	var w wire.Writer
	wire.PutList(&w, []float32{p.Least})
	return w.Bytes(), nil
}

// UnmarshalPruning reads what MarshalBinary wrote.
func UnmarshalPruning(data []byte) (*Pruning, error) {
	r := wire.NewReader(data)
	values := wire.List[float32](r)
	if len(values) != 1 {
		r.Failf("it has %d numbers and not one", len(values))
	}
	if err := r.Close(); err != nil {
		return nil, err
	}
	return &Pruning{values[0]}, nil
}
