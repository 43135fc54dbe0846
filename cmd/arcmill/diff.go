package main

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/arcmill/arcmill/cmd/arcmill/internal/diff"
	"github.com/arcmill/arcmill/internal/table/columns"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/internal/table/store"
)

type diffFlags struct {
	options diff.Options
	store   store.Options
	top     int
	json    bool
}

func diffCommand() *cobra.Command {
	var f diffFlags
	cmd := &cobra.Command{
		Use:   "diff OLD NEW | FOLDER",
		Short: "Compare two parses of a corpus",
		Long: `Report what changed between two parses of a corpus: words, tags, arcs, traces, entities,
values, referents and speakers.

OLD and NEW are partitions (FOLDER/model=ID) or output folders; a folder stands for its newest
complete partition. With one FOLDER, its two newest complete partitions are compared.`,
		Example: `  arcmill diff parsed
  arcmill diff greedy beam --top 3 --examples 2
  arcmill diff s3://corpus/monday s3://corpus/tuesday --json`,
		Args: cobra.RangeArgs(1, 2),
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.IntVar(&f.top, "top", 5, "labels to list for each layer, the most changed first; --json lists all")
	flags.IntVar(&f.options.Examples, "examples", 1, "sentences to give for each label")
	flags.BoolVar(&f.options.IgnoreSource, "ignore-source", false, "match documents by doc_id alone, for a corpus that was moved between the parses")
	flags.StringVar(&f.options.TempDir, "temp-dir", "", "`folder` for rows that wait for their partner (default: the system's)")
	flags.BoolVar(&f.json, "json", false, "write the report as JSON")
	registerEndpoint(flags, &f.store)
	return cmd
}

func (f *diffFlags) run(cmd *cobra.Command, locations []string) error {
	if f.top < 0 || f.options.Examples < 0 {
		return usagef("--top and --examples cannot be negative")
	}
	ctx := cmd.Context()
	partitions, err := f.partitions(ctx, locations)
	if err != nil {
		return err
	}
	var pair [2]*reading.Snapshot
	for i, partition := range partitions {
		if pair[i], err = reading.Open(ctx, partition, f.store); err != nil {
			return err
		}
		pair[i].Tell(warner(cmd))
	}
	if pair[0].HasEntities() != pair[1].HasEntities() {
		f.options.IgnoreEntities = true
		cmd.PrintErrln("Entities are not compared, because only one of the parses has a column for them.")
	}
	if (pair[0].Terms.Schema.Version > columns.WithoutLinks) != (pair[1].Terms.Schema.Version > columns.WithoutLinks) {
		f.options.IgnoreLinks = true
		cmd.PrintErrln("Values, referents and speakers are not compared, because only one of the parses has columns for them.")
	}
	report, err := diff.Compare(ctx, pair[0].Rows(ctx), pair[1].Rows(ctx), f.options)
	if err != nil {
		return err
	}
	report.Old, report.New = pair[0].String(), pair[1].String()
	if f.json {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(report)
	}
	return report.WriteText(cmd.OutOrStdout(), f.top)
}

// partitions returns the old partition and the new.
func (f *diffFlags) partitions(ctx context.Context, locations []string) (pair []*ledger.Partition, err error) {
	if len(locations) == 1 {
		all, err := ledger.Partitions(ctx, locations[0], f.store)
		if err != nil {
			return nil, err
		}
		if len(all) < 2 || all[len(all)-2].Completed.IsZero() {
			return nil, fmt.Errorf("%s does not have two complete partitions; name OLD and NEW", locations[0])
		}
		return all[len(all)-2:], nil
	}
	for _, location := range locations {
		partition, err := ledger.Find(ctx, location, f.store)
		if err != nil {
			return nil, err
		}
		pair = append(pair, partition)
	}
	return pair, nil
}
