package metric

import (
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/internal/testkit/tracetest"
	"github.com/arcmill/arcmill/sentence"
)

func parsed(texts ...string) (sentences []*sentence.Sentence) {
	for _, text := range texts {
		sentences = append(sentences, tracetest.Parse(text))
	}
	return sentences
}

func check(t *testing.T, counts map[string][2]Count) {
	t.Helper()
	for name, c := range counts {
		if c[0] != c[1] {
			t.Errorf("%s: got %+v, want %+v", name, c[0], c[1])
		}
	}
}

func TestArcs(t *testing.T) {
	gold := parsed("we/X/2/nsubj/3:nsubj:xsubj try/X/0/root singing/X/2/xcomp/2:obj", "go/X/0/root")
	system := parsed("we/X/2/nsubj:pass/3:nsubj:xsubj try/X/0/root singing/X/1/acl", "go/X/0/root")
	system[0].Arcs = append(system[0].Arcs, sentence.Arc{Head: 2, Dependent: 3, Label: "xcomp", Origin: sentence.FromTrace})
	graph, tree := Graph(gold, system), Tree(gold, system)
	uas, las := Attachment(gold, system)
	check(t, map[string][2]Count{
		"labelled":   {graph.Labelled, {3, 6, 5}},
		"unlabelled": {graph.Unlabelled, {4, 5, 5}},
		"beyond":     {graph.BeyondTree, {1, 1, 1}},
		"exact":      {graph.Exact, {1, 2, 2}},
		"acl":        {graph.ByLabel["acl"], {0, 0, 1}},
		"tree":       {tree.Labelled, {2, 4, 4}},
		"UAS":        {uas, {3, 4, 4}},
		"LAS":        {las, {3, 4, 4}},
	})
}

func TestTraces(t *testing.T) {
	const words = `"/X/0/x Ann/X/0/x was/X/0/x told/X/0/x `
	got := Traces(parsed(words+"<NP-NP:1-2> <NP-NP:1-2> go/X/0/x <WH-NP:0-0> <UNIT>"), parsed(words+"<NP-NP:0-2> <PRO-NP> go/X/0/x <WH-NP:1-1> <UNIT>"))
	check(t, map[string][2]Count{
		"detection":  {got.Detection, {3, 4, 4}},
		"antecedent": {got.Antecedent, {2, 4, 4}},
		"bound":      {got.BoundOnly, {1, 3, 2}},
		"NP-NP":      {got.ByType["NP-NP"], {1, 2, 1}},
	})
}

// The sides differ in a sentence break, a token and a multi-word token.
func TestUDAlignsDifferentWords(t *testing.T) {
	gold := parsed("I/X/4/nsubj ca/X/4/aux n't/X/4/advmod go/X/0/root", "e/X/2/compound mail/X/0/root me/X/2/obj")
	system := parsed("I/X/4/nsubj can/X/4/aux 't/X/4/advmod go/X/0/root email/X/4/obj me/X/5/obj")
	for _, s := range append(gold, system...) {
		conllu.SetText(s, make([]bool, len(s.Tokens)))
	}
	gold[0].Tokens[2].ContinuesToken, system[0].Tokens[2].ContinuesToken = true, true
	got, err := UD(gold, system)
	if err != nil {
		t.Fatal(err)
	}
	check(t, map[string][2]Count{
		"Tokens":    {got.Tokens, {4, 6, 5}},
		"Sentences": {got.Sentences, {0, 2, 1}},
		"Words":     {got.Words, {3, 7, 6}},
		"LAS":       {got.LAS, {2, 7, 6}},
		"CLAS":      {got.CLAS, {2, 6, 5}},
		"MLAS":      {got.MLAS, {1, 6, 5}},
		"ELAS":      {got.ELAS, {2, 7, 6}},
	})
}

func TestUDIgnoresSubtypesAndLanguageSpecificFeatures(t *testing.T) {
	gold, system := parsed("go/X/0/root home=home/X/1/obl:to"), parsed("go=went/X/0/root home=house/X/1/obl:in")
	gold[0].Tokens[0].Feats, system[0].Tokens[0].Feats = "Mood=Imp|Typo=Yes", "Mood=Imp"
	got, _ := UD(gold, system)
	check(t, map[string][2]Count{
		"UFeats": {got.UFeats, {2, 2, 2}}, "Lemmas": {got.Lemmas, {1, 2, 2}}, "LAS": {got.LAS, {2, 2, 2}},
		"ELAS": {got.ELAS, {1, 2, 2}}, "EULAS": {got.EULAS, {2, 2, 2}},
	})
}

func TestDifferentTextIsLocated(t *testing.T) {
	gold, system := parsed("go/X/0/x", "stay/X/0/x"), parsed("go/X/0/x", "stop/X/0/x")
	if _, err := UD(gold, system); err == nil || !strings.Contains(err.Error(), `sentence 2: without spaces, the gold goes on "stay" and the parse "stop"`) {
		t.Errorf("got %v", err)
	}
	if _, err := UD(gold, nil); err == nil {
		t.Error("an empty parse was scored")
	}
	if err := SameWords(gold, system); err == nil || !strings.Contains(err.Error(), "word 1 of sentence 2") {
		t.Errorf("got %v", err)
	}
}
