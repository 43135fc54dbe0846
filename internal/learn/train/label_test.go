package train

import (
	"slices"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/sentence"
)

// Models that agree on the parse may still differ in what they make of its traces, and a student learns only the parse.
func TestLabelsLeaveOutTheArcsOfTraces(t *testing.T) {
	r := &run{recipe: Recipe{Workers: 1}}
	m, err := r.openModel(t.Context(), "english")
	if err != nil {
		t.Fatal(err)
	}
	s := &treebank.Sentence{}
	for word := range strings.FieldsSeq("The book is hard to read .") {
		s.Tokens = append(s.Tokens, sentence.Token{Form: word})
	}
	conllu.SetText(&s.Sentence, make([]bool, len(s.Tokens)))
	fromTrace := func(arc sentence.Arc) bool { return arc.Origin == sentence.FromTrace }

	parsed := bare([]*treebank.Sentence{s}, false)
	if err := r.analyse(t.Context(), parsed, m); err != nil || !slices.ContainsFunc(parsed[0].Arcs, fromTrace) {
		t.Fatalf("the parse should have a trace's arc: %v, %v", parsed[0].Arcs, err)
	}
	labelled, err := r.label(t.Context(), []*treebank.Sentence{s}, false, m)
	if err != nil {
		t.Fatal(err)
	}
	if want := slices.DeleteFunc(parsed[0].Arcs, fromTrace); !slices.Equal(labelled[0].Sentence.Arcs, want) {
		t.Errorf("got %v, want %v", labelled[0].Sentence.Arcs, want)
	}
}
