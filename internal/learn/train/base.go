package train

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/entity"
	"github.com/arcmill/arcmill/internal/nlp/pretrained"
	"github.com/arcmill/arcmill/sentence"
)

// withBase returns the default for adding types of entity to a finished model.
// Nearly all that can be gained lies in the entities' own layer, while a faster rate below it soon harms the parser.
func withBase(name string) Recipe {
	r := Default()
	r.Base = name
	n := &r.Network
	n.BatchWords, n.Rate, n.AdapterRate, n.KeptRate, n.Decay, n.Dropout, n.SoftLabels = 300, 0.02, 0.01, 0.003, 0, 0.2, true
	return r
}

// openBase starts from a copy of a finished model, which keeps all its parts but the network.
func (r *run) openBase(ctx context.Context) (err error) {
	if r.from, err = r.openModel(ctx, r.recipe.Base); err != nil {
		return fmt.Errorf("the base: %w", err)
	}
	if r.from.Linear != nil || r.from.Threads != nil {
		return errors.New("the base must have a neural parser without threads, as the built-in models do")
	}
	r.model = new(*r.from)
	r.model.Description.Corpora = slices.Clip(r.model.Description.Corpora)
	if adapters := r.from.Network.Adapters; adapters != nil {
		if r.encoder, err = pretrained.Open(ctx, adapters.Encoder, r.Encoder); err != nil {
			return err
		}
		r.encoder.Config.Layers = len(adapters.Pairs)
		if r.recipe.HeadVote = 0; r.from.HeadVote != nil {
			r.recipe.HeadVote = r.from.HeadVote.Weight
		}
	}
	return nil
}

// rehearse has the base label whatever the training data leaves open, and the raw text, so that the network keeps it.
func (r *run) rehearse(ctx context.Context) error {
	// A handful of sentences is read several times an epoch, or it would give too few updates to learn from.
	const leastUpdates = 10
	repeats := max(1, float64(leastUpdates*r.recipe.Network.BatchWords)/float64(words(r.train.all())))
	for i := range r.train {
		c := &r.train[i]
		c.Weight *= repeats
		own := entityTypes(c.Sentences)
		labelled, err := r.label(ctx, c.Sentences, false, r.from)
		if err != nil {
			return err
		}
		for k, s := range c.Sentences {
			s.Doubts = labelled[k].Doubts
			complete(s, labelled[k], own, len(r.from.Tags.Gaps) > 1)
		}
		c.labeller, c.digest = r.from, digestOf(c.Sentences)
	}
	if sentences := r.worthLabelling(r.raw); len(sentences) > 0 {
		// An epoch reads as much of it as of the training data.
		text := Text{Path: "raw text labelled by the base", Words: r.recipe.Network.Epochs * words(r.train.all())}
		text.Weight = min(1, float64(words(r.train.all()))/float64(words(firstWords(sentences, text.Words))))
		return r.teach(ctx, text, sentences, r.from)
	}
	return nil
}

// complete adds the base's parse to a sentence. Its entities stay where they are of other types and overlap none of the sentence's own.
func complete(s *treebank.Sentence, by parse, ownTypes []string, hasTraces bool) {
	parsed := by.Sentence
	if !s.HasSyntax {
		s.Tokens, s.Arcs, s.HasSyntax, s.HasGraph = parsed.Tokens, parsed.Arcs, true, true
	}
	if !s.HasTraces {
		s.Traces, s.HasTraces = parsed.Traces, hasTraces
	}
	own := s.Entities
	for _, e := range parsed.Entities {
		overlaps := func(other sentence.Entity) bool { return other.Start < e.End && e.Start < other.End }
		if !slices.Contains(ownTypes, e.Type) && !slices.ContainsFunc(own, overlaps) {
			s.Entities = append(s.Entities, e)
		}
	}
	slices.SortFunc(s.Entities, func(a, b sentence.Entity) int { return cmp.Compare(a.Start, b.Start) })
	s.HasEntities, s.EntityTypes = true, nil
}

// addEntityTypes gives the model the training data's types. Those of the base that the data lacks keep their weights,
// since a few sentences would soon unteach them.
func (r *run) addEntityTypes(context.Context) error {
	tags, own := *r.from.Tags, entityTypes(r.train.all())
	tags.Entities = slices.Compact(slices.Sorted(slices.Values(slices.Concat(tags.Entities, own))))
	r.model.Tags, r.recipe.Network.Shape = &tags, r.from.Network.Shape
	learned := entity.ClassNames(own)
	for class, name := range entity.ClassNames(tags.Entities) {
		if len(r.from.Tags.Entities) > 0 && (class == 0 || !slices.Contains(learned, name)) {
			r.keptClasses = append(r.keptClasses, class)
		}
	}
	return nil
}
