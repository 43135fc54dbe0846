package main

import (
	"bytes"
	"fmt"
	"log/slog"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/internal/testkit/pipetest"
	"github.com/arcmill/arcmill/internal/testkit/tabletest"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sinks"
	"github.com/arcmill/arcmill/sources"
)

// serveS3 gives the commands a bucket on loopback, with static credentials.
func serveS3(t *testing.T) {
	backend := s3mem.New()
	tabletest.Check(t, backend.CreateBucket("bucket"))
	server := httptest.NewServer(gofakes3.New(backend).Server())
	t.Cleanup(server.Close)
	t.Setenv("AWS_ACCESS_KEY_ID", "key")
	t.Setenv("AWS_SECRET_ACCESS_KEY", "secret")
	t.Setenv("AWS_REGION", "us-east-1")
	t.Setenv("AWS_ENDPOINT_URL", server.URL)
}

// depot is a place for output folders, on disk or in S3. It parses with a stage that costs nothing, a sentence a line.
type depot struct {
	*testing.T
	root store.Store
	// corpus is a folder on disk, and lines counts the sentences that have been made up.
	corpus string
	lines  int
	broker string
}

// onDiskAndInS3 runs a test in both places, or under -short on disk alone.
func onDiskAndInS3(t *testing.T, test func(*depot)) {
	t.Run("disk", func(t *testing.T) { test(newDepot(t, t.TempDir())) })
	if !testing.Short() {
		t.Run("S3", func(t *testing.T) { serveS3(t); test(newDepot(t, "s3://bucket/site")) })
	}
}

func newDepot(t *testing.T, location string) *depot {
	root, err := store.Open(location, store.Options{})
	tabletest.Check(t, err)
	return &depot{T: t, root: root, corpus: t.TempDir()}
}

func (s *depot) at(name string) string { return s.root.Sub(name).String() }

func (s *depot) nextLine() string {
	s.lines++
	return fmt.Sprintf("Line %d", s.lines)
}

func (s *depot) parse(out, model string, source func(sources.Options) pipeline.Source) {
	s.Helper()
	quiet := slog.New(slog.DiscardHandler)
	sink, err := sinks.Parquet(s.at(out), sinks.ParquetOptions{Model: model, Log: quiet})
	tabletest.Check(s.T, err)
	tabletest.Check(s.T, pipeline.Run(s.Context(), source(sources.Options{Resume: sink, Log: quiet}), []pipeline.Stage{pipetest.Stage{}}, sink, 1))
}

func (s *depot) parseFiles(in, out, model string) {
	s.Helper()
	s.parse(out, model, func(o sources.Options) pipeline.Source { return sources.Files([]string{in}, o) })
}

// addParts gives the partition out/model=m one more part for each file name, by adding two sentences to that file.
func (s *depot) addParts(out string, files ...string) {
	s.Helper()
	for _, name := range files {
		file, err := os.OpenFile(filepath.Join(s.corpus, name+".txt"), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o666)
		tabletest.Check(s.T, err)
		_, err = fmt.Fprintf(file, "%s\n\n%s\n\n", s.nextLine(), s.nextLine())
		tabletest.Check(s.T, err, file.Close())
		s.parseFiles(s.corpus, out, "m")
	}
}

// drainNights gives it a part for each night, of two messages from a topic.
func (s *depot) drainNights(out string, nights int) {
	s.Helper()
	if s.broker == "" {
		cluster, err := kfake.NewCluster(kfake.NumBrokers(1), kfake.SeedTopics(1, "news"))
		tabletest.Check(s.T, err)
		s.Cleanup(cluster.Close)
		s.broker = cluster.ListenAddrs()[0]
	}
	producer, err := kgo.NewClient(kgo.SeedBrokers(s.broker), kgo.DefaultProduceTopic("news"))
	tabletest.Check(s.T, err)
	defer producer.Close()
	for range nights {
		tabletest.Check(s.T, producer.ProduceSync(s.Context(), kgo.StringRecord(s.nextLine()), kgo.StringRecord(s.nextLine())).FirstErr())
		s.parse(out, "m", func(o sources.Options) pipeline.Source {
			source, err := sources.Kafka("kafka://"+s.broker+"/news", o, sources.KafkaOptions{Drain: true})
			tabletest.Check(s.T, err)
			return source
		})
	}
}

func filesPart(out string, number int) string {
	return fmt.Sprintf("%s/model=m/part-g00000-s00000-%08d.parquet", out, number)
}

func topicPart(out string, number int) string {
	return fmt.Sprintf("%s/model=m/part-news-p00000-%08d.parquet", out, number)
}

func (s *depot) read(name string) []byte {
	s.Helper()
	content, err := store.ReadAll(s.Context(), s.root, name)
	tabletest.Check(s.T, err)
	return content
}

func (s *depot) remove(names ...string) {
	s.Helper()
	for _, name := range names {
		s.read(name) // so that a wrong name is noticed
		tabletest.Check(s.T, s.root.Remove(s.Context(), name))
	}
}

func (s *depot) replace(name string, content []byte) {
	s.Helper()
	tabletest.Check(s.T, s.root.Remove(s.Context(), name), store.Create(s.Context(), s.root, name, bytes.NewReader(content)))
}

func (s *depot) list(folder string) []string {
	names, err := s.root.Sub(folder).List(s.Context())
	tabletest.Check(s.T, err)
	return names
}

// isComplete looks for _SUCCESS in a folder and in its partitions.
func (s *depot) isComplete(folder string) bool {
	return slices.ContainsFunc(s.list(folder), func(name string) bool {
		return name == "_SUCCESS" || strings.HasPrefix(name, "model=") && s.isComplete(folder+"/"+name)
	})
}

// want runs a command, and checks its status and that it says these things.
func (s *depot) want(status int, args []string, says ...string) {
	s.Helper()
	got := run(s.T, "", args...)
	if got.status != status || slices.ContainsFunc(says, func(text string) bool { return !strings.Contains(got.stdout+got.stderr, text) }) {
		s.Errorf("arcmill %q: want status %d and %q, got %d and\n%.2000s%s", args, status, says, got.status, got.stdout, got.stderr)
	}
}
