package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/internal/table/store"
)

type infoFlags struct {
	json, quick, newest bool
	store               store.Options
}

func infoCommand() *cobra.Command {
	var f infoFlags
	cmd := &cobra.Command{
		Use:   "info [PATH]",
		Short: "Describe a model, or check and describe an output folder",
		Long: `Describe a model file, or the built-in model if there is no PATH.

For an output folder, a partition, a part or a folder of facts or matches, on disk or in S3,
check the parts, and report totals and what has expired or is missing.
The exit status is 1 if there is a gap, an overlap or a damaged file.`,
		Example: `  arcmill info
  arcmill info parsed
  arcmill info s3://bucket/parsed --newest`,
		Args: cobra.MaximumNArgs(1),
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.BoolVar(&f.json, "json", false, "write the report as JSON")
	flags.BoolVar(&f.quick, "quick", false, "read only the footers of an output's parts, not every page")
	flags.BoolVar(&f.newest, "newest", false, "print only the location of the partition to read: the newest that has been complete")
	registerEndpoint(flags, &f.store)
	return cmd
}

func (f *infoFlags) run(cmd *cobra.Command, paths []string) error {
	if len(paths) == 0 || components.IsModel(paths[0]) || isBuiltIn(paths[0]) {
		if f.newest {
			return usagef("--newest needs an output folder")
		}
		models, err := (&modelFlags{paths: paths}).open()
		if err != nil {
			return err
		}
		return f.print(cmd, components.Of(models[0]).Summary())
	}
	if f.newest {
		partitions, err := ledger.Partitions(cmd.Context(), paths[0], f.store)
		if err != nil {
			return err
		}
		newest := partitions[len(partitions)-1]
		if !newest.WasComplete() {
			return errors.New(paths[0] + " has no complete partition")
		}
		_, err = fmt.Fprintln(cmd.OutOrStdout(), newest)
		return err
	}
	report, err := reading.Check(cmd.Context(), paths[0], f.quick, f.store)
	if err != nil {
		return err
	}
	return cmp.Or(f.print(cmd, report), report.Err())
}

func (f *infoFlags) print(cmd *cobra.Command, report fmt.Stringer) error {
	if f.json {
		encoder := json.NewEncoder(cmd.OutOrStdout())
		encoder.SetIndent("", "  ")
		return encoder.Encode(report)
	}
	_, err := fmt.Fprint(cmd.OutOrStdout(), report)
	return err
}
