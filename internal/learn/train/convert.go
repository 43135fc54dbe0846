package train

import (
	"cmp"
	"context"
	"slices"

	"github.com/arcmill/arcmill/internal/learn/nettrain"
	"github.com/arcmill/arcmill/internal/learn/pennud"
	"github.com/arcmill/arcmill/internal/learn/recast"
	"github.com/arcmill/arcmill/internal/learn/treebank"
)

// convertPenn gives Penn trees UD graphs to learn from. A model parses their words, and the brackets and traces correct
// that parse. A sentence whose parse cannot be brought to agree with them still teaches its tags and traces.
// A teacher also lends its entities.
func (r *run) convertPenn(ctx context.Context) error {
	converter := cmp.Or(r.teacher, r.from)
	for i := range r.train {
		c := &r.train[i]
		if !c.settings.Convert {
			continue
		}
		parses, err := r.label(ctx, c.Sentences, true, converter)
		if err != nil {
			return err
		}
		var converted []*treebank.Sentence
		for k, gold := range c.Sentences {
			s := *gold
			if parsed := parses[k].Sentence; pennud.Correct(gold, parsed) {
				s.Tokens, s.Arcs, s.HasSyntax, s.HasGraph = parsed.Tokens, parsed.Arcs, true, true
			}
			if types := converter.Tags.Entities; r.teacher != nil && len(types) > 0 && !s.HasEntities {
				s.Entities, s.HasEntities, s.EntityTypes = parses[k].Sentence.Entities, true, types
			}
			converted = append(converted, &s)
		}
		c.converted, c.digest = converted, digestOf(converted)
		r.Progress.say("%s: %d of %d words have a graph", c.path, words(slices.DeleteFunc(slices.Clone(converted), func(s *treebank.Sentence) bool { return !s.HasSyntax })), words(converted))
	}
	return nil
}

// relearnMoves counts the moves again with the converted and recast trees, whose rare constructions need some that the
// UD treebanks hardly use.
func (r *run) relearnMoves(context.Context) error {
	trees := r.train.gold().where(hasSyntax)
	gold := len(trees)
	for _, c := range r.train {
		if c.converted != nil || c.path == recastName {
			trees = append(trees, corpora{{Corpus: c.lessons()}}.where(hasSyntax)...)
		}
	}
	if len(trees) == gold {
		return nil
	}
	return r.learnScheme(rows(trees))
}

// lessons returns a corpus as the network learns it.
func (c corpus) lessons() nettrain.Corpus {
	lessons := c.Corpus
	if c.converted != nil {
		lessons.Sentences = c.converted
	}
	lessons.Sentences = slices.Clip(lessons.Sentences)
	for i, s := range c.Sentences {
		if c.settings.RepeatRare > 0 && isRare(s) {
			lessons.Sentences = append(lessons.Sentences, slices.Repeat(lessons.Sentences[i:i+1], c.settings.RepeatRare)...)
		}
	}
	return lessons
}

const recastName = "sentences recast from clauses"

// addRecast adds the kinds of sentence that corpora lack, made from the clauses that they have.
func (r *run) addRecast(context.Context) error {
	if r.recipe.RecastWords <= 0 {
		return nil
	}
	var from []*treebank.Sentence
	for _, c := range r.train {
		from = append(from, c.lessons().Sentences...)
	}
	made := recast.Sentences(from, r.recipe.RecastWords, r.recipe.Seed)
	r.train = append(r.train, corpus{
		Corpus: nettrain.Corpus{Sentences: made, Weight: 1.0 / 3, ModelLabelled: true},
		path:   recastName, digest: digestOf(made),
	})
	return nil
}
