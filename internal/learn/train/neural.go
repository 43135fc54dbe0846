package train

import (
	"context"
	"errors"
	"math"
	"os"
	"time"

	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/internal/learn/nettrain"
	"github.com/arcmill/arcmill/internal/nlp/recurrent"
)

func (r *run) learnNeural(ctx context.Context) error { return r.learnNetwork(ctx, r.recipe.Network) }

// learnNetwork gives the model the network of the epoch that did best on dev.
func (r *run) learnNetwork(ctx context.Context, settings nettrain.Settings) error {
	m, recipe := r.model, r.recipe
	scheme, err := m.Scheme.MarshalBinary()
	if err != nil {
		return err
	}
	if settings.ParseLayers == 0 { // a tagger serves every scheme
		scheme = nil
	}
	corpusWeights := each(r.train, func(c corpus) float64 { return c.Weight })
	inputs := []any{r.train.digests(), corpusWeights, r.dev.digests(), r.raw.digest, scheme, settings, recipe.Seed, recipe.Workers}
	weights, err := remembered(r.checkpoint("network", inputs...), recurrent.Unmarshal, func() (recurrent.Weights, error) {
		trainer, err := r.newTrainer(settings)
		if err != nil {
			return recurrent.Weights{}, err
		}
		return r.runEpochs(ctx, trainer, settings, r.checkpoint("epochs", inputs...))
	})
	if err != nil {
		return err
	}
	return r.useNetwork(weights)
}

func (r *run) useNetwork(weights recurrent.Weights) (err error) {
	r.model.Network, err = weights.Assemble(recurrent.ClassesOf(r.model.Tags, r.model.Scheme))
	return err
}

func (r *run) newTrainer(settings nettrain.Settings) (*nettrain.Trainer, error) {
	m, given := r.model, r.train[:len(r.recipe.Train)] // what the teachers labelled is the raw text again
	lexicon, err := remembered(r.checkpoint("lexicon", given.digests(), r.raw.digest, r.recipe.Seed), nettrain.UnmarshalLexicon, func() (*nettrain.Lexicon, error) {
		r.Progress.say("learning the vocabulary")
		return nettrain.NewLexicon(given.all(), r.raw.sentences(m.Segmenter), r.recipe.Seed), nil
	})
	if err != nil {
		return nil, err
	}
	task := nettrain.Task{Tags: m.Tags, Scheme: m.Scheme, Classes: recurrent.ClassesOf(m.Tags, m.Scheme), Lexicon: lexicon}
	return nettrain.NewTrainer(task, each(r.train, func(c corpus) nettrain.Corpus { return c.Corpus }), settings, r.recipe.Seed, r.recipe.Workers), nil
}

// best is the best epoch so far.
type best struct {
	merit   int // in millionths of a point
	weights []byte
}

func (r *run) runEpochs(ctx context.Context, trainer *nettrain.Trainer, settings nettrain.Settings, path string) (recurrent.Weights, error) {
	b, err := r.resume(trainer, path)
	for err == nil && trainer.Epochs() < settings.Epochs {
		if err = r.runEpoch(ctx, trainer, settings, &b); err == nil && trainer.Epochs() < settings.Epochs {
			var w wire.Writer
			w.Int(b.merit)
			wire.PutList(&w, b.weights)
			trainer.Save(&w)
			err = save(path, w.Bytes())
		}
	}
	if err == nil && settings.ParseLayers > 0 {
		trainer.WithReference(func(reference *nettrain.Reference) {
			var scores devScores
			if scores, err = r.scoreOnDev(ctx, reference); err == nil {
				r.Progress.say("the last epoch in float32: %s", summary(scores))
			}
		})
	}
	if err != nil {
		return recurrent.Weights{}, err
	}
	_ = os.Remove(path) // only disk space is at stake
	return recurrent.Unmarshal(b.weights)
}

func (r *run) resume(trainer *nettrain.Trainer, path string) (best, error) {
	data, err := load(path)
	if data == nil {
		return best{merit: -1}, err
	}
	saved := wire.NewReader(data)
	b := best{saved.Int(0, math.MaxInt32), saved.Raw()}
	trainer.Restore(saved)
	if err := saved.Close(); err != nil {
		return b, damaged(path, err)
	}
	r.Progress.say("going on after epoch %d", trainer.Epochs())
	return b, nil
}

func (r *run) runEpoch(ctx context.Context, trainer *nettrain.Trainer, settings nettrain.Settings, b *best) error {
	started, epoch := time.Now(), trainer.Epochs()+1
	loss, words, err := trainer.Epoch(ctx, func(share float64) { r.Progress.bar(share, "epoch %d/%d", epoch, settings.Epochs) })
	if err != nil {
		return err
	}
	if math.IsNaN(loss) {
		return errors.New("training diverged; lower the recipe's rate")
	}
	speed, weights := float64(words)/time.Since(started).Seconds(), trainer.Export()
	if err := r.useNetwork(weights); err != nil {
		return err
	}
	scores, err := r.scoreOnDev(ctx, nil)
	if err != nil {
		return err
	}
	r.Progress.say("epoch %d/%d: loss %.3f, %.0f words/s; %s", epoch, settings.Epochs, loss, speed, summary(scores))
	if merit := int(1e6 * meritOf(scores)); merit >= b.merit {
		b.merit = merit
		b.weights, err = weights.MarshalBinary()
	}
	return err
}
