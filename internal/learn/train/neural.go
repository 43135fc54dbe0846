package train

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/arcmill/arcmill/internal/learn/nettrain"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/internal/nlp/pretrained"
	"github.com/arcmill/arcmill/internal/nlp/transformer"
)

func (r *run) learnNeural(ctx context.Context) error { return r.learnNetwork(ctx, r.recipe.Network) }

// openEncoder gets the pretrained encoder, if the recipe names one.
func (r *run) openEncoder(ctx context.Context) (err error) {
	name := r.recipe.Encoder
	if name == "" {
		return nil
	}
	if info, err := os.Stat(r.locate(name)); err == nil && info.IsDir() {
		name = r.locate(name)
	}
	if r.encoder, err = pretrained.Open(ctx, pretrained.Reference{Name: name}, r.Encoder); err != nil {
		return err
	}
	layers := &r.encoder.Config.Layers
	if r.recipe.EncoderLayers < 0 || r.recipe.EncoderLayers > *layers {
		return fmt.Errorf("encoder_layers is %d, but %s has %d", r.recipe.EncoderLayers, name, *layers)
	}
	*layers = cmp.Or(r.recipe.EncoderLayers, *layers)
	return nil
}

// learnNetwork gives the model the network of the epoch that did best on dev.
func (r *run) learnNetwork(ctx context.Context, settings nettrain.Settings) (err error) {
	m, recipe := r.model, r.recipe
	corpusWeights := each(r.train, func(c corpus) [2]float64 { return [2]float64{c.Weight, float64(c.settings.RepeatRare)} })
	inputs := []any{r.train.digests(), corpusWeights, r.dev.digests(), recipe.Seed, recipe.Workers}
	if r.encoder != nil {
		settings.TagLayers, settings.Embedding = 0, r.encoder.Config.Hidden
		inputs = append(inputs, r.encoder.Reference.SHA256, r.encoder.Config.Layers)
	} else {
		inputs = append(inputs, r.raw.digest)
	}
	if settings.ParseLayers > 0 { // a tagger serves every scheme
		inputs = append(inputs, digest(m.Scheme))
	}
	if r.from != nil {
		inputs = append(inputs, digest(r.from.Network))
	}
	inputs = append(inputs, digest(m.Tags), settings)
	weights, err := remembered(r.checkpoint("network", inputs...), network.Unmarshal, func() (network.Weights, error) {
		trainer, err := r.newTrainer(settings)
		if err != nil {
			return network.Weights{}, err
		}
		e := epochs{run: r, trainer: trainer, settings: settings, path: r.checkpoint("epochs", inputs...)}
		return e.runAll(ctx)
	})
	if err != nil {
		return err
	}
	return r.useNetwork(weights)
}

func (r *run) useNetwork(weights network.Weights) (err error) {
	m := r.model
	if m.Network, err = weights.Assemble(network.ClassesOf(m.Tags, m.Scheme)); err != nil || r.encoder == nil {
		return err
	}
	if m.HeadVote = nil; r.recipe.HeadVote > 0 && m.Network.Shape.ParseLayers > 0 && slices.Contains([]string{"dag", "standard"}, m.Scheme.System()) {
		m.HeadVote = &components.HeadVote{Weight: r.recipe.HeadVote}
	}
	return m.Network.Attach(r.encoder, transformer.Int8)
}

// smoothingWords is how much text shows the ranges of a pretrained encoder's activations.
const smoothingWords = 1500

func (r *run) newTrainer(settings nettrain.Settings) (trainer *nettrain.Trainer, err error) {
	task := nettrain.Task{Tags: r.model.Tags, Scheme: r.model.Scheme, Pretrained: r.encoder, From: r.from, Kept: r.keptClasses}
	if r.encoder != nil {
		task.Sample = rows(sample(r.train.gold().all(), smoothingWords, nil))
	} else if r.from == nil {
		if task.Lexicon, err = r.learnLexicon(); err != nil {
			return nil, err
		}
	}
	r.renumberDoubts()
	return nettrain.NewTrainer(task, each(r.train, corpus.lessons), settings, r.recipe.Seed, r.recipe.Workers)
}

func (r *run) learnLexicon() (*nettrain.Lexicon, error) {
	given := r.train[:len(r.recipe.Train)] // what the teachers labelled is the raw text again
	return remembered(r.checkpoint("lexicon", digestOf(given.all()), r.raw.digest, r.recipe.Seed), nettrain.UnmarshalLexicon, func() (*nettrain.Lexicon, error) {
		r.Progress.say("learning the vocabulary")
		return nettrain.NewLexicon(given.all(), r.raw.sentences(r.model), r.recipe.Seed), nil
	})
}
