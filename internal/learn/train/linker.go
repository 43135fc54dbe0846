package train

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/arcmill/arcmill/internal/learn/corefcorpus"
	"github.com/arcmill/arcmill/internal/learn/coreftrain"
	"github.com/arcmill/arcmill/internal/learn/treebank"
)

// Relinking returns the recipe that gives a finished model this one's linker, in place of any that it has.
func (r Recipe) Relinking(model string) Recipe {
	return Recipe{Folder: r.Folder, Root: r.Root, Base: model, Linker: r.Linker, Seed: r.Seed, Workers: r.Workers, relinks: true}
}

// onlyLinks holds for a recipe that leaves all of its base but the linker as it is.
func (r Recipe) onlyLinks() bool { return r.Base != "" && r.Linker != nil && len(r.Train) == 0 }

// sortOutMentions moves the corpora that mark nothing but mentions from the parser's lists to the linker's.
func (r *run) sortOutMentions() {
	onlyMentions := func(c Corpus) bool { return corefcorpus.OnlyMarksMentions(r.locate(c.Path)) }
	r.addToLinker(where(r.recipe.Train, onlyMentions), where(r.recipe.Dev, onlyMentions))
	r.recipe.Train, r.recipe.Dev = slices.DeleteFunc(slices.Clone(r.recipe.Train), onlyMentions), slices.DeleteFunc(slices.Clone(r.recipe.Dev), onlyMentions)
}

func where[T any](list []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(list), func(item T) bool { return !keep(item) })
}

func (r *run) addToLinker(train, dev []Corpus) {
	if len(train)+len(dev) == 0 {
		return
	}
	var linker coreftrain.Recipe
	if r.recipe.Linker != nil {
		linker = *r.recipe.Linker
	}
	convert := func(c Corpus) coreftrain.Corpus { return coreftrain.Corpus{Path: c.Path, Weight: c.Weight} }
	linker.Train, linker.Dev = slices.Concat(linker.Train, each(train, convert)), slices.Concat(linker.Dev, each(dev, convert))
	r.recipe.Linker = &linker
}

// withMentions returns the treebanks that mark mentions too, as CorefUD's do.
func withMentions(all corpora) (marked []Corpus) {
	for _, c := range all {
		if c.settings.Path != "" && slices.ContainsFunc(c.Sentences, func(s *treebank.Sentence) bool { return len(s.Mentions) > 0 }) {
			marked = append(marked, c.settings)
		}
	}
	return marked
}

// learnLinker gives the finished model a linker, if the recipe has one or its treebanks mark mentions.
func (r *run) learnLinker(ctx context.Context) error {
	if r.recipe.Linker != nil {
		return r.followLinkerRecipe(ctx)
	}
	train, dev := withMentions(r.train), withMentions(r.dev)
	if len(train) == 0 {
		return nil
	}
	r.addToLinker(train, dev)
	err, before := r.recipe.Linker.Check(), r.model.Linker
	if err == nil {
		err = r.followLinkerRecipe(ctx)
	}
	if err != nil && ctx.Err() == nil { // nobody asked for a linker, so the parser is not lost over it
		r.Progress.say("the treebank's mentions teach no linker: %v", err)
		r.model.Linker, err = before, nil
	}
	return err
}

func (r *run) followLinkerRecipe(ctx context.Context) error {
	if r.train, r.dev, r.raw = nil, nil, nil; r.recipe.relinks { // the linker needs the memory
		r.model.Linker = nil
	}
	err := coreftrain.Learn(ctx, r.model, *r.recipe.Linker, coreftrain.Workshop{
		Seed: r.recipe.Seed, Workers: r.recipe.Workers,
		Open: r.openModel, Locate: r.locate, ReadRaw: r.streamRaw, Remember: r.rememberBytes, Say: r.Progress.say,
	})
	if err != nil {
		return err
	}
	// The model's record of its recipe may be a base's.
	record := map[string]any{}
	_ = json.Unmarshal(r.model.Description.Recipe, &record) // a model need not have one
	record["linker"] = r.recipe.Linker
	r.model.Description.Recipe, err = json.Marshal(record)
	return err
}

type plainBytes []byte

func (b plainBytes) MarshalBinary() ([]byte, error) { return b, nil }

func (r *run) rememberBytes(kind string, dependsOn []any, work func() ([]byte, error)) ([]byte, error) {
	read := func(data []byte) (plainBytes, error) { return data, nil }
	return remembered(r.checkpoint(kind, dependsOn...), read, func() (plainBytes, error) { return work() })
}
