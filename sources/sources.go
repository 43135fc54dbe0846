// Package sources reads text for a pipeline, from files or a Kafka topic, and reads a pipeline's output back.
package sources

import (
	"cmp"
	"context"
	"io"
	"log/slog"
	"time"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/pipeline"
)

// Options say how to read. The zero value goes by the files' extensions and content, and reads all of them from their start.
type Options struct {
	// From, TextField, IDField and Encoding are the flags of arcmill parse with those names.
	From, TextField, IDField, Encoding string
	// Keep and DateField are --keep and --date-field: the fields of a record that go into Meta, with commas between them,
	// and the one that gives Date.
	Keep, DateField string
	// Resume is the run's sink. If it came from sinks.Parquet, or passes its batches on to such a sink,
	// the source reads only what that folder lacks, and writes _SUCCESS at the end.
	Resume pipeline.Sink
	// Log gets warnings about the input. By default it is slog's.
	Log *slog.Logger
	// RetryFor is how long S3 or a broker may keep failing before the source gives up: five minutes by default.
	RetryFor time.Duration

	// The rest is for Files alone.

	// Shard is this run's share of the files.
	Shard Shard
	// SkipChanged passes over a file that has changed since it was parsed into Resume. Otherwise such a file is an error.
	SkipChanged bool
	// SkipExpired lets a reparse go on although parts of the earlier output were deleted before they were reparsed.
	SkipExpired bool
	// Stdin is what the input "-" reads. By default it is os.Stdin.
	Stdin io.Reader
	// S3Endpoint is the URL of the S3-compatible server that has the inputs. By default it is AWS_ENDPOINT_URL, or else Amazon's.
	S3Endpoint string
	// Meter, if set, follows the reading.
	Meter Meter
}

func (o Options) decoding() input.Options {
	return input.Options{From: o.From, TextField: o.TextField, IDField: o.IDField, Encoding: o.Encoding, Keep: o.Keep, DateField: o.DateField}
}

func (o Options) log() *slog.Logger { return cmp.Or(o.Log, slog.Default()) }

// resuming is a source that first finds the output to resume, which is nil if there is none.
type resuming struct {
	sink pipeline.Sink
	open func(*output.Table) pipeline.Source
}

func (r resuming) Read(ctx context.Context, queue *pipeline.Queue) error {
	table, err := output.TableOf(r.sink, queue)
	if err != nil {
		return err
	}
	return r.open(table).Read(ctx, queue)
}
