package train

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/sentence"
)

// Adaptation is the outcome of Adapt.
type Adaptation struct {
	// Model is the new model's id.
	Model string `json:"model"`
	// Parsed is the raw text, without repeats and over-long sentences. Kept is the part on which the models agreed.
	Parsed Amount `json:"parsed"`
	Kept   Amount `json:"kept"`
	// Before and After hold per cent for the first model and the new one, by dev corpus and then by measure.
	Before devScores `json:"before"`
	After  devScores `json:"after"`

	judges []*components.Model
}

// Amount is a quantity of text.
type Amount struct {
	Sentences int `json:"sentences"`
	Words     int `json:"words"`
}

func (a *Amount) add(s *sentence.Sentence) {
	a.Sentences++
	a.Words += len(s.Tokens)
}

// CheckAdapt reports why the recipe cannot be adapted with these models.
func CheckAdapt(recipe Recipe, models []*components.Model) error {
	switch {
	case len(recipe.Raw) == 0:
		return errors.New("adapting needs text from the new domain; name it with --raw")
	case len(models) == 1:
		return errors.New("one model cannot disagree with itself; give --model twice, or not at all to have two trained")
	case recipe.Penn == pennThreads || recipe.Penn == pennFolded:
		return fmt.Errorf("models cannot label text with threads; use the Penn method %q", pennGraphs)
	}
	for i, m := range models {
		if slices.ContainsFunc(models[:i], func(other *components.Model) bool { return other.ID == m.ID }) {
			return fmt.Errorf("the model %s is given twice; agreement means something only between different models", m.ID)
		}
	}
	return nil
}

// Adapt fits a model to the recipe's raw text, as in Sagae and Tsujii (2007), section 4: the sentences on which the
// given models agree join the training data. Without models it first trains two, which read in opposite directions.
// It writes the new model to path.
func Adapt(ctx context.Context, recipe Recipe, options Options, models []*components.Model, path string) (*Adaptation, error) {
	if err := CheckAdapt(recipe, models); err != nil {
		return nil, err
	}
	a := &Adaptation{judges: models}
	r := &run{Options: options, recipe: recipe, adaptation: a}
	var err error
	if a.Model, err = r.toFile(ctx, path); err != nil {
		return nil, err
	}
	a.After = r.model.Description.Scores
	return a, nil
}

// addAgreed adds the raw sentences that all judges parse alike to the training data.
func (r *run) addAgreed(ctx context.Context) (err error) {
	a := r.adaptation
	if a == nil {
		return nil
	}
	if r.model.Threads != nil { // Penn trees alone choose threads only once they are read
		return CheckAdapt(r.recipe, nil)
	}
	parsed := r.worthLabelling(r.raw)
	if len(parsed) == 0 {
		return fmt.Errorf("there are no sentences in %s; --raw takes text from the new domain", strings.Join(r.recipe.Raw, ", "))
	}
	if err := r.trainJudges(ctx); err != nil {
		return err
	}
	first := *r
	first.model = a.judges[0]
	if a.Before, err = first.scoreOnDev(ctx, nil); err != nil {
		return err
	}
	r.Progress.say("%d models parse %d sentences", len(a.judges), len(parsed))
	agreed, err := r.agreed(ctx, parsed)
	if err != nil {
		return err
	}
	if a.Kept.Sentences == 0 {
		return fmt.Errorf("the models agree on none of the %d sentences; give more text, or models of the same treebank", a.Parsed.Sentences)
	}
	r.Progress.say("they agree on %d sentences of %d words", a.Kept.Sentences, a.Kept.Words)
	// Agreed sentences are the short and easy ones, so an epoch reads no more of them than of the treebank.
	weight := min(1, float64(words(r.train.gold().where(hasSyntax)))/float64(a.Kept.Words))
	r.addLabelled("raw text on which the models agreed", weight, agreed, a.judges[0])
	return nil
}

func (r *run) trainJudges(ctx context.Context) error {
	if len(r.adaptation.judges) > 0 {
		return nil
	}
	plain := r.recipe
	plain.Linker = nil // judges only parse
	opposite := plain
	opposite.Backward, opposite.Seed = !opposite.Backward, opposite.Seed+1
	for i, recipe := range []Recipe{plain, opposite} {
		r.Progress.say("model %d of 2", i+1)
		m, err := Run(ctx, recipe, r.Options)
		if err != nil {
			return err
		}
		r.adaptation.judges = append(r.adaptation.judges, m)
	}
	return nil
}

// agreed returns the first judge's parses of the sentences on which all agree.
func (r *run) agreed(ctx context.Context, sentences []*treebank.Sentence) (kept parses, err error) {
	a := r.adaptation
	all := make([]parses, len(a.judges))
	for k, judge := range a.judges {
		if all[k], err = r.label(ctx, sentences, false, judge); err != nil {
			return nil, err
		}
	}
	for i, p := range all[0] {
		a.Parsed.add(p.Sentence)
		if !slices.ContainsFunc(all[1:], func(other parses) bool { return !sameSyntax(p.Sentence, other[i].Sentence) }) {
			a.Kept.add(p.Sentence)
			kept = append(kept, p)
		}
	}
	return kept, nil
}

func sameSyntax(a, b *sentence.Sentence) bool {
	return slices.EqualFunc(a.Tokens, b.Tokens, func(x, y sentence.Token) bool { return x.Head == y.Head && x.Deprel == y.Deprel }) &&
		slices.EqualFunc(a.Arcs, b.Arcs, func(x, y sentence.Arc) bool {
			return x.Head == y.Head && x.Dependent == y.Dependent && x.Label == y.Label
		})
}

// Text reports how much was kept and the change on dev.
func (a *Adaptation) Text() string {
	text := fmt.Appendf(nil, "kept %d of %d sentences (%.1f%%), %d of %d words\n",
		a.Kept.Sentences, a.Parsed.Sentences, 100*float64(a.Kept.Sentences)/float64(a.Parsed.Sentences), a.Kept.Words, a.Parsed.Words)
	for _, path := range slices.Sorted(maps.Keys(a.After)) {
		text = fmt.Appendf(text, "\n%s\n  %-12s %7s %7s %7s\n", path, "", "before", "after", "change")
		for _, measure := range slices.Sorted(maps.Keys(a.After[path])) {
			before, after := a.Before[path][measure], a.After[path][measure]
			text = fmt.Appendf(text, "  %-12s %7.2f %7.2f %+7.2f\n", measure, before, after, after-before)
		}
	}
	return string(text)
}
