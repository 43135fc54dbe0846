package sinks_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/arcmill/arcmill/internal/base/rowsettings"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/internal/testkit/pipetest"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/sinks"
	"github.com/arcmill/arcmill/sources"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// edit is a stage of one's own.
type edit func(context.Context, *pipeline.Batch)

func (edit) Name() string { return "edit" }

func (e edit) Process(ctx context.Context, batch *pipeline.Batch) error {
	e(ctx, batch)
	return nil
}

// parseInto resumes the partition out/model=m from a.txt, in small parts.
func parseInto(t *testing.T, out string, options sinks.ParquetOptions, wrap func(pipeline.Sink) pipeline.Sink, steps ...pipeline.Stage) error {
	options.Model, options.PartSize = "m", 1000
	sink := wrap(must(sinks.Parquet(out, options)))
	return pipeline.Run(t.Context(), sources.Files([]string{"a.txt"}, sources.Options{Resume: sink}), steps, sink, 2)
}

func bare(sink pipeline.Sink) pipeline.Sink { return sink }

func numbersAndTexts(t *testing.T, out string) (rows []string) {
	for row, err := range sources.Rows(t.Context(), out) {
		rows = append(rows, fmt.Sprintf("%d %.12s", must(row, err).Index, row.Text))
	}
	return rows
}

// crashAfter leaves what a crash after that many commits would, and returns how many there were.
func crashAfter(out string, count int) int {
	parts := must(filepath.Glob(out + "/model=m/*.parquet"))
	for _, file := range append(parts[count:], out+"/model=m/_SUCCESS") {
		must(0, os.Remove(file))
	}
	return len(parts)
}

func TestAResumedRunNumbersSentencesAsACalmOneWhateverAStageDrops(t *testing.T) {
	t.Chdir(t.TempDir())
	must(0, os.WriteFile("a.txt", []byte(pipetest.Text("a", 150<<10)), 0o666))
	for name, drop := range map[string]edit{
		"sentences": func(_ context.Context, batch *pipeline.Batch) {
			for d := range batch.Documents {
				document := &batch.Documents[d]
				document.Sentences = slices.DeleteFunc(document.Sentences, func(s sentence.Sentence) bool { return s.Index%7 > 0 })
			}
		},
		"documents": func(_ context.Context, batch *pipeline.Batch) {
			batch.Documents = slices.DeleteFunc(batch.Documents, func(d pipeline.Document) bool { return d.FirstIndex < 150 })
		},
	} {
		must(0, parseInto(t, name, sinks.ParquetOptions{}, bare, pipetest.Stage{}, drop))
		want := numbersAndTexts(t, name)
		for kept := 1; kept < crashAfter(name, kept); kept++ {
			must(0, parseInto(t, name, sinks.ParquetOptions{}, bare, pipetest.Stage{}, drop))
			if got := numbersAndTexts(t, name); !slices.Equal(got, want) || len(want) == 0 {
				t.Fatalf("dropping %s, after %d parts: got %q, want %q", name, kept, got, want)
			}
		}
	}
}

// copying is a wrapper that forgets the mark of any batch with documents.
type copying struct{ pipeline.Sink }

func (c copying) Write(ctx context.Context, batch *pipeline.Batch) error {
	if len(batch.Documents) > 0 {
		batch = &pipeline.Batch{Documents: batch.Documents}
	}
	return c.Sink.Write(ctx, batch)
}

type both [2]pipeline.Sink

func (b both) Write(ctx context.Context, batch *pipeline.Batch) error {
	return errors.Join(b[0].Write(ctx, batch), b[1].Write(ctx, batch))
}
func (b both) Close(ctx context.Context) error { return errors.Join(b[0].Close(ctx), b[1].Close(ctx)) }

func TestAWrappedSinkResumesOrSaysWhyNot(t *testing.T) {
	writeInput(t)
	want := []string{"0 <b>", "1 Two words"}
	for range 2 {
		must(0, parseInto(t, "wrapped", sinks.ParquetOptions{}, func(s pipeline.Sink) pipeline.Sink { return struct{ pipeline.Sink }{s} }, stages...))
		must(os.Stat("wrapped/model=m/_SUCCESS"))
	}
	second := must(sinks.Parquet("second", sinks.ParquetOptions{Model: "m"}))
	must(0, parseInto(t, "first", sinks.ParquetOptions{}, func(s pipeline.Sink) pipeline.Sink { return both{s, second} }, stages...))
	for _, out := range []string{"wrapped", "first", "second"} {
		if got := numbersAndTexts(t, out); !slices.Equal(got, want) {
			t.Errorf("%s holds %q", out, got)
		}
	}
	err := parseInto(t, "copied", sinks.ParquetOptions{}, func(s pipeline.Sink) pipeline.Sink { return copying{s} }, stages...)
	if err == nil || !strings.Contains(err.Error(), "lost its Mark") {
		t.Errorf("got %v", err)
	}
}

func TestAPartitionOfTheFirstReleaseIsMatchedByWhatItRecords(t *testing.T) {
	type settings = map[string]string
	for _, c := range []struct {
		recorded      string
		named, stages settings
		want          string
	}{
		{recorded: `"search":"greedy",`, stages: settings{}},
		{recorded: ``, named: settings{"search": "greedy"}, stages: settings{"search": "greedy"}},
		{recorded: `"search":"beam","beam":"8",`, stages: settings{"beam": "8"}},
		{recorded: `"beam":"8",`, stages: settings{}, want: "written with --beam 8"},
		{recorded: ``, named: settings{"beam": "8"}, stages: settings{"beam": "8"}, want: "written without --beam"},
		// A program of that time could run a beam without naming it.
		{recorded: ``, stages: settings{"beam": "8"}, want: "does not record all options"},
	} {
		writeInput(t)
		must(0, os.MkdirAll("out/model=m/_arcmill", 0o777))
		must(0, os.WriteFile("out/model=m/_arcmill/settings.json", []byte(`{"version":1,"model":"m","settings":{`+c.recorded+`"input":"files"}}`), 0o666))
		var said strings.Builder
		options := sinks.ParquetOptions{Settings: c.named, Log: slog.New(slog.NewTextHandler(&said, nil))}
		if err := parseInto(t, "out", options, bare, shaped{settings: c.stages}); err != nil {
			said.WriteString(err.Error())
		}
		if !strings.Contains(said.String(), c.want) || c.want == "" && strings.Count(said.String(), "\n") != strings.Count(said.String(), "entities are left out") {
			t.Errorf("%+v: got %q", c, &said)
		}
	}
}

type shaped struct {
	pipetest.Stage
	settings map[string]string
}

var _ rowsettings.Stage = shaped{}

func (s shaped) RowSettings() map[string]string { return s.settings }

func TestRowGroupsStayLargeWhenTextTricklesIntoManyPartitions(t *testing.T) {
	if testing.Short() {
		t.Skip("fills many row groups")
	}
	const partitions, rowsInAGroup, rounds = 6, 12, 15
	sink := must(sinks.Parquet(t.TempDir(), sinks.ParquetOptions{Model: "m"}))
	var table *output.Table
	must(0, sink.Write(t.Context(), &pipeline.Batch{Mark: &output.Mark{Found: func(t *output.Table) bool { table = t; return true }}}))
	must(0, table.Use(t.Context(), ledger.Settings{ledger.InputSetting: "Kafka"}))
	positions := must(table.Positions(t.Context(), "news", []int32{0, 1, 2, 3, 4, 5}))
	text := strings.Repeat("x", output.GroupMemory/rowsInAGroup)
	for offset := range int64(rounds) {
		for partition, position := range positions {
			must(0, sink.Write(t.Context(), &pipeline.Batch{
				Documents: []pipeline.Document{{Sentences: []sentence.Sentence{{Index: int64(partition)*rounds + offset, Text: text}}}},
				Mark:      &output.Mark{Claim: position.Claim, Offsets: &ledger.Offsets{Topic: "news", Partition: int32(partition), From: offset, To: offset + 1}},
			}))
		}
	}
	must(0, sink.Close(t.Context()))

	count := int64(0)
	for row, err := range must(reading.Find(t.Context(), table.Root, store.Options{})).Rows(t.Context()) {
		if count++; must(row, err).Index != count-1 || row.Text != text {
			t.Fatalf("row %d has index %d and %d bytes", count-1, row.Index, len(row.Text))
		}
	}
	if left := must(filepath.Glob(table.String() + "/.*")); count != partitions*rounds || len(left) > 0 {
		t.Errorf("got %d rows, and the scratch files %q", count, left)
	}
	for _, part := range must(filepath.Glob(table.String() + "/*.parquet")) {
		content := must(os.ReadFile(part))
		if groups := must(parquet.OpenFile(bytes.NewReader(content), int64(len(content)))).RowGroups(); len(groups) != 2 || groups[0].NumRows() != rowsInAGroup {
			t.Errorf("%s has %d row groups, the first of %d rows", part, len(groups), groups[0].NumRows())
		}
	}
}
