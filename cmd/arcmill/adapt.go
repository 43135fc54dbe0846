package main

import (
	"encoding/json"
	"io"

	"github.com/spf13/cobra"

	"github.com/arcmill/arcmill/internal/learn/train"
	"github.com/arcmill/arcmill/internal/nlp/components"
)

type adaptFlags struct {
	recipeFlags
	models modelFlags
	json   bool
}

func adaptCommand() *cobra.Command {
	var f adaptFlags
	cmd := &cobra.Command{
		Use:   "adapt",
		Short: "Fit a model to a domain from raw text",
		Long: `Fit a model to a domain from raw text.

Two different models parse --raw. The sentences on which they agree join the treebank,
marked as model-labelled, and a new model learns from both. The report says how much was
kept, and compares the new model with the first one on --dev.

The other flags are those of train. The same command goes on where an interrupted run stopped.`,
		Example: `  arcmill adapt --train train.conllu --dev dev.conllu --raw contracts/ --out legal.model
  arcmill adapt --recipe my.json --model forward.model --model backward.model --raw contracts/ --out legal.model`,
		Args: cobra.NoArgs,
		RunE: f.run,
	}
	f.register(cmd)
	flags := cmd.Flags()
	flags.Lookup("raw").Usage = "file or folder of plain text from the new domain; may be repeated"
	flags.StringArrayVar(&f.models.paths, "model", nil, "model `file` that parses the text; give two or more (default: train a forward and a backward one)")
	flags.BoolVar(&f.json, "json", false, "write the report as JSON")
	return cmd
}

func (f *adaptFlags) run(cmd *cobra.Command, _ []string) error {
	recipe, options, err := f.recipe(cmd)
	if err != nil {
		return err
	}
	options.KeepCheckpoints = f.checkpoints != ""
	var judges []*components.Model
	if len(f.models.paths) > 0 {
		f.models.encoder = f.encoder
		models, err := f.models.prepared(cmd)
		if err != nil {
			return err
		}
		for _, m := range models {
			judges = append(judges, components.Of(m))
		}
	}
	if err := train.CheckAdapt(recipe, judges); err != nil {
		return usageError{err}
	}
	report, err := train.Adapt(cmd.Context(), recipe, options, judges, f.out)
	if err != nil {
		return err
	}
	if f.json {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(report)
	}
	_, err = io.WriteString(cmd.OutOrStdout(), report.Text())
	return err
}
