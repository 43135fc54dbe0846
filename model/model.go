// Package model opens arcmill's models: the built-in ones by name, and others from their files.
package model

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/nlp/pretrained"
)

// Model is a trained model. It is read-only, so any number of goroutines may use it.
type Model components.Handle

// ID identifies the model by its content. It names the model's partition of an output folder.
func (m *Model) ID() string { return components.Of(m).ID }

// Open reads a file that `arcmill train` wrote. If there is no such file, path may be one of Names.
func Open(path string) (*Model, error) {
	if info, err := os.Stat(path); (err != nil || info.IsDir()) && slices.Contains(Names(), path) {
		return Named(path)
	}
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("opening the model: %w; the built-in models are %s", err, strings.Join(Names(), ", "))
	} else if err != nil {
		return nil, fmt.Errorf("opening the model: %w", err)
	}
	m, err := decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

func decode(data []byte) (*Model, error) {
	decoded, err := components.Decode(data)
	if err != nil {
		return nil, err
	}
	return components.Wrap[Model](decoded), nil
}

// EncoderOptions says how to get the pretrained encoder that a model such as english-best is built on.
// The zero value uses Hugging Face's cache, and downloads what that lacks.
type EncoderOptions struct {
	// Folder holds the encoder's config.json, tokenizer.json and model.safetensors. With it, no network is used.
	Folder string
	// Progress, if set, hears of each download. Total is -1 while it is unknown.
	Progress func(file string, done, total int64)
}

// Prepare gets, checks and loads the model's pretrained encoder. It does nothing for a model that has none, or has it loaded.
// Unless it was called before, stages.New calls it with the zero options.
func (m *Model) Prepare(ctx context.Context, options EncoderOptions) error {
	return components.Of(m).Network.Prepare(ctx, pretrained.Options{Folder: options.Folder, Progress: options.Progress})
}
