package train

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/sentence"
)

// longestTaught leaves out what is more often a table or a list than a sentence.
const longestTaught = 80

// consultTeachers trains the teachers, and adds the raw text as their vote labels it to the training data.
func (r *run) consultTeachers(ctx context.Context) error {
	if len(r.recipe.Teachers) == 0 {
		return nil
	}
	teachers, err := r.trainTeachers(ctx)
	if err != nil {
		return err
	}
	path := r.checkpoint("taught", each(teachers, networkDigest), r.raw.digest, r.recipe.Seed) + ".conllu"
	if _, err = os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		err = r.label(ctx, teachers, path)
	}
	if err != nil {
		return err
	}
	return r.addLabelled(path, Corpus{Path: "raw text labelled by the teachers", Weight: r.recipe.TaughtWeight})
}

// addLabelled adds a file that models labelled to the training data.
func (r *run) addLabelled(path string, c Corpus) error {
	c.DeriveTraces = slices.ContainsFunc(r.recipe.Train, func(c Corpus) bool { return c.DeriveTraces })
	labelled, err := r.readCorpus(path, c, true)
	labelled.digest = digestOf(labelled.Sentences)
	r.train = append(r.train, labelled)
	return err
}

func networkDigest(m *components.Model) [sha256.Size]byte {
	data, _ := m.Network.MarshalBinary() // it writes to memory and cannot fail
	if m.Linear != nil {
		weights, _ := m.Linear.MarshalBinary()
		data = slices.Concat(data, weights)
	}
	return sha256.Sum256(data)
}

// trainTeachers leaves each teacher among the checkpoints, where it can serve in an ensemble.
func (r *run) trainTeachers(ctx context.Context) (teachers []*components.Model, err error) {
	for i, changes := range r.recipe.Teachers {
		recipe, err := r.recipe.changed(changes)
		if err != nil {
			return nil, err
		}
		r.Progress.say("teacher %d of %d", i+1, len(r.recipe.Teachers))
		teacher, err := Run(ctx, recipe, r.Options)
		if err != nil {
			return nil, fmt.Errorf("teacher %d: %w", i+1, err)
		}
		if err := writeModel(teacher, filepath.Join(r.Checkpoints, fmt.Sprintf("teacher-%d.model", i+1))); err != nil {
			return nil, err
		}
		teachers = append(teachers, teacher)
	}
	return teachers, nil
}

// worthLabelling returns the sentences of the raw text, each once.
func worthLabelling(raw *rawText, m *components.Model) []*sentence.Sentence {
	seen := map[string]bool{}
	return slices.DeleteFunc(raw.sentences(m), func(s *sentence.Sentence) bool {
		repeated := seen[s.Text]
		seen[s.Text] = true
		return repeated || s.Status != sentence.OK || len(s.Tokens) > longestTaught
	})
}

func (r *run) label(ctx context.Context, teachers []*components.Model, path string) error {
	sentences := worthLabelling(r.raw, r.model)
	r.Progress.say("the teachers label %d sentences", len(sentences))
	if _, err := r.analyse(ctx, sentences, teachers...); err != nil {
		return err
	}
	var text []byte
	random := rand.New(rand.NewPCG(r.recipe.Seed, 0))
	for _, s := range sentences {
		roughen(s, random)
		text = conllu.Append(text, s)
	}
	return WriteFile(path, text)
}
