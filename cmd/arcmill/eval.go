package main

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/arcmill/arcmill/internal/learn/corefcorpus"
	"github.com/arcmill/arcmill/internal/learn/evaluate"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/pipeline"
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

GOLD is a file, a folder or "-", in CoNLL-U, CoNLL-X, SemEval SDP, Penn brackets or IOB2,
or a file of coreference chains: JSON Lines of clusters, marked text or a GAP table.
The model gets the gold words unless --raw or --raw-text is given. The report holds
the scores that the gold annotation allows: tags, tree, graph, traces, entities and chains.`,
		Example: `  arcmill eval test.conllu
  arcmill eval test.conllu --raw --model mine.model --json
  arcmill eval wsj/23 --by-label
  arcmill eval chains.jsonl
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
	score := f.scoreTreebank
	if corefcorpus.OnlyMarksMentions(paths[0]) {
		score = f.scoreLinks
	}
	report, err := score(cmd, paths, options)
	if err != nil {
		return err
	}
	if f.json {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(report)
	}
	_, err = io.WriteString(cmd.OutOrStdout(), report.Text(f.byLabel))
	return err
}

func (f *evalFlags) scoreTreebank(cmd *cobra.Command, paths []string, options treebank.Options) (*evaluate.Report, error) {
	gold, err := options.Read(paths...)
	if err != nil {
		return nil, err
	}
	system, id, err := f.system(cmd, options, func([]pipeline.Stage) ([]pipeline.Document, error) {
		if f.textFile != "" {
			return evaluate.TextFile(f.textFile)
		} else if f.raw {
			return evaluate.Text(gold), nil
		}
		return evaluate.Words(gold, f.models.keepTags), nil
	})
	if err != nil {
		return nil, err
	}
	report, err := evaluate.Compare(gold, system)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", paths[0], err)
	}
	report.Model = id
	return report, nil
}

// scoreLinks is for corpora that mark nothing but mentions.
func (f *evalFlags) scoreLinks(cmd *cobra.Command, paths []string, options treebank.Options) (*evaluate.Report, error) {
	if f.raw || f.textFile != "" || f.models.keepTags {
		return nil, usagef("%s marks only mentions, so it cannot go with --raw, --raw-text or --keep-tags", paths[0])
	}
	var gold []corefcorpus.Document
	read := func(steps []pipeline.Stage) (_ []pipeline.Document, err error) {
		gold, err = evaluate.ReadLinks(cmd.Context(), paths, steps)
		return evaluate.Inputs(gold), err
	}
	if f.parsed != "" {
		if _, err := read(nil); err != nil {
			return nil, err
		}
	}
	system, id, err := f.system(cmd, options, read)
	if err != nil {
		return nil, err
	}
	report, err := evaluate.CompareLinks(gold, system)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", paths[0], err)
	}
	report.Model = id
	return report, nil
}

// system returns the parse to be scored. If a model has to make it from the input, it also returns the model's id.
func (f *evalFlags) system(cmd *cobra.Command, options treebank.Options, input func([]pipeline.Stage) ([]pipeline.Document, error)) ([]*sentence.Sentence, string, error) {
	if f.parsed != "" {
		rows, err := evaluate.ReadParse(cmd.Context(), f.parsed, options)
		return rows, "", err
	}
	steps, id, err := f.models.load(cmd)
	if err != nil {
		return nil, "", err
	}
	documents, err := input(steps)
	if err != nil {
		return nil, "", err
	}
	rows, err := evaluate.Parse(cmd.Context(), steps, documents)
	return rows, id, err
}
