package main

import (
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/arcmill/arcmill/internal/testkit/corpora"
)

func TestTheEmbeddedTableIsWhatTheCorporaGive(t *testing.T) {
	want, err := learn(filepath.Dir(corpora.Path(t, "factuality")))
	if err != nil {
		t.Fatal(err)
	}
	if got, err := os.ReadFile(filepath.Join(corpora.Checkout(t), "extract", "implications.tsv")); err != nil || string(got) != want {
		t.Errorf("extract/implications.tsv is stale (%v); go doc ./internal/learn/implications says how to write it", err)
	}
}

func TestOnlyAClauseThatSurvivesNegationIsPresupposed(t *testing.T) {
	var sentences []judged
	for start, score := range map[string]float64{"knew": 3, "did n't know": 2, "stated": 3, "did n't state": 0} {
		sentences = append(sentences, judged{"Someone " + start + " that a particular thing happened", [][2]float64{{0, score}}})
	}
	got := fromTemplates(sentences, map[string]string{"knew": "know"})
	if want := (map[construction]string{{"that", "know"}: "++"}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
