package main

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/arcmill/arcmill/internal/learn/evaluate"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/sentence"
)

type evalFlags struct {
	models           modelFlags
	treebanks        treebankFlags
	parsed, textFile string
	raw, pennSyntax  bool
	byLabel, json    bool
}

func evalCommand() *cobra.Command {
	var f evalFlags
	cmd := &cobra.Command{
		Use:   "eval GOLD...",
		Short: "Score a model or a parsed file against a treebank",
		Long: `Score a model or a parsed file against a treebank.

GOLD is a file, a folder or "-", in CoNLL-U, CoNLL-X, SemEval SDP, Penn brackets or IOB2.
The model gets the gold words unless --raw or --raw-text is given. The report holds
the scores that the gold annotation allows: tags, tree, graph, traces and entities.`,
		Example: `  arcmill eval test.conllu
  arcmill eval test.conllu --raw --model mine.model --json
  arcmill eval wsj/23 --by-label
  arcmill eval test.conllu --parsed output.conllu`,
		Args: cobra.MinimumNArgs(1),
		RunE: f.run,
	}
	f.models.register(cmd)
	f.treebanks.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.parsed, "parsed", "", "score this `file` (a treebank format, JSON Lines or Parquet output; - for standard input) and run no model")
	flags.BoolVar(&f.raw, "raw", false, "give the model the gold's running text, so that it has to find sentences and words")
	flags.StringVar(&f.textFile, "raw-text", "", "as --raw, with the text in this `file`")
	flags.BoolVar(&f.pennSyntax, "penn-syntax", false, "also score against the dependencies of Penn trees, for a model that was trained on such")
	flags.BoolVar(&f.byLabel, "by-label", false, "add precision, recall and F for each label and trace type")
	flags.BoolVar(&f.json, "json", false, "write the report as JSON")
	return cmd
}

func (f *evalFlags) run(cmd *cobra.Command, paths []string) error {
	raw := f.raw || f.textFile != ""
	switch {
	case f.parsed != "" && (raw || f.models.keepTags):
		return usagef("--parsed runs no model, so it cannot go with --raw, --raw-text or --keep-tags")
	case raw && f.models.keepTags:
		return usagef("running text has no tags to keep; leave out --keep-tags, or --raw and --raw-text")
	case f.parsed == "-" && slices.Contains(paths, "-"):
		return usagef("GOLD and --parsed cannot both be standard input")
	}
	options, err := f.treebanks.options(cmd)
	if err != nil {
		return err
	}
	options.PennSyntax = f.pennSyntax
	gold, err := options.Read(paths...)
	if err != nil {
		return err
	}
	system, id, err := f.system(cmd, gold, options)
	if err != nil {
		return err
	}
	report, err := evaluate.Compare(gold, system)
	if err != nil {
		return fmt.Errorf("%s: %w", paths[0], err)
	}
	report.Model = id
	if f.json {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(report)
	}
	_, err = io.WriteString(cmd.OutOrStdout(), report.Text(f.byLabel))
	return err
}

// system returns the parse to be scored, and the id of the model if one was run.
func (f *evalFlags) system(cmd *cobra.Command, gold []treebank.Sentence, options treebank.Options) ([]*sentence.Sentence, string, error) {
	if f.parsed != "" {
		rows, err := evaluate.ReadParse(cmd.Context(), f.parsed, options)
		return rows, "", err
	}
	steps, id, err := f.models.load(cmd)
	if err != nil {
		return nil, "", err
	}
	documents := evaluate.Words(gold, f.models.keepTags)
	if f.textFile != "" {
		if documents, err = evaluate.TextFile(f.textFile); err != nil {
			return nil, "", err
		}
	} else if f.raw {
		documents = evaluate.Text(gold)
	}
	rows, err := evaluate.Parse(cmd.Context(), steps, documents)
	return rows, id, err
}
