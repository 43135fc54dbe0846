package train

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/learn/nettrain"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/sinks"
	"github.com/arcmill/arcmill/sources"
	"github.com/arcmill/arcmill/stages"
)

// Text is raw text for a recipe's teacher to label.
type Text struct {
	Path string `json:"path"`
	// Words is how much of it to label. By default all is.
	Words int `json:"words,omitempty"`
	// Weight is how many times an epoch reads it. By default it is 1.
	Weight float64 `json:"weight,omitempty"`
}

// openTeacher opens the finished model that labels text for this one.
func (r *run) openTeacher(ctx context.Context) (err error) {
	name := r.recipe.Teacher
	if name == "" {
		return nil
	}
	if info, err := os.Stat(r.locate(name)); err == nil && !info.IsDir() {
		name = r.locate(name)
	}
	if r.teacher, err = model.Open(name); err != nil {
		return fmt.Errorf("the teacher: %w", err)
	}
	return components.Of(r.teacher).Network.Prepare(ctx, r.Encoder)
}

// addTaught adds the recipe's texts to the training data, as the teacher labels them.
func (r *run) addTaught(ctx context.Context) error {
	r.labelled = map[hashing.Hash]bool{}
	return r.addTeachersLabels(ctx, r.recipe.Taught, r.chosen)
}

func (r *run) addTeachersLabels(ctx context.Context, texts []Text, files []string) error {
	random := rand.New(rand.NewPCG(r.recipe.Seed, 0))
	for i, text := range texts {
		folder, err := r.labelInto(ctx, files[i])
		if err != nil {
			return fmt.Errorf("labelling %s: %w", text.Path, err)
		}
		c := corpus{path: text.Path, Corpus: nettrain.Corpus{Weight: cmp.Or(text.Weight, 1), ModelLabelled: true}}
		if c.Sentences, err = readLabels(ctx, folder, components.Of(r.teacher)); err != nil {
			return err
		}
		for _, s := range c.Sentences {
			r.labelled[wordsOf(&s.Sentence)] = true
			roughen(&s.Sentence, random)
		}
		c.digest = digestOf(c.Sentences)
		r.train = append(r.train, c)
		r.Progress.say("%s: the teacher labelled %d words", text.Path, words(c.Sentences))
	}
	return nil
}

// labelInto has the teacher parse a file into an ordinary output folder, and returns its partition.
// So the labelling goes on where it stopped, and every recipe that chooses the same sentences shares it.
func (r *run) labelInto(ctx context.Context, file string) (partition string, err error) {
	folder := strings.TrimSuffix(file, filepath.Ext(file)) + "-labels"
	steps, err := stages.New(stages.Options{}, r.teacher)
	if err != nil {
		return "", err
	}
	sink, err := sinks.Parquet(folder, sinks.ParquetOptions{Model: r.teacher.ID()})
	if err != nil {
		return "", err
	}
	source := sources.Files([]string{file}, sources.Options{Resume: sink, Log: slog.New(slog.DiscardHandler)})
	return filepath.Join(folder, "model="+r.teacher.ID()), pipeline.Run(ctx, source, steps, sink, 0)
}

// readLabels reads rows as a treebank that annotates all that their model finds.
func readLabels(ctx context.Context, partition string, by *components.Model) (labelled []*treebank.Sentence, err error) {
	for row, err := range sources.Rows(ctx, partition) {
		if err != nil {
			return nil, err
		}
		row.Arcs = slices.DeleteFunc(row.Arcs, func(arc sentence.Arc) bool { return arc.Origin != sentence.FromParser })
		labelled = append(labelled, &treebank.Sentence{
			Sentence: row, ModelLabelled: true, HasSyntax: true, HasGraph: true,
			HasTraces: len(by.Tags.Gaps) > 1, HasEntities: len(by.Tags.Entities) > 0, EntityTypes: by.Tags.Entities,
		})
	}
	return labelled, nil
}
