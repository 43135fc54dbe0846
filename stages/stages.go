// Package stages gives the steps of the analysis to a pipeline: segment, tag, parse, detransform and antecedents.
package stages

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/arcmill/arcmill/internal/nlp/engine"
	"github.com/arcmill/arcmill/internal/nlp/segment"
	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// Options says how to run the models. The zero value is the fastest.
type Options struct {
	// Beam is the number of derivations that search keeps. Up to 1, search is greedy.
	Beam int
	// Search is "greedy", "beam" or "best-first", or for a graph-based model "edmonds" or "eisner".
	// By default it follows from Beam and the model.
	Search string
	// KeepTags keeps the tags and lemmas that segmented input comes with.
	KeepTags bool
	// Weights gives each model's weight in an ensemble's vote. By default they are equal.
	Weights []float64
}

// New returns the five stages in order. Several models vote, and the first one segments.
//
// A stage of one's own may go anywhere in the list. It may drop sentences, but after segment it must not add any,
// because a resumed run relies on their numbers. Between tag and antecedents it must not remove sentences or words
// either, because those stages share the encoded batch.
func New(options Options, models ...*model.Model) ([]pipeline.Stage, error) {
	parts := make([]*engine.Model, len(models))
	for i, m := range models {
		parts[i] = engine.Of(m)
	}
	settings := engine.Options{
		Search: parser.Search{Kind: options.Search, Beam: options.Beam}, KeepTags: options.KeepTags, Weights: slices.Clone(options.Weights),
	}
	first, err := engine.NewWorker(settings, parts...)
	if err != nil {
		return nil, err
	}
	a := &analysis{idle: []*engine.Worker{first}, newWorker: func() (*engine.Worker, error) { return engine.NewWorker(settings, parts...) }}
	a.segmenters.New = func() any { return parts[0].Segmenter.NewSegmenter() }
	return []pipeline.Stage{
		stage{"segment", a.segment},
		stage{"tag", a.tag},
		stage{"parse", afterTag((*engine.Worker).Parse)},
		stage{"detransform", afterTag((*engine.Worker).Detransform)},
		stage{"antecedents", a.antecedents},
	}, nil
}

// ID names the partition that these models write: a single model's own id, or a digest of an ensemble and its weights.
func ID(options Options, models ...*model.Model) string {
	if len(models) == 1 {
		return models[0].ID()
	}
	var text []byte
	for i, m := range models {
		weight := 1.0
		if i < len(options.Weights) {
			weight = options.Weights[i]
		}
		text = fmt.Appendf(text, "%s %v\n", m.ID(), weight)
	}
	digest := sha256.Sum256(text)
	return "vote-" + hex.EncodeToString(digest[:6])
}

type stage struct {
	name    string
	process func(*pipeline.Batch) error
}

func (s stage) Name() string { return s.name }

func (s stage) Process(ctx context.Context, batch *pipeline.Batch) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return s.process(batch)
}

// analysis lends scratch memory to batches. There are never more workers than batches in flight.
type analysis struct {
	segmenters sync.Pool
	newWorker  func() (*engine.Worker, error)

	mutex sync.Mutex
	idle  []*engine.Worker
}

func (a *analysis) borrow() (*engine.Worker, error) {
	a.mutex.Lock()
	last := len(a.idle) - 1
	if last < 0 {
		a.mutex.Unlock()
		return a.newWorker()
	}
	defer a.mutex.Unlock()
	w := a.idle[last]
	a.idle = a.idle[:last]
	return w, nil
}

func (a *analysis) segment(batch *pipeline.Batch) error {
	segmenter := a.segmenters.Get().(*segment.Segmenter)
	defer a.segmenters.Put(segmenter)
	for i := range batch.Documents {
		segmenter.Segment(&batch.Documents[i])
	}
	return nil
}

func (a *analysis) tag(batch *pipeline.Batch) error {
	w, err := a.borrow()
	if err != nil {
		return err
	}
	batch.Work = w
	w.Tag(slices.DeleteFunc(slices.Collect(batch.Sentences()), func(s *sentence.Sentence) bool { return len(s.Tokens) == 0 }))
	return nil
}

func afterTag(step func(*engine.Worker)) func(*pipeline.Batch) error {
	return func(batch *pipeline.Batch) error {
		w, tagged := batch.Work.(*engine.Worker)
		if !tagged {
			return errors.New("the stage tag has to run first")
		}
		step(w)
		return nil
	}
}

func (a *analysis) antecedents(batch *pipeline.Batch) error {
	return afterTag(func(w *engine.Worker) {
		w.Resolve()
		batch.Work = nil
		a.mutex.Lock()
		defer a.mutex.Unlock()
		a.idle = append(a.idle, w)
	})(batch)
}
