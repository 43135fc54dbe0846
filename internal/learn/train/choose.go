package train

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/internal/learn/pennud"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/parts"
	"github.com/arcmill/arcmill/sentence"
)

const (
	// scouted is how many times more text the scout reads than the teacher will.
	scouted = 4
	// rareShare bounds the part of the chosen text that is there for its rare constructions.
	rareShare = 0.2
)

// chooseTexts writes the sentences for the teacher to label, in a file for each of the recipe's texts.
func (r *run) chooseTexts(ctx context.Context) error {
	scout, err := r.learnScout(ctx)
	if err != nil {
		return fmt.Errorf("the scout: %w", err)
	}
	for _, text := range r.recipe.Taught {
		raw, err := r.readRaw([]string{text.Path})
		if err != nil {
			return err
		}
		inputs := []any{raw.digest, text.Words, digest(r.model.Segmenter)}
		if scout != nil {
			inputs = append(inputs, networkDigest(scout))
		}
		path, err := filepath.Abs(r.checkpoint("chosen", inputs...) + ".conllu")
		if err != nil {
			return err
		}
		r.chosen = append(r.chosen, path)
		if _, err := os.Stat(path); err == nil {
			continue
		}
		r.Progress.say("choosing sentences of %s", text.Path)
		sentences := worthLabelling(raw, r.model)
		if len(sentences) == 0 {
			return fmt.Errorf("there are no sentences in %s", text.Path)
		}
		if scout != nil && text.Words > 0 {
			if sentences, err = r.hardest(ctx, sentences, text.Words, scout); err != nil {
				return err
			}
		}
		var file []byte
		for _, s := range sample(sentences, text.Words, rowLength, nil) {
			file = conllu.Append(file, s)
		}
		if err := WriteFile(path, file); err != nil {
			return err
		}
	}
	return nil
}

func rowLength(s *sentence.Sentence) int { return len(s.Tokens) }

// learnScout trains the small model that shows which sentences are hard, if the recipe has one.
func (r *run) learnScout(ctx context.Context) (*parts.Model, error) {
	if r.recipe.Scout == nil {
		return nil, nil
	}
	r.Progress.say("the scout")
	scout, err := r.learnHelper(ctx, r.recipe.Scout, false)
	if err != nil {
		return nil, err
	}
	return scout.model, nil
}

// hardest keeps about so many words. It takes sentences with rare constructions first, and draws the rest with odds
// that grow with the scout's doubt, since a student learns little from what it would get right anyway.
// Drawing, unlike taking the most doubted, does not fill the result with tables and code.
func (r *run) hardest(ctx context.Context, sentences []*sentence.Sentence, limit int, scout *parts.Model) ([]*sentence.Sentence, error) {
	sentences = sample(sentences, scouted*limit, rowLength, nil)
	if _, err := r.analyse(ctx, sentences, scout); err != nil {
		return nil, err
	}
	random, rareLeft := rand.New(rand.NewPCG(2, 2)), int(rareShare*float64(limit))
	// Sorting by an exponential number over the odds draws without replacement.
	rank := make(map[*sentence.Sentence]float64, len(sentences))
	for _, i := range random.Perm(len(sentences)) {
		s, doubt := sentences[i], 0.0
		for _, arc := range s.Arcs {
			doubt += float64(1-arc.Confidence) / float64(len(s.Arcs))
		}
		if rank[s] = random.ExpFloat64() / (0.01 + min(doubt, 0.2)); rareLeft > 0 && pennud.Promise(s) >= 1 {
			rank[s], rareLeft = 0, rareLeft-len(s.Tokens)
		}
	}
	slices.SortStableFunc(sentences, func(a, b *sentence.Sentence) int { return cmp.Compare(rank[a], rank[b]) })
	for i, s := range sentences {
		*s = (&treebank.Sentence{Sentence: *s}).Unparsed(false)
		if limit -= len(s.Tokens); limit <= 0 {
			return sentences[:i+1], nil
		}
	}
	return sentences, nil
}
