package main

import (
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/stages"
)

// modelFlags choose the models and say how they run. The commands parse, eval and show share them.
type modelFlags struct {
	paths    []string
	weights  []float64
	beam     int
	search   string
	keepTags bool
	encoder  encoderFlags
}

func (f *modelFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&f.paths, "model", nil, "`model` file, or a built-in one: "+strings.Join(model.Names(), ", ")+"; repeat it for an ensemble (default: english)")
	f.encoder.register(cmd)
	flags.Float64SliceVar(&f.weights, "weights", nil, "each model's weight in an ensemble's vote, as `w1,w2,...` (default: equal)")
	flags.IntVar(&f.beam, "beam", 1, "derivations to keep at each step; 1 is greedy and fastest")
	flags.StringVar(&f.search, "search", "", "search `strategy`: greedy, beam or best-first; for a graph-based model, edmonds or eisner (default: by --beam and the model)")
	flags.BoolVar(&f.keepTags, "keep-tags", false, "use the tags that CoNLL-U input gives")
	flags.Lookup("weights").DefValue = "" // help would print "[]"
	offer(cmd, "search", "greedy", "beam", "best-first", "edmonds", "eisner")
}

// load opens the models. It returns their stages, and the id that names their partition of an output folder.
func (f *modelFlags) load(cmd *cobra.Command) (steps []pipeline.Stage, id string, err error) {
	if f.beam < 1 {
		return nil, "", usagef("--beam is %d, but must be at least 1", f.beam)
	}
	if models := max(1, len(f.paths)); len(f.weights) > 0 && len(f.weights) != models {
		return nil, "", usagef("--weights has %d values for %d models; give one for each --model", len(f.weights), models)
	}
	models, err := f.prepared(cmd)
	if err != nil {
		return nil, "", err
	}
	options := stages.Options{Beam: f.beam, Search: f.search, KeepTags: f.keepTags, Weights: f.weights}
	if steps, err = stages.New(options, models...); err != nil {
		return nil, "", usageError{err}
	}
	return steps, stages.ID(options, models...), nil
}

// prepared opens the models and gets their encoders.
func (f *modelFlags) prepared(cmd *cobra.Command) ([]*model.Model, error) {
	models, err := f.open()
	for i := 0; err == nil && i < len(models); i++ {
		err = models[i].Prepare(cmd.Context(), f.encoder.options(cmd))
	}
	return models, err
}

func (f *modelFlags) open() (models []*model.Model, err error) {
	if len(f.paths) == 0 {
		english, err := model.English()
		return []*model.Model{english}, err
	}
	for _, path := range f.paths {
		m, err := model.Open(path)
		if err != nil {
			return nil, err
		}
		models = append(models, m)
	}
	return models, nil
}

// isBuiltIn reports whether a path names a built-in model, and nothing on disk.
func isBuiltIn(path string) bool {
	_, err := os.Stat(path)
	return err != nil && slices.Contains(model.Names(), path)
}
