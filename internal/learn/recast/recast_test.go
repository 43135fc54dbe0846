package recast

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/testkit/rowtest"
	"github.com/arcmill/arcmill/sentence"
)

func TestEachKindKeepsTheClausesSyntaxAndEntities(t *testing.T) {
	gold := &treebank.Sentence{HasSyntax: true, HasGraph: true, HasEntities: true, Sentence: rowtest.Tree(
		"Today/NOUN/4/obl the/DET/3/det port/NOUN/4/nsubj plans/VERB/0/root to/PART/6/mark rent/VERB/4/xcomp the/DET/8/det dock/NOUN/6/obj to/ADP/10/case Orla/PROPN/6/obl ./PUNCT/4/punct")}
	for i, xpos := range strings.Fields("NN DT NN VBZ TO VB DT NN IN NNP .") {
		gold.Tokens[i].XPOS = xpos
	}
	gold.Tokens[1].Feats, gold.Tokens[6].Feats, gold.Tokens[3].Lemma = "PronType=Art", "PronType=Art", "plan"
	gold.Entities = []sentence.Entity{{Type: "PER", Start: 9, End: 10}}
	texts := map[string]bool{}
	for seed := range uint64(300) {
		for _, s := range Sentences([]*treebank.Sentence{gold}, 100, seed) {
			texts[s.Text] = true
			if len(s.Entities) != 1 || s.Tokens[s.Entities[0].Start].Form != "Orla" || len(s.Arcs) != len(s.Tokens) {
				t.Fatalf("%s: entities %v, arcs %v", s.Text, s.Entities, s.Arcs)
			}
			for _, arc := range s.Arcs {
				word := s.Tokens[arc.Dependent-1]
				if word.Head != arc.Head || strings.EqualFold(word.Form, "dock") && !strings.EqualFold(s.Tokens[word.Head-1].Form, "rent") {
					t.Fatalf("%s: %+v has the arc %+v", s.Text, word, arc)
				}
			}
		}
	}
	for _, want := range []string{"Port Plans to Rent Dock to Orla", "Rent dock to Orla .", "Does the port plan to rent the dock to Orla ?"} {
		if !texts[want] {
			t.Errorf("%q is not among %q", want, slices.Sorted(maps.Keys(texts)))
		}
	}
}
