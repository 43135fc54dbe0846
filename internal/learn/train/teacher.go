package train

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/model"
)

// Text is raw text for a recipe's teacher to label.
type Text struct {
	Path string `json:"path"`
	// Words is how much of it to label. By default all is.
	Words int `json:"words,omitempty"`
	// Weight is how many times an epoch reads it. By default it is 1.
	Weight float64 `json:"weight,omitempty"`
}

// openModel opens a finished model that a recipe names: a file, or a built-in one.
func (r *run) openModel(ctx context.Context, name string) (*components.Model, error) {
	if info, err := os.Stat(r.locate(name)); err == nil && !info.IsDir() {
		name = r.locate(name)
	}
	m, err := model.Open(name)
	if err != nil {
		return nil, err
	}
	return components.Of(m), components.Of(m).Network.Prepare(ctx, r.Encoder)
}

func (r *run) openTeacher(ctx context.Context) (err error) {
	if r.recipe.Teacher == "" {
		return nil
	}
	if r.teacher, err = r.openModel(ctx, r.recipe.Teacher); err != nil {
		return fmt.Errorf("the teacher: %w", err)
	}
	return nil
}

// addTaught adds the recipe's texts to the training data, as the teacher labels them.
func (r *run) addTaught(ctx context.Context) error {
	var scout *components.Model
	if r.recipe.Scout != nil {
		helper, err := r.learnHelper(ctx, "the scout", r.recipe.Scout)
		if err != nil {
			return err
		}
		scout = helper
	}
	return r.teachTexts(ctx, r.recipe.Taught, scout)
}

// teachTexts has the teacher label a sample of each text. A scout, which may be nil, makes that a sample of hard sentences.
func (r *run) teachTexts(ctx context.Context, texts []Text, scout *components.Model) error {
	for _, text := range texts {
		raw, err := r.readRaw([]string{text.Path})
		if err != nil {
			return err
		}
		sentences := r.worthLabelling(raw)
		if scout != nil { // in a second round it may choose from a text of the first
			sentences = slices.DeleteFunc(sentences, func(s *treebank.Sentence) bool { return r.taught[wordsOf(s)] })
		}
		if len(sentences) == 0 {
			return fmt.Errorf("there are no sentences left to label in %s", text.Path)
		}
		if scout != nil && text.Words > 0 {
			if sentences, err = r.hardestFirst(ctx, firstWords(sentences, scouted*text.Words), scout); err != nil {
				return err
			}
		}
		if err := r.teach(ctx, text, sentences, r.teacher); err != nil {
			return fmt.Errorf("labelling %s: %w", text.Path, err)
		}
	}
	return nil
}

// teach labels the first words of a text. It labels whole checkpoints, which a recipe that asks for more can then use.
func (r *run) teach(ctx context.Context, text Text, sentences []*treebank.Sentence, teachers ...*components.Model) error {
	wanted := firstWords(sentences, text.Words)
	labelled, err := r.label(ctx, sentences[:min(len(sentences), kernel.RoundUp(len(wanted), savedSentences))], false, teachers...)
	if err != nil {
		return err
	}
	random := rand.New(rand.NewPCG(r.recipe.Seed, uint64(len(r.train))))
	for i, s := range wanted {
		r.taught[wordsOf(s)] = true
		roughen(labelled[i].Sentence, random)
	}
	r.addLabelled(text.Path, cmp.Or(text.Weight, 1), labelled[:len(wanted)], teachers[0])
	return nil
}

// consultTeachers trains the recipe's teachers, and adds the raw text as their vote labels it.
// It leaves each among the checkpoints, where it can serve in an ensemble.
func (r *run) consultTeachers(ctx context.Context) error {
	var teachers []*components.Model
	for i, changes := range r.recipe.Teachers {
		recipe, err := r.recipe.changed(changes)
		if err != nil {
			return err
		}
		r.Progress.say("teacher %d of %d", i+1, len(r.recipe.Teachers))
		teacher, err := Run(ctx, recipe, r.Options)
		if err != nil {
			return fmt.Errorf("teacher %d: %w", i+1, err)
		}
		if err := writeModel(teacher, filepath.Join(r.Checkpoints, fmt.Sprintf("teacher-%d.model", i+1))); err != nil {
			return err
		}
		teachers = append(teachers, teacher)
	}
	if len(teachers) == 0 {
		return nil
	}
	return r.teach(ctx, Text{Path: "raw text labelled by the teachers", Weight: r.recipe.TaughtWeight}, r.worthLabelling(r.raw), teachers...)
}
