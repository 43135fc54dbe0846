// Package linear holds the papers' learners for the parser: maximum entropy, a support vector machine and nearest
// neighbours. They score moves from words that are already tagged.
package linear

import (
	"fmt"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/sentence"
)

// Model is a trained learner. It is read-only and may be shared.
type Model struct {
	learner    *learner
	scheme     *parser.Scheme
	classifier classifier
	// sharpness turns the classifier's scores into logits.
	sharpness float32
}

// classifier scores the moves of a state.
type classifier interface {
	// score fills a row of Stride scores.
	score(atoms []hashing.Hash, scores []float32, s *scratch)
	write(w *wire.Writer)
}

// Scorer is a parser.Scorer for one goroutine. It must be Reset before each batch.
type Scorer struct {
	model     *Model
	sentences []words
	atoms     []hashing.Hash
	scratch   scratch
}

// Reset reads the tagged sentences that the parser is about to be given.
func (s *Scorer) Reset(m *Model, sentences []*sentence.Sentence) {
	s.model, s.sentences = m, s.sentences[:0]
	for _, tagged := range sentences {
		s.sentences = append(s.sentences, hashWords(tagged))
	}
}

// Score writes a row of logits for each state.
func (s *Scorer) Score(states []*parser.State, scores []float32) {
	stride := s.model.scheme.Stride()
	for i, state := range states {
		s.atoms = s.sentences[state.Sentence].describe(s.atoms, state)
		s.model.classifier.score(s.atoms, scores[i*stride:][:stride], &s.scratch)
	}
	for i := range len(states) * stride {
		scores[i] *= s.model.sharpness
	}
}

const modelVersion = 1

// MarshalBinary writes the model without its scheme.
func (m *Model) MarshalBinary() ([]byte, error) {
	var w wire.Writer
	w.Int(modelVersion)
	w.Text(m.learner.name)
	w.Int(m.scheme.Moves())
	wire.PutList(&w, []float32{m.sharpness})
	m.classifier.write(&w)
	return w.Bytes(), nil
}

// Unmarshal reads a model that was trained with the scheme.
func Unmarshal(data []byte, scheme *parser.Scheme) (*Model, error) {
	r := wire.NewReader(data)
	if version := r.Int(1, 1<<20); version > modelVersion {
		return nil, fmt.Errorf("the parser's weights have version %d and this arcmill reads up to %d: install a newer one", version, modelVersion)
	}
	m := &Model{scheme: scheme}
	var err error
	if m.learner, err = learnerFor(r.Text(), scheme.System()); err != nil {
		r.Failf("%w", err)
	}
	r.Int(scheme.Moves(), scheme.Moves())
	if sharpness := wire.List[float32](r); len(sharpness) == 1 && !r.Failed() {
		m.sharpness, m.classifier = sharpness[0], m.learner.read(r, scheme)
	} else {
		r.Failf("the scale of the scores is missing")
	}
	if err := r.Close(); err != nil {
		return nil, fmt.Errorf("the parser's weights are damaged: %w", err)
	}
	return m, nil
}
