// Package pretrained finds or downloads a published encoder, checks its files, and reads its weights.
package pretrained

import (
	"context"
	"fmt"
	"io"

	"golang.org/x/sync/errgroup"

	"github.com/arcmill/arcmill/internal/nlp/pieces"
)

// The files that make an encoder.
const (
	configFile    = "config.json"
	tokenizerFile = "tokenizer.json"
	weightsFile   = "model.safetensors"
)

var fileNames = []string{configFile, tokenizerFile, weightsFile}

// Reference names an encoder and pins its content. A model file stores it.
type Reference struct {
	// Name is a repository on the Hugging Face hub, such as FacebookAI/roberta-base, or a folder.
	Name string `json:"name"`
	// Revision is the hub's commit, if known. It is asked for once the repository's main branch has other files.
	Revision string `json:"revision,omitempty"`
	// SHA256 has each file's sum in hexadecimal, by file name. If it is empty, any content will do.
	SHA256 map[string]string `json:"sha256"`
}

// Options says how to get an encoder.
type Options struct {
	// Folder, if set, holds the files. Neither the cache nor the network is then used.
	Folder string
	// Offline forbids downloads, as HF_HUB_OFFLINE does.
	Offline bool
	// Progress, if set, hears of each download, from done = 0 until done = total, and never from two goroutines
	// at once. Total is -1 while it is unknown. Done may fall, when a download has to start again.
	Progress func(file string, done, total int64)
}

// Encoder is an open encoder, whose weights stay on disk until they are read.
type Encoder struct {
	// Reference has all its sums, and an absolute path where it names a folder.
	Reference Reference
	Config    Config
	Tokenizer *pieces.Tokenizer

	weights *tensorFile
}

// Open finds or downloads an encoder's files, and checks each against its sum in ref.
func Open(ctx context.Context, ref Reference, options Options) (*Encoder, error) {
	e, err := open(ctx, ref, options)
	if err != nil {
		return nil, fmt.Errorf("encoder %s: %w", ref.Name, err)
	}
	return e, nil
}

func open(ctx context.Context, ref Reference, options Options) (*Encoder, error) {
	if err := ref.checkSums(); err != nil {
		return nil, err
	}
	e := &Encoder{Reference: Reference{Name: ref.Name, Revision: ref.Revision, SHA256: map[string]string{}}}
	from, err := locate(&e.Reference, options)
	if err != nil {
		return nil, err
	}
	get := func(name string) (*checkedFile, error) {
		file, err := from.open(ctx, name, ref.SHA256[name])
		if err == nil {
			e.Reference.SHA256[name] = file.sum
		}
		return file, err
	}
	read := func(name string) ([]byte, error) {
		file, err := get(name)
		if err != nil {
			return nil, err
		}
		defer file.close()
		data := make([]byte, file.size)
		_, err = io.ReadFull(io.NewSectionReader(file, 0, file.size), data)
		return data, err
	}

	// The small files come first, so that an encoder of the wrong kind is refused before the large download.
	data, err := read(configFile)
	if err != nil {
		return nil, err
	}
	if e.Config, err = parseConfig(data); err != nil {
		return nil, fmt.Errorf("%s: %w", configFile, err)
	}
	if data, err = read(tokenizerFile); err != nil {
		return nil, err
	}
	var loading errgroup.Group // beside the check of the weights, which takes longer
	loading.Go(func() (err error) {
		e.Tokenizer, err = pieces.Load(data)
		if err == nil && e.Tokenizer.Size() > e.Config.Vocabulary {
			err = fmt.Errorf("it has %d pieces, but the encoder only %d", e.Tokenizer.Size(), e.Config.Vocabulary)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", tokenizerFile, err)
		}
		return nil
	})
	// A tokenizer that a model pins has served before. Any other must prove itself first.
	if ref.SHA256[tokenizerFile] == "" {
		if err := loading.Wait(); err != nil {
			return nil, err
		}
	}
	file, err := get(weightsFile)
	tokenizerErr := loading.Wait()
	if err != nil {
		return nil, err
	}
	if tokenizerErr != nil {
		file.close()
		return nil, tokenizerErr
	}
	if e.weights, err = openTensors(file, e.Config); err != nil {
		file.close()
		return nil, fmt.Errorf("%s: %w", file.Name(), err)
	}
	return e, nil
}

// Read fills dst with consecutive rows of a tensor, from firstRow on. A vector is one row. Names have no
// "roberta." prefix: "encoder.layer.0.attention.self.query.weight". Read is safe for concurrent use.
//
// Open has checked that all the tensors of the embeddings and layers are there, in the shapes that Config implies.
func (e *Encoder) Read(dst []float32, name string, firstRow int) error {
	if err := e.weights.read(dst, name, firstRow); err != nil {
		return fmt.Errorf("encoder %s: tensor %s: %w", e.Reference.Name, name, err)
	}
	return nil
}

// Close lets go of the weights' file. Config and Tokenizer stay usable.
func (e *Encoder) Close() { e.weights.file.close() }
