package main

import (
	"errors"
	"fmt"

	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"github.com/arcmill/arcmill/cmd/arcmill/internal/monitor"
	"github.com/arcmill/arcmill/internal/base/retry"
	"github.com/arcmill/arcmill/internal/table/compaction"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/reading"
)

type compactFlags struct {
	compaction.Compaction
	out   string
	quiet bool
}

func compactCommand() *cobra.Command {
	var f compactFlags
	cmd := &cobra.Command{
		Use:   "compact PARSED --out DIR",
		Short: "Copy an output into few large parts",
		Long: `Copy the rows, rejects and positions of an output into few large parts, which queries read much faster.

PARSED is an output folder or a partition, on disk or in S3. Of several partitions, the newest is read.
It is not changed, and may still be written to. Running again adds only what is new, also after a crash.
arcmill parse can go on from the result.`,
		Example: `  arcmill compact parsed --out compacted
  arcmill compact s3://bucket/live --out s3://bucket/table`,
		Args: cobra.ExactArgs(1),
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.out, "out", "", "write under `DIR`/model=<id>/, on disk or at s3://bucket/prefix")
	flags.Var(newSizeValue(&f.PartSize, output.DefaultPartSize), "part-size", "commit a part at about this size")
	flags.BoolVar(&f.SkipExpired, "skip-expired", false, "go on past parts from Kafka that were deleted before they were compacted")
	registerEndpoint(flags, &f.Store)
	flags.DurationVar(&f.Store.Patience, "retry-for", retry.DefaultPatience, "give up when S3 has failed for this long")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "log only warnings and errors")
	return cmd
}

func (f *compactFlags) run(cmd *cobra.Command, args []string) error {
	switch {
	case f.out == "" || f.out == "-":
		return usagef("give the folder for the compacted copy with --out")
	case args[0] == "-":
		return usagef("compact needs an output folder, because rows alone do not say which input they cover")
	case f.Store.Patience <= 0:
		return usagef("--retry-for must be above 0")
	}
	ctx, log := cmd.Context(), monitor.New(cmd.ErrOrStderr(), monitor.Options{Quiet: f.quiet}).Log
	f.Store.Log, f.Observe = log, func(commit output.Commit) {
		if commit.Won {
			log.Info("committed", "part", commit.Name(), "sentences", commit.Sentences, "rejects", commit.Rejects, "bytes", commit.Bytes)
		}
	}
	from, err := reading.Find(ctx, args[0], f.Store)
	if err != nil {
		return err
	}
	for _, note := range from.Notes() {
		log.Warn(note)
	}
	done, err := f.Run(ctx, from, f.out)
	switch {
	case err != nil && ctx.Err() != nil:
		return errors.New("interrupted; the same command goes on after the last part that was committed")
	case err != nil:
		return err
	case done.Written == 0:
		log.Info("nothing new to compact", "output", done.Location)
	default:
		log.Info(fmt.Sprintf("compacted %s of %s into %d in %s: %s, %s", english.Plural(done.PartsRead, "part", ""), from,
			done.Written, done.Location, english.Plural(int(done.Sentences), "sentence", ""), english.Plural(int(done.Rejects), "reject", "")))
	}
	return nil
}
