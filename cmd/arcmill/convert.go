package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arcmill/arcmill/internal/learn/evaluate"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/parser"
)

func convertCommand() *cobra.Command {
	var (
		treebanks treebankFlags
		roundTrip bool
		scheme    parser.Options
	)
	cmd := &cobra.Command{
		Use:   "convert IN...",
		Short: "Write a treebank as CoNLL-U",
		Long: `Write a treebank as CoNLL-U on standard output.

IN is a file, a folder or "-", in CoNLL-U, CoNLL-X, SemEval SDP or Penn brackets.
Penn trees become dependency graphs in which co-indexed traces give further heads.`,
		Example: `  arcmill convert wsj/02 > train.conllu
  arcmill convert --round-trip dev.conllu | arcmill eval dev.conllu --parsed -`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			options, err := treebanks.options(cmd)
			if err != nil {
				return err
			}
			if !slices.Contains(parser.Systems(), scheme.System) {
				return usagef("--system is %q, but must be one of %s", scheme.System, strings.Join(parser.Systems(), ", "))
			}
			options.PennSyntax = true
			out := treebank.NewWriter(cmd.OutOrStdout())
			if !roundTrip {
				return options.ReadFiles(cmd.Context(), paths, out.Write)
			}
			sentences, err := options.Read(paths...)
			if err != nil {
				return err
			}
			if err := evaluate.RoundTrip(cmd.Context(), sentences, scheme); err != nil {
				return err
			}
			return out.Write(sentences)
		},
	}
	treebanks.register(cmd)
	flags := cmd.Flags()
	flags.BoolVar(&roundTrip, "round-trip", false, "send each graph through transform, oracle, moves and detransform, to show what they lose")
	flags.StringVar(&scheme.System, "system", parser.Systems()[0], "transition `system` for --round-trip: "+strings.Join(parser.Systems(), ", "))
	flags.BoolVar(&scheme.Backward, "backward", false, "with --round-trip, read sentences from right to left")
	offer(cmd, "system", parser.Systems()...)
	return cmd
}
