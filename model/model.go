// Package model opens arcmill's models.
package model

import (
	_ "embed"
	"fmt"
	"os"
	"sync"

	"github.com/arcmill/arcmill/internal/nlp/engine"
)

// Model is a trained model. It is read-only, so any number of goroutines may use it.
type Model struct{ parts *engine.Model }

func init() { engine.Of = func(m any) *engine.Model { return m.(*Model).parts } }

// ID identifies the model by its content. It names the model's partition of an output folder.
func (m *Model) ID() string { return m.parts.ID }

// Open reads a file that `arcmill train` wrote.
func Open(path string) (*Model, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("opening the model: %w", err)
	}
	parts, err := engine.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &Model{parts}, nil
}

//go:embed english.model
var englishFile []byte

var english = sync.OnceValues(func() (*Model, error) {
	parts, err := engine.Decode(englishFile)
	if err != nil {
		return nil, err
	}
	return &Model{parts}, nil
})

// English returns the built-in English model.
func English() (*Model, error) { return english() }
