// Package sources reads text for a pipeline, and reads its output back.
package sources

import (
	"cmp"
	"context"
	"iter"
	"log/slog"
	"os"

	"github.com/arcmill/arcmill/internal/files"
	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// Options say how to read files. The zero value goes by their extensions.
type Options struct {
	// From, TextField, IDField and Encoding are the flags of arcmill parse with those names.
	From, TextField, IDField, Encoding string
	// Resume is the run's sink. If it came from sinks.Parquet, the source reads only what that folder lacks,
	// and writes _SUCCESS at the end.
	Resume pipeline.Sink
	// Log gets warnings about the input. By default it is slog's.
	Log *slog.Logger
}

// Files returns a source of files, folders, globs and "-", or of one earlier output, as arcmill parse takes them.
func Files(inputs []string, options Options) pipeline.Source {
	source := &files.Source{
		Patterns: inputs, Stdin: os.Stdin, Log: cmp.Or(options.Log, slog.Default()),
		Options: input.Options{From: options.From, TextField: options.TextField, IDField: options.IDField, Encoding: options.Encoding},
	}
	if folder, ok := options.Resume.(*output.Sink); ok {
		source.Table = folder.Table
	}
	return source
}

// Rows yields the rows of an output folder, a partition or a part, on disk or in S3.
// Of several partitions it reads the newest complete one. An error ends the sequence.
func Rows(ctx context.Context, location string) iter.Seq2[sentence.Sentence, error] {
	return func(yield func(sentence.Sentence, error) bool) {
		partition, err := output.Find(ctx, location, store.Options{})
		if err != nil {
			yield(sentence.Sentence{}, err)
			return
		}
		partition.Rows(ctx)(yield)
	}
}
