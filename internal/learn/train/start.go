package train

import (
	"context"
	"crypto/sha256"
	"encoding"
	"encoding/json"
	"fmt"
	"path/filepath"

	"github.com/arcmill/arcmill/internal/nlp/components"
)

// learnStart trains the network that the recipe's own goes on from.
func (r *run) learnStart(ctx context.Context) (err error) {
	if r.recipe.Start == nil {
		return nil
	}
	if r.from, err = r.learnHelper(ctx, "the model to start from", r.recipe.Start); err != nil {
		return err
	}
	return writeModel(r.from, filepath.Join(r.Checkpoints, "start.model"))
}

// learnHelper trains only the network of a changed recipe. It shares this run's segmenter, lemmas and raw text.
func (r *run) learnHelper(ctx context.Context, name string, changes json.RawMessage) (*components.Model, error) {
	r.Progress.say("%s", name)
	recipe, err := r.recipe.changed(changes)
	if err != nil {
		return nil, err
	}
	helper := &run{Options: r.Options, recipe: recipe, raw: r.raw, encoder: r.encoder, model: new(*r.model)}
	if len(recipe.Raw) == 0 {
		helper.raw = &rawText{}
	}
	if err = helper.readTreebanks(); err == nil {
		err = runSteps(ctx, helper.learnInventories, helper.learnNeural)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return helper.model, nil
}

func digest(part encoding.BinaryMarshaler) [sha256.Size]byte {
	data, _ := part.MarshalBinary() // it writes to memory and cannot fail
	return sha256.Sum256(data)
}
