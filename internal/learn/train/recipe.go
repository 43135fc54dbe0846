// Package train learns a whole model from a recipe.
package train

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/nettrain"
	"github.com/arcmill/arcmill/internal/nlp/modelfile"
	"github.com/arcmill/arcmill/internal/nlp/recurrent"
	"github.com/arcmill/arcmill/parser"
)

// Recipe is all that decides a model.
type Recipe struct {
	Name    string             `json:"name,omitempty"`
	Licence string             `json:"licence,omitempty"`
	Credits []modelfile.Credit `json:"credits,omitempty"`

	// Root is the folder that relative paths start from.
	Root  string   `json:"-"`
	Train []Corpus `json:"train"`
	Dev   []Corpus `json:"dev"`
	// Penn is one of PennMethods: what to learn from Penn trees. By default it follows from the corpora.
	Penn string `json:"penn,omitempty"`
	// Raw lists files and folders of plain text, for word vectors and for the teachers to label.
	Raw []string `json:"raw,omitempty"`

	Learner  string `json:"learner"`
	System   string `json:"system"`
	Backward bool   `json:"backward,omitempty"`
	// Direct lifts only the arcs that cross, as the 2008 paper does.
	Direct  bool              `json:"direct,omitempty"`
	Network nettrain.Settings `json:"network"`
	Seed    uint64            `json:"seed"`
	// Workers is the number of shards in a batch, which affects rounding and dropout. By default it is the number of cores.
	Workers int `json:"workers,omitempty"`

	// Teachers holds changes to this recipe. Each gives a model, and their vote labels the raw text.
	Teachers []json.RawMessage `json:"teachers,omitempty"`
	// TaughtWeight is the share of that text in each epoch.
	TaughtWeight float64 `json:"taught_weight,omitempty"`
}

// Corpus is a treebank file or folder.
type Corpus struct {
	Path string `json:"path"`
	// Weight is how many times an epoch reads the corpus. By default it is 1.
	Weight float64 `json:"weight,omitempty"`
	// DeriveTraces reads some types of trace off English UD graphs.
	DeriveTraces bool `json:"derive_traces,omitempty"`
}

// Corpora gives each path the default settings.
func Corpora(paths []string) []Corpus {
	return each(paths, func(path string) Corpus { return Corpus{Path: path} })
}

// Default returns the recipe that flags and recipe files change.
func Default() Recipe {
	return Recipe{
		Learner: learners[0].name, System: parser.Systems()[0], Seed: 1, TaughtWeight: 0.25,
		Network: nettrain.Settings{
			Shape:  recurrent.Shape{Embedding: 128, Width: 128, TagLayers: 2, ParseLayers: 1, Hidden: 128},
			Epochs: 30, BatchWords: 1000, Rate: 0.003, Decay: 0.03, Dropout: 0.25,
		},
	}
}

// ReadRecipe reads a JSON file of changes to the default.
func ReadRecipe(path string) (Recipe, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return Recipe{}, fmt.Errorf("reading the recipe: %w", err)
	}
	r, err := Default().changed(data)
	if err != nil {
		return Recipe{}, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

// changed returns a copy with the fields that the JSON names replaced.
func (r Recipe) changed(changes []byte) (Recipe, error) {
	// Decoding writes into a list's old elements, so lists start empty and are put back if they stay so.
	next := r
	next.Credits, next.Train, next.Dev, next.Raw, next.Teachers = nil, nil, nil, nil, nil
	changes = bytes.TrimPrefix(changes, []byte("\ufeff"))
	decoder := json.NewDecoder(bytes.NewReader(changes))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&next); err != nil {
		if syntax := new(json.SyntaxError); errors.As(err, &syntax) {
			err = fmt.Errorf("line %d: %w", 1+bytes.Count(changes[:min(int(syntax.Offset), len(changes))], []byte("\n")), err)
		}
		return r, err
	}
	keep(&next.Credits, r.Credits)
	keep(&next.Train, r.Train)
	keep(&next.Dev, r.Dev)
	keep(&next.Raw, r.Raw)
	return next, nil
}

func keep[T any](list *[]T, old []T) {
	if *list == nil {
		*list = old
	}
}

// Check reports what is missing from the recipe or makes no sense in it.
func (r Recipe) Check() error {
	n := r.Network
	switch {
	case len(r.Train) == 0 || len(r.Dev) == 0:
		return errors.New("training needs at least one treebank to train on (--train) and one to choose the best epoch on (--dev)")
	case slices.ContainsFunc(r.Train, func(c Corpus) bool { return c.Weight < 0 || c.Weight > 1000 }):
		return errors.New("a corpus's weight must lie between 0 and 1000")
	case !slices.Contains(parser.Systems(), r.System):
		return fmt.Errorf("there is no system %q; choose one of %s", r.System, strings.Join(parser.Systems(), ", "))
	case !slices.Contains(Learners(), r.Learner):
		return fmt.Errorf("there is no learner %q; choose one of %s", r.Learner, strings.Join(Learners(), ", "))
	case n.Epochs < 1 || n.GoldEpochs < 0 || n.BatchWords < 1 || r.Workers < 0:
		return errors.New("epochs and batch_words must be at least 1, and gold_epochs and workers cannot be negative")
	case n.Rate <= 0 || n.Rate > 1 || n.Decay < 0 || n.Decay > 1 || n.Dropout < 0 || n.Dropout >= 1:
		return errors.New("rate, decay and dropout must lie between 0 and 1")
	case n.ParseLayers < 1:
		return errors.New("parse_layers must be at least 1")
	case len(r.Teachers) > 0 && (len(r.Raw) == 0 || r.TaughtWeight <= 0 || r.TaughtWeight > 1000):
		return errors.New("teachers need raw text to label, and a taught_weight above 0")
	}
	for i, changes := range r.Teachers {
		teacher, err := r.changed(changes)
		if err == nil {
			err = teacher.Check()
		}
		if err != nil {
			return fmt.Errorf("teacher %d: %w", i+1, err)
		}
	}
	return errors.Join(r.checkPenn(), r.checkLinear(), n.Check())
}
