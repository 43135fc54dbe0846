package main

import (
	"fmt"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/arcmill/arcmill/cmd/arcmill/internal/query"
)

func factsCommand() *cobra.Command {
	var f queryFlags
	cmd := &cobra.Command{
		Use:   "facts PARSED",
		Short: "List the statements that parsed sentences make",
		Long: `List the statements that sentences make with verbs, copulas and appositions: subject, relation,
object and further arguments as whole phrases, and whether each is denied or not asserted.

` + parsedHelp,
		Example: `  arcmill facts parsed
  echo "She plans to sell the farm." | arcmill parse - --to jsonl | arcmill facts -
  arcmill facts parsed --min-confidence 0.5 --to csv > facts.csv
  arcmill facts s3://bucket/parsed --out s3://bucket/facts`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.complete(cmd, args[0]); err != nil {
				return err
			}
			var foreign atomic.Int64
			totals, err := query.Facts(f.minConfidence, &foreign).Run(cmd.Context(), f.Options)
			if err != nil {
				return err
			}
			if foreign.Load() > 0 {
				f.Warn(fmt.Sprintf("%d of %d sentences gave no facts because they are not English, or a model of another language parsed them. "+
					"facts knows only English; match works with any language.", foreign.Load(), totals.Sentences))
			} else if totals.Answers == 0 && totals.Sentences > totals.Skipped && f.minConfidence == 0 {
				f.Warn("facts needs English clauses in the labels of Universal Dependencies. For a model with other labels, use match.")
			}
			return f.conclude(totals, "facts")
		},
	}
	f.register(cmd, "leave out the facts whose confidence is below this `number`")
	return cmd
}
