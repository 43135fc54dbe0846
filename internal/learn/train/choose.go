package train

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/internal/learn/pennud"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/components"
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
	r.chosen, err = r.choose(ctx, r.recipe.Taught, scout, doubt)
	return err
}

// choose returns a file of sentences for each text, without those that were labelled before. The scout may be nil.
func (r *run) choose(ctx context.Context, texts []Text, scout *components.Model, odds func(*sentence.Sentence) float64) (files []string, err error) {
	for _, text := range texts {
		raw, err := r.readRaw([]string{text.Path})
		if err != nil {
			return nil, err
		}
		inputs := []any{raw.digest, text.Words, digest(r.model.Segmenter)}
		if scout != nil {
			inputs = append(inputs, networkDigest(scout))
		}
		path, err := filepath.Abs(r.checkpoint("chosen", inputs...) + ".conllu")
		if err != nil {
			return nil, err
		}
		files = append(files, path)
		if _, err := os.Stat(path); err == nil {
			continue
		}
		r.Progress.say("choosing sentences of %s", text.Path)
		sentences := slices.DeleteFunc(worthLabelling(raw, r.model), func(s *sentence.Sentence) bool { return r.labelled[wordsOf(s)] })
		if len(sentences) == 0 {
			return nil, fmt.Errorf("there are no sentences left to label in %s", text.Path)
		}
		if scout != nil && text.Words > 0 {
			if sentences, err = r.hardest(ctx, sentences, text.Words, scout, odds); err != nil {
				return nil, err
			}
		}
		var file []byte
		for _, s := range sample(sentences, text.Words, rowLength, nil) {
			file = conllu.Append(file, s)
		}
		if err := WriteFile(path, file); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// wordsOf stands for a sentence however it is spaced.
func wordsOf(s *sentence.Sentence) (words hashing.Hash) {
	for _, token := range s.Tokens {
		words = hashing.Join(words, hashing.Of(token.Form))
	}
	return words
}

// doubt grows with the scout's, since a student learns little from what it would get right anyway.
func doubt(s *sentence.Sentence) float64 {
	mean := 0.0
	for _, arc := range s.Arcs {
		mean += float64(1-arc.Confidence) / float64(len(s.Arcs))
	}
	return 0.01 + min(mean, 0.2)
}

func rowLength(s *sentence.Sentence) int { return len(s.Tokens) }

// learnScout trains the small model that shows which sentences are hard, if the recipe has one.
func (r *run) learnScout(ctx context.Context) (*components.Model, error) {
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

// hardest keeps about so many words. It takes sentences with rare constructions first, and draws the rest by their odds.
// Drawing, unlike taking the most doubted, does not fill the result with tables and code.
func (r *run) hardest(ctx context.Context, sentences []*sentence.Sentence, limit int, scout *components.Model, odds func(*sentence.Sentence) float64) ([]*sentence.Sentence, error) {
	sentences = sample(sentences, scouted*limit, rowLength, nil)
	if _, err := r.analyse(ctx, sentences, scout); err != nil {
		return nil, err
	}
	random, rareLeft := rand.New(rand.NewPCG(2, 2)), int(rareShare*float64(limit))
	// Sorting by an exponential number over the odds draws without replacement.
	rank := make(map[*sentence.Sentence]float64, len(sentences))
	for _, i := range random.Perm(len(sentences)) {
		s := sentences[i]
		if rank[s] = random.ExpFloat64() / odds(s); rareLeft > 0 && pennud.Promise(s) >= 1 {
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
