// Package linear scores the parser's moves with the classifiers that the papers used: maximum entropy, a support vector
// machine and nearest neighbours. They read words that are already tagged. Package lineartrain trains them.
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
	learner    string
	scheme     *parser.Scheme
	classifier Classifier
	// sharpness turns the classifier's scores into logits.
	sharpness float32
}

// The learners, by the names that model files give them.
const (
	Maxent      = "maxent"
	SVM         = "svm"
	MemoryBased = "memory"
)

var readers = map[string]func(*wire.Reader, *parser.Scheme) Classifier{
	Maxent: Expansion(Combine).read, SVM: Expansion(PairUp).read, MemoryBased: readMemory,
}

// NewModel returns the model of a classifier that the named learner made. Its scores times sharpness are logits.
func NewModel(learner string, scheme *parser.Scheme, classifier Classifier, sharpness float32) *Model {
	return &Model{learner, scheme, classifier, sharpness}
}

// Classifier scores the moves of a state.
type Classifier interface {
	// Score fills a row of Stride scores.
	Score(atoms []hashing.Hash, scores []float32, s *Scratch)
	write(w *wire.Writer)
}

// Scorer is a parser.Scorer for one goroutine. It must be Reset before each batch.
type Scorer struct {
	model     *Model
	sentences []Words
	atoms     []hashing.Hash
	scratch   Scratch
}

// Reset reads the tagged sentences that the parser is about to be given.
func (s *Scorer) Reset(m *Model, sentences []*sentence.Sentence) {
	s.model, s.sentences = m, s.sentences[:0]
	for _, tagged := range sentences {
		s.sentences = append(s.sentences, HashWords(tagged))
	}
}

// Score writes a row of logits for each state.
func (s *Scorer) Score(states []*parser.State, scores []float32) {
	stride := s.model.scheme.Stride()
	for i, state := range states {
		s.atoms = s.sentences[state.Sentence].Describe(s.atoms, state)
		s.model.classifier.Score(s.atoms, scores[i*stride:][:stride], &s.scratch)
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
	w.Text(m.learner)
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
	m.learner = r.Text()
	read := readers[m.learner]
	if read == nil || scheme.ScoresArcs() {
		r.Failf("there is no learner %q for the system %s", m.learner, scheme.System())
	}
	r.Int(scheme.Moves(), scheme.Moves())
	if sharpness := wire.List[float32](r); len(sharpness) == 1 && !r.Failed() {
		m.sharpness, m.classifier = sharpness[0], read(r, scheme)
	} else {
		r.Failf("the scale of the scores is missing")
	}
	if err := r.Close(); err != nil {
		return nil, fmt.Errorf("the parser's weights are damaged: %w", err)
	}
	return m, nil
}
