package train

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/arcmill/arcmill/internal/learn/lineartrain"
	"github.com/arcmill/arcmill/internal/nlp/linear"
	"github.com/arcmill/arcmill/sentence"
)

func (r Recipe) checkLinear() error {
	if !slices.Contains(lineartrain.Learners(), r.Learner) {
		return nil
	}
	return lineartrain.Check(r.Learner, r.System)
}

// learnLinear gives the model one of the papers' classifiers, and a network that only tags.
func (r *run) learnLinear(ctx context.Context) error {
	m, recipe := r.model, r.recipe
	tagger := recipe.Network
	tagger.ParseLayers = 0
	if err := r.learnNetwork(ctx, tagger); err != nil {
		return err
	}
	scheme, err := m.Scheme.MarshalBinary()
	if err != nil {
		return err
	}
	corpusWeights := each(r.train, func(c corpus) float64 { return c.Weight })
	path := r.checkpoint(recipe.Learner, r.train.digests(), corpusWeights, r.dev.digests(), scheme, recipe.Seed)
	read := func(data []byte) (*linear.Model, error) { return linear.Unmarshal(data, m.Scheme) }
	m.Linear, err = remembered(path, read, func() (*linear.Model, error) {
		options := lineartrain.Options{Seed: recipe.Seed, Report: func(epoch, epochs int, accuracy float64) {
			r.Progress.say("%s epoch %d/%d: %.2f%% of the moves on dev are right", recipe.Learner, epoch, epochs, accuracy)
		}}
		return lineartrain.Train(ctx, recipe.Learner, m.Scheme, r.weightedTrees(), rows(r.dev.where(hasSyntax)), options)
	})
	return err
}

// weightedTrees draws Weight times as many sentences from each corpus as it has.
func (r *run) weightedTrees() (trees []*sentence.Sentence) {
	random := rand.New(rand.NewPCG(r.recipe.Seed, 0))
	for _, c := range r.train {
		for _, s := range rows(corpora{c}.where(hasSyntax)) {
			for range int(c.Weight + random.Float64()) {
				trees = append(trees, s)
			}
		}
	}
	return trees
}
