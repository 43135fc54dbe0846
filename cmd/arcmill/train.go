package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/arcmill/arcmill/internal/learn/train"
	"github.com/arcmill/arcmill/parser"
)

// recipeFlags build a recipe: the default, changed by --recipe, changed by the flags that were given.
type recipeFlags struct {
	file, corpora, checkpoints, out string
	train, dev                      []string
	relink                          string
	encoder                         encoderFlags
	given                           train.Recipe
}

func (f *recipeFlags) register(cmd *cobra.Command) {
	flags, usual := cmd.Flags(), train.Default()
	flags.StringVar(&f.out, "out", "", "`file` to write the model to")
	flags.StringArrayVar(&f.train, "train", nil, "treebank file or folder to learn from; may be repeated")
	flags.StringArrayVar(&f.dev, "dev", nil, "treebank file or folder to choose the best epoch on; may be repeated")
	flags.StringArrayVar(&f.given.Raw, "raw", nil, "file or folder of plain text to learn words from; may be repeated")
	flags.StringVar(&f.file, "recipe", "", "JSON `file` of corpora and settings; other flags override it")
	flags.StringVar(&f.corpora, "corpora", "", "`folder` that the recipe's paths start from (default: the recipe's own)")
	flags.StringVar(&f.checkpoints, "checkpoints", "", "`folder` to resume from and keep (default: OUT.checkpoint, removed at the end)")
	flags.StringVar(&f.given.Learner, "learner", usual.Learner, "what scores the parser's moves: "+strings.Join(train.Learners(), ", "))
	flags.StringVar(&f.given.System, "system", usual.System, "transition system: "+strings.Join(parser.Systems(), ", "))
	flags.StringVar(&f.given.Penn, "penn", "", "`method` for Penn trees: "+strings.Join(train.PennMethods(), ", ")+" (default: traces beside a dependency treebank, else threads)")
	flags.StringVar(&f.given.Encoder, "encoder", "", "pretrained encoder to tune: a `name` such as FacebookAI/xlm-roberta-base, or a folder (default: a recurrent network)")
	f.encoder.register(cmd)
	flags.StringVar(&f.given.Teacher, "teacher", "", "`model` file or built-in name that labels the --raw text, for the new model to learn from")
	flags.BoolVar(&f.given.Backward, "backward", false, "parse from right to left")
	flags.BoolVar(&f.given.Network.GivenTags, "keep-tags", false, "train and score on the treebank's tags, for parsing with --keep-tags")
	flags.IntVar(&f.given.Network.Epochs, "epochs", usual.Network.Epochs, "passes over the training data; with --encoder the default is 10")
	flags.Uint64Var(&f.given.Seed, "seed", usual.Seed, "the same seed and workers give the same model")
	flags.IntVar(&f.given.Workers, "workers", 0, "goroutines that share each batch (default: all cores)")
}

func (f *recipeFlags) recipe(cmd *cobra.Command) (recipe train.Recipe, options train.Options, err error) {
	recipe = train.DefaultFor(f.given.Base, f.given.Encoder)
	options.Encoder.Folder, options.Encoder.Progress = f.encoder.folder, f.encoder.options(cmd).Progress
	options.Checkpoints = cmp.Or(f.checkpoints, f.out+".checkpoint")
	options.Progress = train.NewProgress(cmd.ErrOrStderr(), term.IsTerminal(int(os.Stderr.Fd())))
	if f.out == "" {
		return recipe, options, usagef("--out must name the file to write the model to")
	}
	if f.file != "" {
		if recipe, err = train.ReadRecipe(f.file, f.given.Base, f.given.Encoder); err != nil {
			return recipe, options, err
		}
		recipe.Root = cmp.Or(f.corpora, filepath.Dir(f.file))
		// Paths on the command line start from the working folder, and not from the recipe's.
		for _, paths := range [][]string{f.train, f.dev, f.given.Raw} {
			for i := range paths {
				if paths[i], err = filepath.Abs(paths[i]); err != nil {
					return recipe, options, err
				}
			}
		}
	}
	for flag, apply := range map[string]func(){
		"train":     func() { recipe.Train = train.Corpora(f.train) },
		"dev":       func() { recipe.Dev = train.Corpora(f.dev) },
		"raw":       func() { f.applyRaw(&recipe) },
		"teacher":   func() { recipe.Teacher = f.given.Teacher },
		"learner":   func() { recipe.Learner = f.given.Learner },
		"system":    func() { recipe.System = f.given.System },
		"penn":      func() { recipe.Penn = f.given.Penn },
		"backward":  func() { recipe.Backward = f.given.Backward },
		"keep-tags": func() { recipe.Network.GivenTags = f.given.Network.GivenTags },
		"epochs":    func() { recipe.Network.Epochs = f.given.Network.Epochs },
		"seed":      func() { recipe.Seed = f.given.Seed },
		"workers":   func() { recipe.Workers = f.given.Workers },
	} {
		if cmd.Flags().Changed(flag) {
			apply()
		}
	}
	if f.relink != "" {
		if recipe.Linker == nil || recipe.Base != "" {
			return recipe, options, usagef("--relink needs a --recipe with a linker, and no base")
		}
		recipe = recipe.Relinking(f.relink)
	}
	if err := recipe.Check(); err != nil {
		return recipe, options, usageError{err}
	}
	return recipe, options, nil
}

// applyRaw replaces the recipe's raw text. With a teacher it adds to that text, and to what the teacher labels.
func (f *recipeFlags) applyRaw(recipe *train.Recipe) {
	if recipe.Teacher == "" && f.given.Teacher == "" {
		recipe.Raw = f.given.Raw
		return
	}
	for _, path := range f.given.Raw {
		recipe.Raw, recipe.Taught = append(recipe.Raw, path), append(recipe.Taught, train.Text{Path: path, Weight: recipe.TaughtWeight})
	}
}

func trainCommand() *cobra.Command {
	var flags recipeFlags
	cmd := &cobra.Command{
		Use:   "train",
		Short: "Learn a model from treebanks",
		Long: `Learn a model from treebanks, keeping the epoch that does best on --dev.

The work is saved every two minutes, so the same command goes on where an interrupted run stopped.`,
		Example: `  arcmill train --train train.conllu --dev dev.conllu --out my.model
  arcmill train --train train.conllu --dev dev.conllu --encoder FacebookAI/xlm-roberta-base --out best.model
  arcmill train --base english --train mine.iob2 --dev mine-dev.iob2 --out mine.model
  arcmill train --base english --train chains.jsonl --dev chains-dev.jsonl --out mine.model
  arcmill train --recipe model/english.json --corpora corpora --out english.model`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			recipe, options, err := flags.recipe(cmd)
			if err != nil {
				return err
			}
			options.KeepCheckpoints = flags.checkpoints != ""
			id, err := train.ToFile(cmd.Context(), recipe, options, flags.out)
			if err != nil {
				return err
			}
			_, err = fmt.Fprintf(cmd.ErrOrStderr(), "wrote model %s to %s\n", id, flags.out)
			return err
		},
	}
	flags.register(cmd)
	cmd.Flags().StringVar(&flags.given.Base, "base", "", "`model` file or built-in name that goes on learning: the types of entity or the mentions in --train")
	cmd.Flags().StringVar(&flags.relink, "relink", "", "finished `model` that gets a new linker, by that part of the recipe alone")
	return cmd
}
