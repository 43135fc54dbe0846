package main

import (
	"io"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/arcmill/arcmill/cmd/arcmill/internal/serve"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/pipeline"
)

func serveCommand() *cobra.Command {
	var models modelFlags
	var options store.Options
	var workers int
	cmd := &cobra.Command{
		Use:     "serve",
		Short:   "Answer the Python package on standard input and output",
		Example: "  arcmill serve --model english-fast --workers 1",
		Hidden:  true,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if workers < 0 {
				return usagef("--workers is %d, but cannot be negative", workers)
			}
			runtime.GOMAXPROCS(workers) // which 0 leaves as it is
			return serve.Run(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout(), func(downloads io.Writer) ([]pipeline.Stage, string, error) {
				cmd.SetErr(downloads)
				return models.load(cmd)
			}, options)
		},
	}
	models.register(cmd)
	cmd.Flags().IntVar(&workers, "workers", 0, "cores to use (default: all)")
	registerEndpoint(cmd.Flags(), &options)
	return cmd
}
