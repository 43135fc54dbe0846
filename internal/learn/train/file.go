package train

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/arcmill/arcmill/internal/nlp/components"
)

// ToFile learns a model, writes it to path and returns its id.
func ToFile(ctx context.Context, recipe Recipe, options Options, path string) (id string, err error) {
	return (&run{Options: options, recipe: recipe}).toFile(ctx, path)
}

func (r *run) toFile(ctx context.Context, path string) (id string, err error) {
	// Better to hear of a bad path now than after hours.
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return "", fmt.Errorf("%s is a folder; name a file to write the model to", path)
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return "", fmt.Errorf("making the folder for the model: %w", err)
	}
	m, err := r.learn(ctx)
	if errors.Is(err, context.Canceled) {
		return "", fmt.Errorf("stopped; run the same command to go on from %s: %w", r.Checkpoints, err)
	} else if err != nil {
		_ = os.Remove(r.Checkpoints) // succeeds only if nothing was saved
		return "", err
	}
	if err := writeModel(m, path); err != nil || r.KeepCheckpoints {
		return m.ID, err
	}
	return m.ID, os.RemoveAll(r.Checkpoints)
}

func writeModel(m *components.Model, path string) error {
	data, err := m.Encode()
	if err != nil {
		return err
	}
	return WriteFile(path, data)
}
