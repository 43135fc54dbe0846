package train

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/nlp/segment"
)

func TestRecipesWithOneTextShareItsParts(t *testing.T) {
	folder, checkpoints := t.TempDir(), t.TempDir()
	write := func(name, text string) {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	write("raw.txt", "The river rose. We left.")
	learn := func(conventions string, train ...string) (*components.Model, string, error) {
		write("own.conventions", conventions)
		var said bytes.Buffer
		r := &run{Options: Options{Checkpoints: checkpoints, Progress: NewProgress(&said, false)}, recipe: Default(), model: &components.Model{}}
		r.recipe.Root, r.recipe.Folder, r.recipe.Train, r.recipe.Dev = "testdata", folder, Corpora(train), Corpora(train[:1])
		r.recipe.Text = Reading{Conventions: "./own.conventions", Train: []string{"river.conllu"}, Raw: []string{"./raw.txt"}}
		if err := r.read(context.Background()); err != nil {
			t.Fatal(err)
		}
		err := r.learnText(context.Background())
		return r.model, said.String(), err
	}
	for i, c := range []struct {
		conventions string
		train       []string
		rules       segment.Rule
		learns      bool
	}{
		{"[rules]\nlists", []string{"river.conllu"}, segment.Lists, true},
		{"[rules]\nlists", []string{"river.conllu", "river.mrg"}, segment.Lists, false},
		{"[rules]\nnumbers", []string{"river.conllu"}, segment.Numbers, true},
	} {
		m, said, err := learn(c.conventions, c.train...)
		if err != nil {
			t.Fatal(err)
		}
		if m.Segmenter.Rules != c.rules || m.Lemmas == nil || m.Language == nil || strings.Contains(said, "learning to segment") != c.learns {
			t.Errorf("run %d has the rules %b, and said:\n%s", i, m.Segmenter.Rules, said)
		}
	}
	if _, _, err := learn("[rules]\nlist", "river.conllu"); err == nil || !strings.Contains(err.Error(), "own.conventions: line 2") {
		t.Errorf("got %v", err)
	}
}
