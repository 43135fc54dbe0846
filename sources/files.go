package sources

import (
	"os"

	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sources/internal/files"
)

// Shard is share Index, counted from 0, of Count shares of the files. The zero value is all of them.
// Runs with the same inputs and Count may write to one folder at once, and the last to finish marks it complete.
type Shard struct{ Index, Count int }

// Meter follows the reading of files.
type Meter interface {
	// Progress gets the stored bytes read so far and in all. The total is 0 when it is unknown. It must not block.
	Progress(read, total int64)
}

// Files returns a source of files, folders, globs and "-", on disk or in S3, or of one earlier output, as arcmill parse takes them.
func Files(inputs []string, options Options) pipeline.Source {
	source := &files.Source{
		Patterns: inputs, Options: options.decoding(), Stdin: options.Stdin, Shard: files.Shard(options.Shard),
		SkipChanged: options.SkipChanged, SkipExpired: options.SkipExpired, Log: options.log(),
		Store: store.Options{Endpoint: options.S3Endpoint, Patience: options.RetryFor, Log: options.log()},
	}
	if options.Stdin == nil {
		source.Stdin = os.Stdin
	}
	if options.Meter != nil {
		source.Progress = options.Meter.Progress
	}
	return &resuming{options.Resume, func(table *output.Table) pipeline.Source {
		source.Table = table
		return source
	}}
}
