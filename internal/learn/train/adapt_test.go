package train

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/sentence"
)

func TestAdaptKeepsOnlyWhatBothModelsAgreeOn(t *testing.T) {
	recipe, folder := river(t, `{}`), t.TempDir()
	known := &run{recipe: recipe, model: &components.Model{}}
	if err := known.read(t.Context()); err != nil {
		t.Fatal(err)
	}
	// Both models know the first sentence by heart, and it comes twice. The last is too strange to agree on.
	first := known.train[0].Sentences[0]
	text := strings.Repeat(first.Text+"\n\n", 2) + "Of and of who quite to but seven under which or never than by at was the the to it"
	recipe.Raw = []string{filepath.Join(folder, "raw.txt")}
	if err := os.WriteFile(recipe.Raw[0], []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(folder, "adapted.model")
	a, err := Adapt(t.Context(), recipe, Options{Checkpoints: filepath.Join(folder, "checkpoints")}, nil, path)
	if err != nil {
		t.Fatal(err)
	}
	if a.Kept != (Amount{1, len(first.Tokens)}) || a.Parsed.Sentences != 2 || !strings.HasPrefix(a.Text(), "kept 1 of 2 sentences (50.0%)") {
		t.Errorf("got %s", a.Text())
	}
	if a.Before["river.conllu"]["las"] != 100 || a.After["river.conllu"]["las"] != 100 {
		t.Errorf("got %s", a.Text())
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	m, err := components.Decode(data)
	if err != nil {
		t.Fatal(err)
	}
	if added := m.Description.Corpora[len(recipe.Train)]; !added.ModelLabelled || added.Words != len(first.Tokens) || m.ID != a.Model {
		t.Errorf("the model %s lists %+v", m.ID, added)
	}
}

func TestAgreementCoversTreeAndGraphButNotConfidence(t *testing.T) {
	base := sentence.Sentence{
		Tokens: []sentence.Token{{Head: 0, Deprel: "root"}, {Head: 1, Deprel: "obj"}},
		Arcs:   []sentence.Arc{{Head: 1, Dependent: 2, Label: "obj", Origin: sentence.FromParser}},
	}
	for name, c := range map[string]struct {
		change func(*sentence.Sentence)
		same   bool
	}{
		"confidence":    {func(s *sentence.Sentence) { s.Arcs[0].Confidence = 1 }, true},
		"a further arc": {func(s *sentence.Sentence) { s.Arcs = append(s.Arcs, sentence.Arc{Origin: sentence.FromParser}) }, false},
		"a relation":    {func(s *sentence.Sentence) { s.Tokens[1].Deprel = "obl" }, false},
	} {
		other := sentence.Sentence{Tokens: slices.Clone(base.Tokens), Arcs: slices.Clone(base.Arcs)}
		if c.change(&other); sameSyntax(&base, &other) != c.same {
			t.Errorf("%s: want agreement %v", name, c.same)
		}
	}
}

func TestSenselessAdaptationsAreRefused(t *testing.T) {
	a, withText := &components.Model{ID: "a"}, river(t, `{"raw": ["river.txt"]}`)
	for want, err := range map[string]error{
		"name it with --raw": CheckAdapt(river(t, `{}`), nil),
		"give --model twice": CheckAdapt(withText, []*components.Model{a}),
		"a is given twice":   CheckAdapt(withText, []*components.Model{a, a}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
