package train

import (
	"context"
	"fmt"
	"os"
	"slices"
	"sync"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/learn/census"
	"github.com/arcmill/arcmill/internal/learn/conventions"
	"github.com/arcmill/arcmill/internal/learn/languagetrain"
	"github.com/arcmill/arcmill/internal/learn/lemmatrain"
	"github.com/arcmill/arcmill/internal/learn/segmenttrain"
	"github.com/arcmill/arcmill/internal/nlp/language"
	"github.com/arcmill/arcmill/internal/nlp/lemma"
	"github.com/arcmill/arcmill/internal/nlp/segment"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// Reading holds the settings of the parts that need no network: the segmenter, the lemmas and the language check.
// Recipes with the same Train, Raw, Conventions and dev treebanks get the same parts, and can share their checkpoints.
type Reading struct {
	// Conventions names a file of what is particular to the language.
	Conventions string `json:"conventions,omitempty"`
	// Train lists treebanks. By default they are the recipe's own. Where their lemmas differ, the first one's win.
	Train []string `json:"train,omitempty"`
	// Raw lists files and folders of plain text, which are read as a stream. By default they are the recipe's own.
	Raw []string `json:"raw,omitempty"`
}

// textVersion is part of these steps' checkpoints. It changes when their learners do.
const textVersion = 4

// readConventions returns the file's content, and its text for the names of checkpoints.
func (r *run) readConventions() (*conventions.Conventions, string, error) {
	if r.recipe.Text.Conventions == "" {
		return &conventions.Conventions{}, "", nil
	}
	path := r.locate(r.recipe.Text.Conventions)
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, "", fmt.Errorf("reading the recipe's conventions: %w", err)
	}
	listed, err := conventions.Parse(string(data))
	if err != nil {
		return nil, "", fmt.Errorf("%s: %w", path, err)
	}
	return listed, string(data), nil
}

// textTreebanks returns the corpora that the parts learn from, and those that they are tuned on.
func (r *run) textTreebanks() (train, dev corpora, err error) {
	dev = slices.DeleteFunc(slices.Clone(r.dev), func(c corpus) bool { return !slices.ContainsFunc(c.Sentences, hasSyntax) })
	if paths := r.recipe.Text.Train; len(paths) > 0 {
		train, err = r.readCorpora(Corpora(paths), false)
		return train, dev, err
	}
	return slices.DeleteFunc(slices.Clone(r.train.gold()), func(c corpus) bool { return onlyEntities(c.Sentences[0]) }), dev, nil
}

// textRaw returns the digest of the raw text, and a function that reads it again.
func (r *run) textRaw() (digest string, read func(take func(pipeline.Document)) error, err error) {
	paths := r.recipe.Text.Raw
	if len(paths) == 0 {
		return r.raw.digest, func(take func(pipeline.Document)) error {
			for _, document := range r.raw.documents {
				take(document)
			}
			return nil
		}, nil
	}
	// The census samples pieces of the text. A released edition of the reading never moves them, so the recipe's model stays the same.
	options := input.Options{Edition: input.SecondEdition}
	digest, err = r.streamEdition(paths, options, func(pipeline.Document) {})
	return digest, func(take func(pipeline.Document)) error {
		_, err := r.streamEdition(paths, options, take)
		return err
	}, err
}

// learnText learns the segmenter, the lemmas and the language check.
func (r *run) learnText(context.Context) error {
	listed, listing, err := r.readConventions()
	if err != nil {
		return err
	}
	train, dev, err := r.textTreebanks()
	if err != nil {
		return err
	}
	rawDigest, readRaw, err := r.textRaw()
	if err != nil {
		return err
	}
	checkpoint := func(kind string) string {
		return r.checkpoint(kind, train.digests(), dev.digests(), rawDigest, listing, textVersion)
	}
	count := sync.OnceValues(func() (*census.Census, error) {
		text := segmenttrain.Count(train.all())
		return text, readRaw(func(d pipeline.Document) { text.Read(d.Text) })
	})
	if r.model.Segmenter, err = remembered(checkpoint("segmenter"), segment.Unmarshal, withCensus(count, func(text *census.Census) *segment.Model {
		r.Progress.say("learning to segment")
		// Its own seed is fixed, so that teachers and ensembles cut text alike.
		return segmenttrain.Train(train.all(), dev.where(hasSyntax), segmenttrain.Options{Seed: 1, Text: text, Conventions: *listed})
	})); err != nil {
		return err
	}
	if r.model.Lemmas, err = remembered(checkpoint("lemmas"), lemma.Unmarshal, withCensus(count, func(text *census.Census) *lemma.Rules {
		return lemmatrain.Learn(each(train, func(c corpus) []*sentence.Sentence { return rows(c.Sentences) }), text, *listed)
	})); err != nil {
		return err
	}
	r.model.Language, err = remembered(checkpoint("language"), language.Unmarshal, withCensus(count, func(text *census.Census) *language.Model {
		return languagetrain.Learn(text, rows(dev.where(hasSyntax)))
	}))
	return err
}

// withCensus puts off counting the words until a part has no checkpoint and must be learned.
func withCensus[T any](count func() (*census.Census, error), learn func(*census.Census) T) func() (T, error) {
	return func() (part T, err error) {
		text, err := count()
		if err != nil {
			return part, err
		}
		return learn(text), nil
	}
}
