package engine

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/arcmill/arcmill/internal/nlp/traces/antecedent"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/sentence"
)

// Options says how to run the models.
type Options struct {
	Search parser.Search
	// KeepTags keeps the tags and lemmas that words come with.
	KeepTags bool
	// KeepTraces keeps the types and positions of the traces that sentences come with. It is for one model.
	KeepTraces bool
	// Weights gives each model's weight in the vote. By default they are equal.
	Weights []float64
}

// Worker is one goroutine's scratch memory for one model or an ensemble.
// A batch goes through Tag, Parse, Detransform and Resolve, in that order.
type Worker struct {
	members   []*member
	weights   []float64
	resolver  *antecedent.Resolver
	sentences []*sentence.Sentence
}

// NewWorker checks the options and returns a worker. The first model that can recovers the antecedents.
func NewWorker(options Options, models ...*Model) (*Worker, error) {
	if len(models) == 0 {
		return nil, errors.New("no model was given")
	}
	w := &Worker{weights: options.Weights}
	if len(w.weights) == 0 {
		w.weights = slices.Repeat([]float64{1}, len(models))
	}
	if len(w.weights) != len(models) {
		return nil, fmt.Errorf("there are %d weights for %d models", len(w.weights), len(models))
	}
	for i, m := range models {
		if !(w.weights[i] > 0) || math.IsInf(w.weights[i], 0) {
			return nil, fmt.Errorf("the weight %v is not a positive number", w.weights[i])
		}
		member, err := newMember(m, options)
		if err != nil {
			return nil, err
		}
		w.members = append(w.members, member)
		if w.resolver == nil && m.Antecedents != nil {
			w.resolver = m.Antecedents.NewResolver()
		}
	}
	return w, nil
}

// UseNetwork replaces the first model's network with another that has the same classes.
func (w *Worker) UseNetwork(n Network) { w.members[0].network = n }

// Tag gives the words their tags and lemmas, and the sentences their traces. No sentence may be empty.
func (w *Worker) Tag(sentences []*sentence.Sentence) {
	w.sentences = sentences
	if len(w.members) == 1 {
		w.members[0].tag(sentences)
		return
	}
	for _, m := range w.members {
		m.tag(copies(sentences))
	}
	w.eachBallot(voteOnTags)
}

// Parse searches for each sentence's derivation.
func (w *Worker) Parse() {
	for _, m := range w.members {
		m.parse()
	}
}

// Detransform writes the trees and graphs.
func (w *Worker) Detransform() {
	for _, m := range w.members {
		m.detransform()
	}
	if len(w.members) > 1 {
		w.eachBallot(parser.Vote)
	}
}

// Resolve recovers the traces' antecedents, and lets go of the batch.
func (w *Worker) Resolve() {
	w.recoverAntecedents()
	w.sentences = nil
	for _, m := range w.members {
		m.sentences, m.threading = nil, threading{}
	}
}

// AnalysisBatch is the number of sentences that Analyse takes through the steps at once.
const AnalysisBatch = 256

// Analyse runs all four steps on any number of sentences.
func (w *Worker) Analyse(sentences []*sentence.Sentence) {
	for batch := range slices.Chunk(sentences, AnalysisBatch) {
		if w.Tag(batch); !w.members[0].model.parses() {
			continue // training is scoring the tagger of a linear model, which comes before its parser
		}
		w.Parse()
		w.Detransform()
		w.Resolve()
	}
}
