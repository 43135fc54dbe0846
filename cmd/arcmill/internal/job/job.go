// Package job joins a source, a sink and a monitor into one run of arcmill parse.
package job

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"

	"github.com/arcmill/arcmill/cmd/arcmill/internal/monitor"
	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sinks"
	"github.com/arcmill/arcmill/sources"
)

// Job is what the flags of parse say.
type Job struct {
	Inputs      []string
	Input       input.Options
	Shard       sources.Shard
	SkipChanged bool
	Kafka       sources.KafkaOptions

	Stages []pipeline.Stage
	Model  string
	// Settings are the flags that shape the rows. The stages report them too, but only named ones count against
	// a partition of the first release that records none.
	Settings ledger.Settings
	Workers  int

	// Out is an output folder. Without one, the rows go to Stdout in the format To.
	Out, To string
	Limits  output.Limits
	Store   store.Options

	Stdin  io.Reader
	Stdout io.Writer
}

var textSinks = map[string]func(io.Writer) pipeline.Sink{"": sinks.CoNLLU, "conllu": sinks.CoNLLU, "jsonl": sinks.JSONLines}

// Validate reports flags that are wrong, or do not go together.
func (j *Job) Validate() error {
	_, isText := textSinks[j.To]
	switch {
	case !isText && j.To != "parquet":
		return fmt.Errorf("unknown output format %q: --to takes parquet, conllu or jsonl", j.To)
	case j.To == "parquet" && j.Out == "":
		return errors.New("--to parquet needs a folder; give it with --out")
	case j.Out != "" && j.To != "" && isText:
		return fmt.Errorf("--out is a folder of Parquet; for --to %s leave it out, and redirect standard output to a file", j.To)
	case j.Out == "-":
		return errors.New("--out is a folder; leave it out to write to standard output")
	case j.Workers < 0:
		return fmt.Errorf("--workers is %d, but cannot be negative", j.Workers)
	case j.Limits.Age <= 0 || j.Store.Patience <= 0 || j.Kafka.SessionTimeout <= 0:
		return errors.New("--part-age, --retry-for and --session-timeout must be above 0")
	case !slices.ContainsFunc(j.Inputs, sources.IsTopic):
		if j.Kafka.Drain || j.Kafka.Group != "" {
			return errors.New("--group and --drain are for a topic, kafka://host:port/topic; share files out with --shard")
		}
		return j.Input.Validate()
	case len(j.Inputs) > 1:
		return errors.New("a topic must be the only input; start a process for each")
	}
	_, err := sources.Kafka(j.Inputs[0], j.sourceOptions(), j.Kafka)
	return err
}

// Run does a valid job. It returns where the rejects are kept, or "" if they are only logged.
func (j *Job) Run(ctx context.Context, watch *monitor.Monitor) (rejects string, err error) {
	// Encoding and garbage collection also keep to the cores asked for.
	if j.Workers > 0 && j.Workers < runtime.GOMAXPROCS(0) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(j.Workers))
	}
	var sink pipeline.Sink
	destination := ""
	if j.Out == "" {
		sink = textSinks[j.To](j.Stdout)
	} else {
		sink, err = sinks.Parquet(j.Out, sinks.ParquetOptions{
			Model: j.Model, Settings: j.Settings, PartSize: j.Limits.Size, PartAge: j.Limits.Age,
			S3Endpoint: j.Store.Endpoint, RetryFor: j.Store.Patience, Log: watch.Log, OnCommit: watch.Commit,
		})
		if err != nil {
			return "", err
		}
		destination = fmt.Sprint(sink)
		rejects = output.RejectsLocation(destination)
	}
	source, err := j.source(sink, watch)
	if err != nil {
		return "", err
	}

	stop := watch.Report()
	err = pipeline.Run(ctx, source, watch.Watch(j.Stages), watch.Count(sink), j.Workers)
	stop()
	interrupted := ctx.Err() != nil && errors.Is(err, ctx.Err())
	if err == nil || interrupted {
		watch.Summarize(destination)
	}
	if interrupted && j.Out != "" {
		return rejects, errors.New("interrupted; what was parsed is committed, and the same command goes on from there")
	}
	return rejects, err
}

func (j *Job) sourceOptions() sources.Options {
	return sources.Options{
		From: j.Input.From, TextField: j.Input.TextField, IDField: j.Input.IDField, Encoding: j.Input.Encoding,
		Keep: j.Input.Keep, DateField: j.Input.DateField,
		Shard: j.Shard, SkipChanged: j.SkipChanged, SkipExpired: j.Kafka.SkipExpired,
		Stdin: j.Stdin, S3Endpoint: j.Store.Endpoint, RetryFor: j.Store.Patience,
	}
}

func (j *Job) source(sink pipeline.Sink, watch *monitor.Monitor) (pipeline.Source, error) {
	options := j.sourceOptions()
	options.Resume, options.Log, options.Meter = sink, watch.Log, watch
	if !sources.IsTopic(j.Inputs[0]) {
		watch.SetReady()
		return sources.Files(j.Inputs, options), nil
	}
	consumer := j.Kafka
	consumer.Lag = watch.Lag
	return sources.Kafka(j.Inputs[0], options, consumer)
}
