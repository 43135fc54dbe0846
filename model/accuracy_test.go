package model_test

import (
	"testing"

	"github.com/arcmill/arcmill/internal/learn/evaluate"
	"github.com/arcmill/arcmill/internal/learn/metric"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/testkit/corpora"
	"github.com/arcmill/arcmill/internal/testkit/realencoder"
	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/stages"
)

// trial is one pass of a model over a dev set. No test set belongs here: a floor on one would choose models by it.
type trial struct {
	corpus string
	// raw gives the model running text, and not the gold words.
	raw bool
}

var (
	ewtText  = trial{"en-ewt/dev.conllu", true}
	ewtWords = trial{"en-ewt/dev.conllu", false}
	gumText  = trial{"en-gum/dev.conllu", true}
	masc     = trial{"penn-masc/dev", false}
	craft    = trial{"penn-craft/dev", false}
	names    = trial{"entities/uner-ewt/dev.iob2", false}
)

// least holds the lowest F that passes, for each figure that scoreNamed knows.
type least map[string]float64

// floors lie a little under what each built-in model scores, so that a fault anywhere in the stages shows.
// After a change of model, go test -v -run Accuracy ./model prints the figures.
// A model with a pretrained encoder is slow, so give it one trial.
var floors = map[string]map[trial]least{
	"english-fast": {
		ewtText:  {"UPOS": 95.6, "Lemmas": 96.8, "LAS": 87.1, "ELAS": 85.9},
		ewtWords: {"beyond the tree": 71.4},
		gumText:  {"LAS": 88.0},
		masc:     {"detection": 79.2, "antecedents": 76.3},
		names:    {"entities": 73.1},
	},
	"english": {
		ewtText:  {"Words": 99.0, "Sentences": 89.0, "UPOS": 95.8, "Lemmas": 97.0, "LAS": 88.1, "ELAS": 87.0},
		ewtWords: {"beyond the tree": 72.7},
		gumText:  {"LAS": 89.0},
		masc:     {"detection": 80.6, "antecedents": 77.3},
		craft:    {"detection": 87.0, "antecedents": 85.0},
		names:    {"entities": 74.6},
	},
	"english-best": {
		ewtText: {"UPOS": 96.8, "LAS": 91.0, "ELAS": 90.1},
	},
}

// scoreNamed returns one figure of a report. Any other name than these four is one of the UD scorer's.
func scoreNamed(report *evaluate.Report, name string) metric.Count {
	switch name {
	case "beyond the tree":
		return report.Graph.BeyondTree
	case "entities":
		return report.Entities.All
	case "detection":
		return report.Traces.Detection
	case "antecedents":
		return report.Traces.Antecedent
	}
	return report.UD[name]
}

func TestAccuracyOnDev(t *testing.T) {
	for _, name := range model.Names() {
		t.Run(name, func(t *testing.T) {
			if len(floors[name]) == 0 {
				t.Fatal("every built-in model needs floors")
			}
			for trial, figures := range floors[name] {
				path := corpora.Path(t, trial.corpus)
				report := run(t, builtIn(t, name), path, trial.raw)
				for figure, floor := range figures {
					got, say := scoreNamed(report, figure).F(), t.Logf
					if !(got >= floor) {
						say = t.Errorf
					}
					say("%+v: %s is %.2f, and its floor %.1f", trial, figure, got, floor)
				}
			}
		})
	}
}

// builtIn opens a model by its name. It skips the test if the model's encoder would have to be downloaded, except in CI.
func builtIn(t *testing.T, name string) *model.Model {
	t.Helper()
	if name == "english-best" {
		realencoder.Open(t, realencoder.RoBERTa)
	}
	m, err := model.Named(name)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func run(t *testing.T, m *model.Model, path string, raw bool) *evaluate.Report {
	t.Helper()
	steps, err := stages.New(stages.Options{}, m)
	if err != nil {
		t.Fatal(err)
	}
	gold, err := treebank.Read(path)
	if err != nil {
		t.Fatal(err)
	}
	documents := evaluate.Words(gold, false)
	if raw {
		documents = evaluate.Text(gold)
	}
	parsed, err := evaluate.Parse(t.Context(), steps, documents)
	if err != nil {
		t.Fatal(err)
	}
	report, err := evaluate.Compare(gold, parsed)
	if err != nil {
		t.Fatal(err)
	}
	return report
}
