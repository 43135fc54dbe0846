package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arcmill/arcmill/cmd/arcmill/internal/query"
	"github.com/arcmill/arcmill/internal/base/printable"
	"github.com/arcmill/arcmill/internal/base/retry"
	"github.com/arcmill/arcmill/internal/table/answers"
	"github.com/arcmill/arcmill/internal/table/output"
)

// queryFlags are those that facts and match share.
type queryFlags struct {
	query.Options
	color         string
	minConfidence float32
}

const parsedHelp = `PARSED is an output folder, partition or part, on disk or S3, or "-" for rows as JSON Lines.
Of several partitions, the newest is read. With --out, a later run adds only what is new, also after a crash.`

func (f *queryFlags) register(cmd *cobra.Command, confidenceHelp string) {
	flags := cmd.Flags()
	flags.StringVar(&f.Format, "to", "", "output `format`: table, jsonl, csv or parquet (default: parquet with --out, else table)")
	flags.StringVar(&f.Out, "out", "", "add Parquet to the folder `DIR`, on disk or at s3://bucket/prefix; {model} in it becomes the model's id (default: standard output)")
	flags.Var((*shardValue)(&f.Shard), "shard", "with --out, read only share I of N of the parts, I from 0")
	flags.Var(newSizeValue(&f.PartSize, output.DefaultPartSize), "part-size", "with --out, commit a part at about this size")
	flags.IntVar(&f.Workers, "workers", 0, "cores to use (default: all)")
	flags.Float32Var(&f.minConfidence, "min-confidence", 0, confidenceHelp)
	flags.IntVar(&f.Style.Width, "width", 0, "`columns` that the table may take (default: the terminal's, or 100)")
	flags.StringVar(&f.color, "color", "auto", "`when` to colour the table: auto, always or never")
	registerEndpoint(flags, &f.Store)
	flags.DurationVar(&f.Store.Patience, "retry-for", retry.DefaultPatience, "give up when S3 has failed for this long")
	offer(cmd, "to", "table", "jsonl", "csv", "parquet")
	offer(cmd, "color", "auto", "always", "never")
}

// complete checks the flags, and fills in the options that follow from them.
func (f *queryFlags) complete(cmd *cobra.Command, parsed string) error {
	if f.Format == "" && f.Out != "" {
		f.Format = "parquet"
	}
	switch f.Format = cmp.Or(f.Format, "table"); {
	case !slices.Contains([]string{"table", "jsonl", "csv", "parquet"}, f.Format):
		return usagef("--to is %q, but must be table, jsonl, csv or parquet", f.Format)
	case f.Format == "parquet" && f.Out == "":
		return usagef("--to parquet needs --out DIR")
	case f.Format != "parquet" && f.Out != "":
		return usagef("--out writes Parquet; for a file of %s, leave it out and redirect standard output", f.Format)
	case f.Out != "" && isInside(f.Out, parsed):
		return usagef("--out lies inside %s, where queries would take the answers for sentences; give a folder beside it", parsed)
	case f.Shard.Count > 1 && (f.Out == "" || parsed == "-"):
		return usagef("--shard shares the parts of a folder out among runs with the same --out")
	case parsed == "-" && strings.Contains(f.Out, answers.ModelPlaceholder):
		return usagef("rows on standard input do not name their model; give an --out without %s", answers.ModelPlaceholder)
	case f.Store.Patience <= 0:
		return usagef("--retry-for must be above 0")
	case f.Workers < 0:
		return usagef("--workers is %d, but cannot be negative", f.Workers)
	case !slices.Contains([]string{"auto", "always", "never"}, f.color):
		return usagef("--color is %q, but must be auto, always or never", f.color)
	case !(f.minConfidence >= 0 && f.minConfidence <= 1):
		return usagef("--min-confidence is %v, but must be from 0 to 1", f.minConfidence)
	case f.Style.Width < 0 || f.Style.Width > 10_000:
		return usagef("--width is %d, but must be from 1 to 10000", f.Style.Width)
	}
	f.Input, f.Stdin, f.Stdout = parsed, cmd.InOrStdin(), cmd.OutOrStdout()
	f.Warn = warner(cmd)
	f.Style.Width = cmp.Or(f.Style.Width, terminalWidth(f.Stdout), 100)
	wantsColor := isTerminal(f.Stdout) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
	f.Style.Color = f.color == "always" || f.color == "auto" && wantsColor
	if f.Format != "table" { // a table cleans each cell, and adds colour
		f.Stdout = dataOutput(cmd)
	}
	return nil
}

// dataOutput is standard output for users' text. A file or pipe gets it as it is, and a terminal without control characters.
func dataOutput(cmd *cobra.Command) io.Writer {
	if isTerminal(cmd.OutOrStdout()) {
		return printable.Escaping(cmd.OutOrStdout())
	}
	return cmd.OutOrStdout()
}

// isInside compares two locations as they are written. That also serves for S3.
func isInside(inner, outer string) bool {
	inner, innerErr := filepath.Abs(inner)
	outer, outerErr := filepath.Abs(outer)
	return innerErr == nil && outerErr == nil && strings.HasPrefix(inner+string(filepath.Separator), outer+string(filepath.Separator))
}

// conclude reports on a finished run, whose answers are of the kind named.
func (f *queryFlags) conclude(totals query.Totals, kind string) error {
	if f.Out == "" && totals.Answers == 0 {
		f.Warn(fmt.Sprintf("No %s in %d sentences.", kind, totals.Sentences))
	}
	if totals.Skipped > 0 {
		return fmt.Errorf("%w: %d of %d sentences were skipped", errRejected, totals.Skipped, totals.Sentences)
	}
	return nil
}

// warner tells the user something that does not stop the command.
func warner(cmd *cobra.Command) func(message string) {
	return func(message string) { cmd.PrintErrln(message) }
}
