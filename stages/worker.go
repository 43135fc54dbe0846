package stages

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/nlp/entity"
	"github.com/arcmill/arcmill/internal/nlp/lemma"
	"github.com/arcmill/arcmill/internal/nlp/linear"
	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/internal/nlp/pretrained"
	"github.com/arcmill/arcmill/internal/nlp/traces/antecedent"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// worker is the scratch memory that one batch uses from tag to antecedents.
type worker struct {
	members  []*member
	weights  []float64
	resolver *antecedent.Resolver
	// reader is the member whose states the linker reads, or nil.
	reader *member
	tagged
}

// member is one model's share of a worker. Several make an ensemble.
type member struct {
	model                *components.Model
	keepTags, keepTraces bool
	network              network.Runner
	lemmas               *lemma.Cache
	parser               *parser.Parser
	linear               linear.Scorer

	sentences []*sentence.Sentence
	gaps      []int32              // the class of gap at each position of the batch
	classes   []int32              // and that of the tag
	starts    []int                // where each sentence's positions start
	guesses   [][]antecedent.Guess // by sentence
	// entityScores has a row for each position of the batch.
	entityScores kernel.Floats
	entities     entity.Decoder
	threading
	reading
}

// newWorker checks the options and returns a worker. The first model that can recovers the antecedents.
func newWorker(options Options, models []*components.Model) (*worker, error) {
	if len(models) == 0 {
		return nil, errors.New("no model was given")
	}
	w := &worker{weights: options.Weights}
	if len(w.weights) == 0 {
		w.weights = slices.Repeat([]float64{1}, len(models))
	}
	if len(w.weights) != len(models) {
		return nil, fmt.Errorf("there are %d weights for %d models", len(w.weights), len(models))
	}
	if options.KeepTraces && len(models) > 1 {
		return nil, errors.New("given traces can be kept only with a single model")
	}
	for i, m := range models {
		if !(w.weights[i] > 0) || math.IsInf(w.weights[i], 0) {
			return nil, fmt.Errorf("the weight %v is not a positive number", w.weights[i])
		}
		search, err := m.Scheme.NewParser(parser.Search{Kind: options.Search, Beam: options.Beam})
		if err != nil {
			return nil, err
		}
		if err := m.Network.Prepare(context.Background(), pretrained.Options{}); err != nil {
			return nil, err
		}
		runner := m.NewRunner()
		if m.HeadVote != nil {
			if err := search.Consult(runner, m.HeadVote.Weight); err != nil {
				return nil, err
			}
		}
		w.members = append(w.members, &member{
			model: m, keepTags: options.KeepTags, keepTraces: options.KeepTraces,
			network: runner, lemmas: m.Lemmas.NewCache(m.Tags), parser: search,
		})
		if w.reader == nil && m.StandIn == nil && (m.Linker != nil || m.SeeStates != nil) {
			w.reader = w.members[i]
		}
		if w.resolver == nil && m.Antecedents != nil {
			w.resolver = m.Antecedents.NewResolver()
		}
	}
	return w, nil
}

// release lets go of the batch, so that an idle worker keeps no text alive.
func (w *worker) release() {
	w.forget()
	for _, m := range w.members {
		m.sentences, m.threading = nil, threading{}
		m.heads.reset()
	}
}

// analysis lends workers to batches. There are never more workers than batches in flight.
type analysis struct {
	options    Options
	models     []*components.Model
	segmenters sync.Pool
	linkings   sync.Pool

	mutex sync.Mutex
	idle  []*worker
}

func (a *analysis) borrow() (*worker, error) {
	a.mutex.Lock()
	last := len(a.idle) - 1
	if last < 0 {
		a.mutex.Unlock()
		return newWorker(a.options, a.models)
	}
	defer a.mutex.Unlock()
	w := a.idle[last]
	a.idle = a.idle[:last]
	return w, nil
}

func (a *analysis) giveBack(w *worker) {
	w.release()
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.idle = append(a.idle, w)
}

// first makes the stage that borrows a worker for the batch.
func (a *analysis) first(step func(*worker)) func(*pipeline.Batch) error {
	return func(batch *pipeline.Batch) error {
		w, err := a.borrow()
		if err != nil {
			return err
		}
		batch.Work = w
		w.take(batch)
		step(w)
		w.writeBack()
		return nil
	}
}

// next makes a stage that goes on with the batch's worker.
func (a *analysis) next(step func(*worker)) func(*pipeline.Batch) error {
	return func(batch *pipeline.Batch) error {
		w, isTagged := batch.Work.(*worker)
		if !isTagged {
			return errors.New("the stage tag has to run first")
		}
		if err := w.follow(batch); err != nil {
			return err
		}
		if a.models[0].Parses() {
			step(w)
		}
		w.writeBack()
		return nil
	}
}

// last makes the stage that returns the worker. That is not link, since a program may leave link out.
func (a *analysis) last(step func(*worker)) func(*pipeline.Batch) error {
	next := a.next(step)
	return func(batch *pipeline.Batch) error {
		if err := next(batch); err != nil {
			return err
		}
		a.handOver(batch)
		return nil
	}
}
