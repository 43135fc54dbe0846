package model_test

import (
	"testing"

	"github.com/arcmill/arcmill/internal/learn/evaluate"
	"github.com/arcmill/arcmill/internal/learn/score"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/testkit/corpora"
	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/stages"
)

// The floors lie a little under what the embedded model scores on dev, so that a fault anywhere in the stages shows.
func TestEnglishAccuracy(t *testing.T) {
	english, err := model.English()
	if err != nil {
		t.Fatal(err)
	}
	steps, err := stages.New(stages.Options{}, english)
	if err != nil {
		t.Fatal(err)
	}
	run := func(corpus string, raw bool) *evaluate.Report {
		gold, err := treebank.Read(corpora.Path(t, corpus))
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
	atLeast := func(what string, got score.Count, floor float64) {
		if got.F() < floor {
			t.Errorf("%s: %.2f is below %.1f", what, got.F(), floor)
		}
	}
	ewt := run("en-ewt/dev.conllu", true).UD
	atLeast("EWT words", ewt["Words"], 99.0)
	atLeast("EWT sentences", ewt["Sentences"], 89.0)
	atLeast("EWT UPOS", ewt["UPOS"], 95.3)
	atLeast("EWT lemmas", ewt["Lemmas"], 96.3)
	atLeast("EWT LAS", ewt["LAS"], 85.8)
	atLeast("EWT ELAS", ewt["ELAS"], 84.8)
	atLeast("EWT arcs beyond the tree", run("en-ewt/dev.conllu", false).Graph.BeyondTree, 69.5)
	atLeast("GUM LAS", run("en-gum/dev.conllu", true).UD["LAS"], 87.3)
	atLeast("MASC antecedents", run("penn-masc/dev", false).Traces.Antecedent, 74.0)
	atLeast("CRAFT antecedents", run("penn-craft/dev", false).Traces.Antecedent, 85.0)
}
