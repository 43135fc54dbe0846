package train

import (
	"context"
	"crypto/sha256"
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
)

// learnStart trains the network that the recipe's own starts from.
func (r *run) learnStart(ctx context.Context) error {
	if r.recipe.Start == nil {
		return nil
	}
	r.Progress.say("the model to start from")
	first, err := r.learnHelper(ctx, r.recipe.Start, true)
	if err != nil {
		return fmt.Errorf("the model to start from: %w", err)
	}
	own, theirs := r.model.Tags, first.model.Tags
	if !slices.Equal(own.Tags, theirs.Tags) || !slices.Equal(own.Entities, theirs.Entities) || digest(r.model.Scheme) != digest(first.model.Scheme) {
		return errors.New("the model to start from has other tags, entities or moves; give it the same dependency treebanks and types of entity")
	}
	r.start = first
	return writeModel(first.model, filepath.Join(r.Checkpoints, "start.model"))
}

// learnHelper trains only the network of a changed recipe. It shares this run's segmenter, lemmas and raw text.
func (r *run) learnHelper(ctx context.Context, changes json.RawMessage, handsOver bool) (*run, error) {
	recipe, err := r.recipe.changed(changes)
	if err != nil {
		return nil, err
	}
	helper := &run{Options: r.Options, recipe: recipe, raw: r.raw, encoder: r.encoder, model: new(*r.model), handsOver: handsOver}
	if len(recipe.Raw) == 0 {
		helper.raw = &rawText{}
	}
	if err := helper.readTreebanks(); err != nil {
		return nil, err
	}
	if err := helper.learnInventories(ctx); err != nil {
		return nil, err
	}
	return helper, helper.learnNeural(ctx)
}

func digest(part encoding.BinaryMarshaler) [sha256.Size]byte {
	data, _ := part.MarshalBinary() // it writes to memory and cannot fail
	return sha256.Sum256(data)
}
