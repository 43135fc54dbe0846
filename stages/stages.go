// Package stages gives the steps of the analysis to a pipeline: segment, tag, parse, detransform, antecedents and link.
package stages

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"

	"github.com/arcmill/arcmill/internal/base/rowsettings"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/pipeline"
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
	// KeepTraces keeps the types and positions of the traces that segmented input comes with,
	// and only recovers their antecedents. It is for a single model.
	KeepTraces bool
}

// New returns the six stages in order. Several models vote; the first one segments, and the first with a linker links.
// The last stage, link, may be left out. It does nothing for models without a linker.
//
// A stage of one's own may go anywhere in the list, and may drop sentences. After segment it must not add any,
// because a resumed run relies on their numbers. Between tag and antecedents it must not add or remove words either,
// because those stages share the encoded batch; they report it as an error. Link leaves out the sentences that were dropped,
// and finds no mentions in one whose words were changed.
func New(options Options, models ...*model.Model) ([]pipeline.Stage, error) {
	options.Weights = slices.Clone(options.Weights)
	a := &analysis{options: options}
	for _, m := range models {
		a.models = append(a.models, components.Of(m))
	}
	w, err := newWorker(a.options, a.models)
	if err != nil {
		return nil, err
	}
	a.giveBack(w)
	a.segmenters.New = func() any { return a.models[0].Segmenter.NewSegmenter() }
	settings := options.settings()
	return []pipeline.Stage{
		stage{"segment", settings, a.segment},
		stage{"tag", settings, a.first((*worker).tag)},
		stage{"parse", settings, a.next((*worker).parse)},
		stage{"detransform", settings, a.next((*worker).detransform)},
		stage{"antecedents", settings, a.last((*worker).recoverAntecedents)},
		stage{"link", settings, a.link},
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
	name     string
	settings map[string]string
	process  func(*pipeline.Batch) error
}

func (s stage) Name() string { return s.name }

func (s stage) Process(ctx context.Context, batch *pipeline.Batch) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	rowsettings.Report(ctx, s.settings) // for a run in which wrappers hide RowSettings
	return s.process(batch)
}
