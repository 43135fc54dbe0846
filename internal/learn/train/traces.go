package train

import (
	"context"
	"slices"

	"github.com/arcmill/arcmill/internal/learn/tracetrain"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/traces/papertagger"
)

// learnAntecedents trains on the model's own parses, since those are what it will have to work from.
func (r *run) learnAntecedents(ctx context.Context) error {
	gold := sample(r.train.gold().where(hasAntecedents), r.recipe.AntecedentWords, isRare)
	if len(gold) == 0 && r.teacher != nil { // the teacher's ranker reads any parse in its scheme
		r.model.Antecedents = r.teacher.Antecedents
	}
	if len(gold) == 0 || r.model.Threads != nil {
		return nil
	}
	r.Progress.say("learning to recover antecedents")
	samples, err := r.samplesOf(ctx, slices.Concat(gold, r.dev.where(hasAntecedents)))
	if err != nil {
		return err
	}
	r.model.Antecedents = tracetrain.Antecedents(samples[:len(gold)], samples[len(gold):], r.recipe.Seed)
	return nil
}

func (r *run) samplesOf(ctx context.Context, gold []*treebank.Sentence) ([]tracetrain.Sample, error) {
	parses, err := r.label(ctx, gold, r.recipe.Network.GivenTags, r.model)
	samples := make([]tracetrain.Sample, len(parses))
	for i, p := range parses {
		samples[i] = tracetrain.Sample{Gold: gold[i], Parsed: p.Sentence, Guesses: p.Guesses}
	}
	return samples, err
}

// learnTraceTagger gives a maxent model the 2003 paper's trace tagger, in place of the network's.
func (r *run) learnTraceTagger(context.Context) error {
	if gold := r.train.gold().where(hasTraces); r.recipe.Learner == "maxent" && len(r.model.Tags.Gaps) > 1 {
		r.Progress.say("learning the maxent trace tagger")
		r.model.TraceTagger = tracetrain.PaperTagger(gold, r.model.Tags, papertagger.AllGroups, r.recipe.Seed)
	}
	return nil
}
