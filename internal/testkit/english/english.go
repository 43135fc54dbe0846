// Package english runs the English model for the tests of how it reads text.
package english

import (
	"context"
	"os"
	"sync"
	"testing"

	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/stages"
)

// Open returns the built-in model, or the one that ARCMILL_TEST_MODEL names, to try it before it is built in.
var Open = sync.OnceValues(func() (*model.Model, error) {
	if path := os.Getenv("ARCMILL_TEST_MODEL"); path != "" {
		return model.Open(path)
	}
	return model.English()
})

// Model returns the parts of that model.
func Model(t testing.TB) *components.Model {
	t.Helper()
	m, err := Open()
	if err != nil {
		t.Fatal(err)
	}
	return components.Of(m)
}

// Parse takes a document through all stages.
func Parse(t testing.TB, document pipeline.Document) []sentence.Sentence {
	t.Helper()
	all, err := stages.New(stages.Options{}, components.Wrap[model.Model](Model(t)))
	if err != nil {
		t.Fatal(err)
	}
	batch := pipeline.Batch{Documents: []pipeline.Document{document}}
	for _, stage := range all {
		if err := stage.Process(context.Background(), &batch); err != nil {
			t.Fatal(err)
		}
	}
	return batch.Documents[0].Sentences
}
