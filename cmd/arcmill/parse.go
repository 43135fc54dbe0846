package main

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"runtime/debug"
	"runtime/pprof"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/arcmill/arcmill/cmd/arcmill/internal/job"
	"github.com/arcmill/arcmill/cmd/arcmill/internal/monitor"
	"github.com/arcmill/arcmill/internal/base/retry"
	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/sources"
)

type parseFlags struct {
	job        job.Job
	models     modelFlags
	listen     string
	logFormat  string
	quiet      bool
	cpuProfile string
}

func parseCommand() *cobra.Command {
	var f parseFlags
	cmd := &cobra.Command{
		Use:   "parse INPUT...",
		Short: "Parse files, standard input or a Kafka topic",
		Long: `Parse text into dependency graphs with traces.

INPUT is a file, an archive, a folder or a glob, on disk or at s3://bucket/prefix;
- for standard input; kafka://host:port/topic; or an earlier output.
With --out, each sentence is committed once: after a crash the same command goes on where it stopped,
and after a finished run it adds only what is new.`,
		Example: `  arcmill parse corpus/ --out parsed
  echo "She left to buy milk." | arcmill parse -
  arcmill parse news.jsonl.gz --text-field body --to jsonl
  arcmill parse corpus/ --out s3://bucket/parsed --shard 0/4
  arcmill parse kafka://localhost:9092/articles --group arcmill --out parsed
  arcmill parse parsed --out parsed --model new.model`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("no input: give a file, a folder, - for standard input, or kafka://host:port/topic")
			}
			return nil
		},
		RunE: f.run,
	}
	flags, j := cmd.Flags(), &f.job
	flags.SortFlags = false
	flags.StringVar(&j.Out, "out", "", "write Parquet under `DIR`/model=<id>/, on disk or at s3://bucket/prefix (default: standard output)")
	flags.StringVar(&j.To, "to", "", "output `format`: parquet, conllu or jsonl (default: parquet with --out, else conllu)")
	flags.StringVar(&j.Input.From, "from", "", "input `format`: "+strings.Join(input.Formats(), ", ")+" (default: by extension, else by content)")
	flags.StringVar(&j.Input.TextField, "text-field", "text", "the `field` of a record that holds its text")
	flags.StringVar(&j.Input.IDField, "id-field", "id", "the `field` of a record that holds its id")
	flags.Var((*listValue)(&j.Input.Keep), "keep", "`fields` of a record to keep in the column meta, with commas between them")
	flags.StringVar(&j.Input.DateField, "date-field", "", "the `field` of a record that says when it was written")
	flags.StringVar(&j.Input.Encoding, "encoding", "", "the input's character `set` (default: detected)")
	f.models.register(cmd)
	flags.IntVar(&j.Workers, "workers", 0, "cores to use (default: all)")
	flags.Var((*shardValue)(&j.Shard), "shard", "parse only share I of N of the files, I from 0")
	flags.BoolVar(&j.SkipChanged, "skip-changed", false, "pass over files that have changed since they were parsed into --out, and keep their old rows")
	flags.Var(newSizeValue(&j.Limits.Size, output.DefaultPartSize), "part-size", "commit a part at about this size")
	flags.DurationVar(&j.Limits.Age, "part-age", output.DefaultPartAge, "commit a part this long after its first row")
	registerEndpoint(flags, &j.Store)
	flags.DurationVar(&j.Store.Patience, "retry-for", retry.DefaultPatience, "give up when S3 or Kafka has failed for this long")
	registerKafka(flags, &j.Kafka)
	flags.StringVar(&f.listen, "listen", "", "serve /metrics, /healthz and /readyz at this `address`, such as :9090")
	flags.StringVar(&f.logFormat, "log-format", "text", "`format` of the log on standard error: text or json")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "log only warnings and errors")
	flags.StringVar(&f.cpuProfile, "cpu-profile", "", "write a CPU profile to this `file`")
	flags.Lookup("cpu-profile").Hidden = true
	offer(cmd, "to", "parquet", "conllu", "jsonl")
	offer(cmd, "from", input.Formats()...)
	offer(cmd, "sasl", "plain", "scram-sha-256", "scram-sha-512")
	offer(cmd, "log-format", "text", "json")
	return cmd
}

func registerEndpoint(flags *pflag.FlagSet, o *store.Options) {
	flags.StringVar(&o.Endpoint, "s3-endpoint", "", "`URL` of an S3-compatible server (default: AWS_ENDPOINT_URL, else Amazon S3)")
}

func registerKafka(flags *pflag.FlagSet, o *sources.KafkaOptions) {
	flags.StringVar(&o.Group, "group", "", "Kafka consumer group, by whose `name` processes share a topic (default: read all partitions)")
	flags.BoolVar(&o.Drain, "drain", false, "stop at the topic's present end")
	flags.BoolVar(&o.SkipExpired, "skip-expired", false, "go on past offsets, or parts of an earlier output, that were deleted before they were parsed")
	flags.Var(newSizeValue(&o.MaxMessage, sources.DefaultMaxMessage), "max-message-size", "reject larger Kafka messages")
	flags.DurationVar(&o.SessionTimeout, "session-timeout", sources.DefaultSessionTimeout, "how long a silent member keeps its partitions")
	flags.BoolVar(&o.Security.TLS, "tls", false, "connect to Kafka with TLS")
	flags.StringVar(&o.Security.CAFile, "tls-ca", "", "PEM `file` of the authority that signed the brokers' certificates")
	flags.StringVar(&o.Security.CertFile, "tls-cert", "", "PEM `file` of the client's certificate")
	flags.StringVar(&o.Security.KeyFile, "tls-key", "", "PEM `file` of the client's key")
	flags.StringVar(&o.Security.Mechanism, "sasl", "", "SASL `mechanism`: plain, scram-sha-256 or scram-sha-512")
	flags.StringVar(&o.Security.User, "sasl-user", "", "SASL user `name`")
	flags.StringVar(&o.Security.PasswordFile, "sasl-password-file", "", "`file` with the SASL password (default: "+sources.PasswordVariable+")")
}

// gcPercent is half of Go's default. It lowers and steadies the peak memory, for about 1% of the speed.
const gcPercent = 50

func (f *parseFlags) run(cmd *cobra.Command, inputs []string) (err error) {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(gcPercent)
	}
	j := &f.job
	j.Inputs, j.Stdin, j.Stdout, j.Settings = inputs, cmd.InOrStdin(), dataOutput(cmd), f.settings()
	if f.logFormat != "text" && f.logFormat != "json" {
		return usagef("--log-format is %q, but takes text or json", f.logFormat)
	}
	if err := j.Validate(); err != nil {
		return usageError{err}
	}
	watch := monitor.New(cmd.ErrOrStderr(), monitor.Options{
		JSON: f.logFormat == "json", Quiet: f.quiet, NoBar: j.Out == "" && monitor.IsTerminal(cmd.OutOrStdout()),
	})
	if f.logFormat == "json" {
		cmd.Root().SetErr(monitor.ErrorWriter{Log: watch.Log})
		slog.SetDefault(watch.Log) // for the warnings of a download
	}
	if f.cpuProfile != "" {
		file, createErr := os.Create(f.cpuProfile)
		if createErr != nil {
			return createErr
		}
		defer func() { pprof.StopCPUProfile(); err = errors.Join(err, file.Close()) }()
		if err := pprof.StartCPUProfile(file); err != nil {
			return err
		}
	}
	// Before the models load, or a liveness probe would end each download of an encoder.
	if f.listen != "" {
		stop, err := watch.Listen(cmd.Context(), f.listen)
		if err != nil {
			return err
		}
		defer stop()
	}
	if j.Stages, j.Model, err = f.models.load(cmd); err != nil {
		return err
	}
	kept, err := j.Run(cmd.Context(), watch)
	switch {
	case err != nil || watch.Rejects() == 0:
		return err
	case kept == "":
		return fmt.Errorf("%w: %d; with --out they are kept whole", errRejected, watch.Rejects())
	}
	return fmt.Errorf("%w: %d, kept in %s", errRejected, watch.Rejects(), kept)
}

// settings are the model's flags that change the rows but not the id of their partition.
func (f *parseFlags) settings() ledger.Settings {
	settings := ledger.Settings{"search": f.models.search}
	if f.models.beam > 1 {
		settings["beam"] = strconv.Itoa(f.models.beam)
	}
	if f.models.keepTags {
		settings["keep-tags"] = "true"
	}
	return settings
}
