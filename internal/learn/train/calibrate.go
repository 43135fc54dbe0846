package train

import (
	"context"

	"github.com/arcmill/arcmill/internal/learn/calibrationtrain"
	"github.com/arcmill/arcmill/internal/nlp/calibration"
)

// calibrate fits the arcs' confidence on dev.
func (r *run) calibrate(ctx context.Context) error {
	if r.model.Threads != nil { // its arcs are rewritten after parsing
		return nil
	}
	gold := r.dev.where(hasSyntax)
	parsed := bare(gold, r.recipe.Network.GivenTags)
	if err := r.analyse(ctx, parsed, r.model); err != nil {
		return err
	}
	r.model.Calibration = calibrationtrain.Fit(rows(gold), parsed)
	if r.recipe.LeastExtra > 0 {
		r.model.Pruning = &calibration.Pruning{Least: r.recipe.LeastExtra}
	}
	return nil
}
