package files

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/internal/testkit/pipetest"
	"github.com/arcmill/arcmill/internal/testkit/tabletest"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sinks"
)

// folder is a test's working folder, with the input in "in" and the output in "out".
type folder struct {
	*testing.T
	log strings.Builder
}

func newFolder(t *testing.T) *folder {
	t.Chdir(t.TempDir())
	tabletest.Check(t, os.Mkdir("in", 0o777))
	return &folder{T: t}
}

// write adds lines to a file. Each write has a time of its own, as it would have with minutes between them.
func (f *folder) write(name, text string) {
	file, err := os.OpenFile("in/"+name, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o666)
	tabletest.Check(f.T, err)
	_, err = file.WriteString(text + "\n")
	tabletest.Check(f.T, err, file.Close())
	f.touch(name)
}

var clock atomic.Int64

func (f *folder) touch(name string) {
	tabletest.Check(f.T, os.Chtimes("in/"+name, time.Time{}, time.Unix(clock.Add(60), 0)))
}

func (f *folder) rename(from, to string) { tabletest.Check(f.T, os.Rename("in/"+from, "in/"+to)) }
func (f *folder) remove(name string)     { tabletest.Check(f.T, os.Remove("in/"+name)) }

func (f *folder) parse() { f.Helper(); tabletest.Check(f.T, f.tryParse()) }

func (f *folder) tryParse() error {
	sink, err := sinks.Parquet("out", sinks.ParquetOptions{Model: "m"})
	if err != nil {
		return err
	}
	source := &Source{Patterns: []string{"in"}, Log: slog.New(slog.NewTextHandler(&f.log, nil))}
	return pipeline.Run(f.Context(), resuming{source, sink}, []pipeline.Stage{pipetest.Stage{}}, sink, 1)
}

// resuming does what package sources does for a Source.
type resuming struct {
	*Source
	sink pipeline.Sink
}

func (r resuming) Read(ctx context.Context, queue *pipeline.Queue) (err error) {
	if r.Table, err = output.TableOf(r.sink, queue); err != nil {
		return err
	}
	return r.Source.Read(ctx, queue)
}

// rows gives each as its file and its text.
func (f *folder) rows() string {
	snapshot, err := reading.Find(f.Context(), "out", store.Options{})
	tabletest.Check(f.T, err)
	var rows []string
	for row, err := range snapshot.Rows(f.Context()) {
		tabletest.Check(f.T, err)
		rows = append(rows, filepath.Base(row.Source)+":"+row.Text)
	}
	return strings.Join(rows, " ")
}

func TestWhatALaterRunMakesOfAFile(t *testing.T) {
	for name, c := range map[string]struct {
		// then is done to the parsed a.txt, before one more run.
		then       func(*folder)
		needsBirth bool
		want       string
	}{
		"touched":                  {then: func(f *folder) { f.touch("a.txt") }},
		"renamed":                  {then: func(f *folder) { f.rename("a.txt", "b.txt") }},
		"renamed, parsed, touched": {then: func(f *folder) { f.rename("a.txt", "b.txt"); f.parse(); f.touch("b.txt") }},
		"touched, parsed, renamed": {then: func(f *folder) { f.touch("a.txt"); f.parse(); f.rename("a.txt", "b.txt") }},
		"renamed and touched":      {then: func(f *folder) { f.rename("a.txt", "b.txt"); f.touch("b.txt") }},
		"deleted":                  {then: func(f *folder) { f.remove("a.txt") }},
		"grown":                    {then: func(f *folder) { f.write("a.txt", "\nTwo.") }, want: " a.txt:Two."},
		"renamed, parsed, grown": {
			then: func(f *folder) { f.rename("a.txt", "b.txt"); f.parse(); f.write("b.txt", "\nTwo.") }, needsBirth: true, want: " a.txt:Two.",
		},
		"renamed and touched, and its name used again": {
			then: func(f *folder) { f.rename("a.txt", "b.txt"); f.touch("b.txt"); f.write("a.txt", "Two.") }, want: " a.txt#2:Two.",
		},
		"copied":                                 {then: func(f *folder) { f.write("b.txt", "One.") }, want: " b.txt:One."},
		"deleted, and another of its size added": {then: func(f *folder) { f.remove("a.txt"); f.write("b.txt", "Two.") }, want: " b.txt:Two."},
		"deleted, and the same text sent again": {
			then: func(f *folder) { f.write("b.txt", "One."); f.remove("a.txt") }, needsBirth: true, want: " b.txt:One.",
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFolder(t)
			if f.write("a.txt", "One."); c.needsBirth && birthOf("in/a.txt") == "" {
				t.Skip("this file system does not tell when a file was created")
			}
			f.parse()
			c.then(f)
			for range 2 {
				if f.parse(); f.rows() != "a.txt:One."+c.want {
					t.Fatalf("got %q after\n%s", f.rows(), &f.log)
				}
			}
		})
	}
}

func TestAChangedFileStopsTheRunBeforeNewOnesAreParsed(t *testing.T) {
	f := newFolder(t)
	f.write("b.txt", "One.")
	f.parse()
	f.remove("b.txt")
	f.write("b.txt", "Other.")
	f.write("a.txt", "New.")
	if err := f.tryParse(); err == nil || !strings.Contains(err.Error(), "b.txt has changed") || f.rows() != "b.txt:One." {
		t.Errorf("got %v and %q", err, f.rows())
	}
}

// The first two releases recorded no birth.
func TestARenamedAndTouchedFileIsKnownByItsSizeWithoutABirth(t *testing.T) {
	f := newFolder(t)
	f.write("a.txt", "One.")
	f.parse()
	f.rename("a.txt", "b.txt")
	f.touch("b.txt")
	snapshot, err := reading.Find(t.Context(), "out", store.Options{})
	tabletest.Check(t, err)
	snapshot.Ledger.Inputs["in/a.txt"].Birth = ""
	source := &Source{Patterns: []string{"in"}}
	all, err := source.list(t.Context())
	tabletest.Check(t, err)
	todo, err := source.plan(t.Context(), all, snapshot.Ledger, Shard{})
	if err != nil || len(todo.tasks) > 0 || !slices.Equal(todo.rotated, [][2]string{{"in/b.txt", "in/a.txt"}}) {
		t.Errorf("got %+v, %v", todo, err)
	}
}

func TestEachSourceHasOneShard(t *testing.T) {
	shares := make([]int, 3)
	for i := range 300 {
		for index := range shares {
			if (Shard{index, len(shares)}).owns(fmt.Sprint("file", i)) {
				shares[index]++
			}
		}
	}
	if shares[0]+shares[1]+shares[2] != 300 || slices.Min(shares) < 70 {
		t.Errorf("got %v", shares)
	}
}

func TestAGenerationIsToldFromAFileWithSuchAName(t *testing.T) {
	for span, want := range map[*ledger.Span]string{
		{Source: "app.log#2", Path: "/logs/app.log"}:   "app.log",
		{Source: "app.log#2", Path: "/logs/app.log#2"}: "app.log#2",
		{Source: "app.log#1", Path: "/logs/app.log"}:   "app.log#1",
	} {
		if got := firstName(span); got != want {
			t.Errorf("%+v: got %q", span, got)
		}
	}
}

func TestOnlyALastLineThatLooksUnfinishedIsHeldBack(t *testing.T) {
	const lines = "Header\nOne ends.\nTwo ends.\n"
	for text, want := range map[string]int64{
		lines: 0, lines + "Three ends.": 0, lines + "Thr": 3, "a\nb\nc\nd": 0, "No break": 0,
		strings.Repeat("a\n", 2047) + "bc": 2,
	} {
		path := filepath.Join(t.TempDir(), "lines")
		tabletest.Check(t, os.WriteFile(path, []byte(text), 0o666))
		if got := halfLine(path, int64(len(text))); got != want {
			t.Errorf("%.40q: got %d, want %d", text, got, want)
		}
	}
}
