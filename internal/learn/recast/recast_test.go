package recast

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/testkit/rowtest"
	"github.com/arcmill/arcmill/sentence"
)

func parsed(tree, xpos string, lemmas map[int]string, entities ...sentence.Entity) *treebank.Sentence {
	s := &treebank.Sentence{HasSyntax: true, HasGraph: true, HasEntities: true, Sentence: rowtest.Tree(tree)}
	for i, tag := range strings.Fields(xpos) {
		t := &s.Tokens[i]
		t.XPOS, t.Lemma, t.Feats = tag, lemmas[i], map[string]string{"DT": "PronType=Art", "VBD": "VerbForm=Fin"}[tag]
	}
	s.Entities = entities
	return s
}

func TestEachKindGivesItsSentenceWithTheRightArcs(t *testing.T) {
	gold := []*treebank.Sentence{
		parsed("Today/NOUN/4/obl the/DET/3/det port/NOUN/4/nsubj plans/VERB/0/root to/PART/6/mark rent/VERB/4/xcomp the/DET/8/det dock/NOUN/6/obj to/ADP/10/case Orla/PROPN/6/obl ./PUNCT/4/punct",
			"NN DT NN VBZ TO VB DT NN IN NNP .", map[int]string{3: "plan"}, sentence.Entity{Type: "ORG", Start: 9, End: 10}),
		parsed("Storms/NOUN/2/nsubj damaged/VERB/0/root a/DET/4/det pier/NOUN/2/obj in/ADP/6/case Sligo/PROPN/2/obl ./PUNCT/2/punct",
			"NNS VBD DT NN IN NNP .", map[int]string{1: "damage"}, sentence.Entity{Type: "LOC", Start: 5, End: 6}),
		parsed("Frost/NOUN/2/nsubj damaged/VERB/0/root 12/NUM/4/nummod pipes/NOUN/2/obj ./PUNCT/2/punct", "NN VBD CD NNS .", map[int]string{1: "damage"}),
		parsed("We/PRON/4/nsubj have/AUX/4/aux not/PART/4/advmod paid/VERB/0/root", "PRP VBP RB VBN", map[int]string{2: "not"}),
	}
	// Each sentence is written as its words, its arcs as head>label>dependent, and its entities.
	var made []string
	for seed := range uint64(400) {
		for _, s := range Sentences(gold, 1000, seed) {
			text := s.Text + " |"
			for _, arc := range s.Arcs {
				word := s.Tokens[arc.Dependent-1]
				if word.Head != arc.Head || !strings.HasPrefix(arc.Label, word.Deprel) || len(s.Arcs) != len(s.Tokens) {
					t.Fatalf("%s: %+v has the arc %+v", s.Text, word, arc)
				}
				if arc.Head > 0 {
					text += " " + s.Tokens[arc.Head-1].Form + ">" + arc.Label + ">" + word.Form
				}
			}
			for _, e := range s.Entities {
				text += " " + e.Type + ":" + s.Tokens[e.Start].Form
			}
			made = append(made, text)
		}
	}
	for _, want := range []string{
		`^Port Plans to Rent Dock to Orla \|.* Rent>obj>Dock .*ORG:Orla$`,
		`^Rent dock to Orla \. \|`,
		`^Does the port plan to rent the dock to Orla \? \|.* plan>aux>Does .*ORG:Orla$`,
		`^Pier damaged in Sligo \|.* damaged>nsubj:pass>Pier .*LOC:Sligo$`,
		`^Storms to damage pier in Sligo \|.* damage>nsubj>Storms .*damage>mark>to .*LOC:Sligo$`,
		`^SLIGO \( Orla \) - Frost damaged 12 pipes \. \|.* damaged>nsubj>Frost .*damaged>parataxis>SLIGO .*LOC:SLIGO ORG:Orla$`,
		`^Storms damaged a pier , and frost 12 pipes \. \|.* damaged>conj:and>frost .*frost>orphan>pipes`,
		`^We have nt paid \|`,
		`^Frost damaged -12 pipes \. \|`,
		`^Storms damaged a pier on \d{4}-\d\d-\d\d \. \|.* DATE:\d{4}-`,
		`^Storms damaged a pier at \d{3}-\d{4} \. \|.*punct>\.$`,
	} {
		if !slices.ContainsFunc(made, regexp.MustCompile(want).MatchString) {
			t.Errorf("none of %d sentences matches %s", len(made), want)
		}
	}
	if first := gold[1].Tokens[0]; first.Form != "Storms" || first.Head != 2 || len(gold[1].Arcs) != 7 {
		t.Errorf("the corpus was changed: %+v", gold[1])
	}
}
