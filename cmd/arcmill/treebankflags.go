package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arcmill/arcmill/internal/learn/treebank"
)

// treebankFlags say how to read a treebank.
type treebankFlags struct{ format string }

func (f *treebankFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.format, "treebank-format", "",
		"`format` of the treebank: "+strings.Join(treebank.Formats(), ", ")+" (default: from the extension or the content)")
	offer(cmd, "treebank-format", treebank.Formats()...)
}

func (f *treebankFlags) options(cmd *cobra.Command) (treebank.Options, error) {
	if f.format != "" && !slices.Contains(treebank.Formats(), f.format) {
		return treebank.Options{}, usagef("--treebank-format is %q, but must be one of %s", f.format, strings.Join(treebank.Formats(), ", "))
	}
	return treebank.Options{Format: f.format, Stdin: cmd.InOrStdin()}, nil
}
