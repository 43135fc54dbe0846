// Package linked gives tests a model whose linker is learned in a second, from the project's own marked text.
package linked

import (
	"context"
	"io"
	"path/filepath"
	"sync"
	"testing"

	"github.com/arcmill/arcmill/internal/learn/coreftrain"
	"github.com/arcmill/arcmill/internal/learn/train"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/testkit/corpora"
	"github.com/arcmill/arcmill/model"
)

var learned struct {
	sync.Once
	model *components.Model
	err   error
}

// Corpus returns the path of the marked text.
func Corpus(t testing.TB) string {
	return filepath.Join(corpora.Checkout(t), "model", "data", "chains.marked")
}

// Model returns the English model with that linker.
func Model(t testing.TB) *model.Model {
	t.Helper()
	learned.Do(func() {
		corpus := []coreftrain.Corpus{{Path: Corpus(t), Weight: 4}}
		recipe := train.Recipe{Linker: &coreftrain.Recipe{Train: corpus, Dev: corpus}, Seed: 1}.Relinking("english")
		options := train.Options{Checkpoints: t.TempDir(), Progress: train.NewProgress(io.Discard, false)}
		learned.model, learned.err = train.Run(context.Background(), recipe, options)
	})
	if learned.err != nil {
		t.Fatal(learned.err)
	}
	return components.Wrap[model.Model](learned.model)
}
