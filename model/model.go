// Package model opens arcmill's models.
package model

import (
	_ "embed"
	"fmt"
	"os"
	"sync"

	"github.com/arcmill/arcmill/internal/nlp/parts"
)

// Model is a trained model. It is read-only, so any number of goroutines may use it.
type Model parts.Handle

// ID identifies the model by its content. It names the model's partition of an output folder.
func (m *Model) ID() string { return parts.Of(m).ID }

// Open reads a file that `arcmill train` wrote.
func Open(path string) (*Model, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("opening the model: %w", err)
	}
	decoded, err := parts.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return parts.Wrap[Model](decoded), nil
}

//go:embed english.model
var englishFile []byte

var english = sync.OnceValues(func() (*Model, error) {
	decoded, err := parts.Decode(englishFile)
	if err != nil {
		return nil, err
	}
	return parts.Wrap[Model](decoded), nil
})

// English returns the built-in English model.
func English() (*Model, error) { return english() }
