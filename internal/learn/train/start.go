package train

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding"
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
	recipe, err := r.recipe.changed(r.recipe.Start)
	if err != nil {
		return err
	}
	r.Progress.say("the model to start from")
	first := &run{Options: r.Options, recipe: recipe, raw: r.raw, encoder: r.encoder, model: new(*r.model), handsOver: true}
	if err := cmp.Or(first.readTreebanks(), ctx.Err()); err != nil {
		return err
	}
	for _, step := range []func(context.Context) error{first.learnInventories, first.learnNeural} {
		if err := step(ctx); err != nil {
			return fmt.Errorf("the model to start from: %w", err)
		}
	}
	own, theirs := r.model.Tags, first.model.Tags
	if !slices.Equal(own.Tags, theirs.Tags) || !slices.Equal(own.Entities, theirs.Entities) || digest(r.model.Scheme) != digest(first.model.Scheme) {
		return errors.New("the model to start from has other tags, entities or moves; give it the same dependency treebanks and types of entity")
	}
	r.start = first
	return writeModel(first.model, filepath.Join(r.Checkpoints, "start.model"))
}

func digest(part encoding.BinaryMarshaler) [sha256.Size]byte {
	data, _ := part.MarshalBinary() // it writes to memory and cannot fail
	return sha256.Sum256(data)
}
