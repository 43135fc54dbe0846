package job

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/arcmill/arcmill/cmd/arcmill/internal/monitor"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/internal/testkit/pipetest"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// slow marks a test that commits hundreds of parts, starts processes or waits for a consumer group.
func slow(t *testing.T) {
	if testing.Short() {
		t.Skip("too slow for -short")
	}
}

// newJob commits a part for about every batch.
func newJob(out string, inputs ...string) Job {
	return Job{Inputs: inputs, Out: out, Model: "m", Stages: []pipeline.Stage{pipetest.Stage{}}, Limits: output.Limits{Size: 2000}}
}

// linking makes each row depend on its whole passage.
func linking(j Job) Job {
	j.Stages = []pipeline.Stage{pipetest.Stage{Links: true}}
	return j
}

// logBuffer can be read while a run writes to it.
type logBuffer struct {
	mutex sync.Mutex
	text  bytes.Buffer
}

func (b *logBuffer) Write(p []byte) (int, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.text.Write(p)
}

func (b *logBuffer) String() string {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.text.String()
}

func (b *logBuffer) has(text string) func() bool {
	return func() bool { return strings.Contains(b.String(), text) }
}

func runLogged(ctx context.Context, j Job, log io.Writer) error {
	_, err := j.Run(ctx, monitor.New(log, monitor.Options{}))
	return err
}

// patience only bounds a test that would otherwise hang.
const patience = 2 * time.Minute

// mustRun returns the log.
func mustRun(t *testing.T, j Job) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	var log logBuffer
	if err := runLogged(ctx, j, &log); err != nil {
		t.Fatalf("%v\n%s", err, &log)
	}
	return log.String()
}

func mustFail(t *testing.T, j Job, wanted ...string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	wantError(t, runLogged(ctx, j, io.Discard), wanted...)
}

func wantError(t *testing.T, err error, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Fatalf("got error %v, want one with %q", err, want)
		}
	}
}

// start runs a job in the background. Stop interrupts it, and wait only waits; both return its error.
func start(t *testing.T, j Job) (log *logBuffer, stop, wait func() error) {
	log = &logBuffer{}
	stop, wait = startWatched(t, j, monitor.New(log, monitor.Options{}), log)
	return log, stop, wait
}

func startWatched(t *testing.T, j Job, watch *monitor.Monitor, log *logBuffer) (stop, wait func() error) {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	result := make(chan error, 1)
	go func() {
		_, err := j.Run(ctx, watch)
		result <- err
	}()
	wait = sync.OnceValue(func() error { return <-result })
	stop = func() error { cancel(); return wait() }
	t.Cleanup(func() {
		if err := stop(); t.Failed() {
			t.Logf("a run ended with %v after\n%s", err, log)
		}
	})
	return stop, wait
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

// gate is a stage that lets some batches through, and holds the rest until it is opened.
type gate struct {
	passes        chan struct{}
	reached, open chan struct{}
	once          *sync.Once
}

func withGate(t *testing.T, j Job, passes int) (Job, gate) {
	g := gate{make(chan struct{}, passes), make(chan struct{}), make(chan struct{}), new(sync.Once)}
	j.Stages = append(slices.Clone(j.Stages), gateStage{g, t.Context()})
	return j, g
}

type gateStage struct {
	gate
	test context.Context
}

func (gateStage) Name() string { return "gate" }

func (g gateStage) Process(context.Context, *pipeline.Batch) error {
	select {
	case g.passes <- struct{}{}:
		return nil
	default:
	}
	g.once.Do(func() { close(g.reached) })
	select {
	case <-g.open:
	case <-g.test.Done():
	}
	return nil
}

func writeFile(path, content string) {
	must(0, os.MkdirAll(filepath.Dir(path), 0o777))
	must(0, os.WriteFile(path, []byte(content), 0o666))
}

// makeCorpus has a document of many pieces, small files, an empty one, and records of which every 40th is bad.
func makeCorpus(folder string) string {
	writeFile(filepath.Join(folder, "book.txt"), pipetest.Text("book", 300<<10))
	writeFile(filepath.Join(folder, "empty.txt"), "")
	for i := range 30 {
		writeFile(filepath.Join(folder, "notes", fmt.Sprintf("%02d.txt", i)), pipetest.Text(fmt.Sprint("note", i), 2000))
	}
	var records strings.Builder
	for i := range 200 {
		if i%40 == 39 {
			fmt.Fprintf(&records, "{broken %d\n", i)
		} else {
			fmt.Fprintf(&records, "{\"id\": %d, \"text\": %q}\n", i, pipetest.Text(fmt.Sprint("record", i), 600))
		}
	}
	writeFile(filepath.Join(folder, "records.jsonl"), records.String())
	return folder
}

const corpusRejects = 5

// describe leaves out the arcs and all but the number of the words, which pipetest.Stage derives from the text.
func describe(row sentence.Sentence) string {
	text := fmt.Sprintf("%s|%s|%d|%d-%d|%s|%d|%d|%s",
		row.Source, row.DocID, row.Index, row.CharStart, row.CharEnd, row.Status, len(row.Tokens), len(row.Arcs), row.Text)
	for _, mention := range row.Mentions {
		text = fmt.Sprint(mention.Chain, row.StartsPassage, "|", text)
	}
	if row.Date != nil || row.Meta != nil {
		text = fmt.Sprintf("%s|%s", must(json.Marshal([]any{row.Meta, row.Date})), text)
	}
	if row.KafkaOffset != nil {
		text += fmt.Sprintf("|%d:%d", *row.KafkaPartition, *row.KafkaOffset)
	}
	return text
}

// undisturbed gives the rows of a job without the commit protocol, by way of standard output.
func undisturbed(t *testing.T, j Job) (rows []string) {
	t.Helper()
	var out bytes.Buffer
	first, _ := j.Stages[0].(pipetest.Stage)
	j.Out, j.To, j.Stdout, j.Stages = "", "jsonl", &out, []pipeline.Stage{pipetest.Stage{Links: first.Links}}
	mustRun(t, j)
	for decoder := json.NewDecoder(&out); decoder.More(); {
		var row sentence.Sentence
		must(0, decoder.Decode(&row))
		rows = append(rows, describe(row))
	}
	return rows
}

func partitionOf(j Job) string { return j.Out + "/model=" + j.Model }

func rowsOf(t *testing.T, j Job) (rows []string) {
	t.Helper()
	for row, err := range must(reading.Find(t.Context(), partitionOf(j), j.Store)).Rows(t.Context()) {
		rows = append(rows, describe(must(row, err)))
	}
	return rows
}

func reportOf(t *testing.T, j Job) reading.PartitionReport {
	t.Helper()
	return must(reading.Check(t.Context(), partitionOf(j), false, j.Store)).Partitions[0]
}

// wantRows also wants a sound partition that is marked complete.
func wantRows(t *testing.T, j Job, want []string) {
	t.Helper()
	if report := reportOf(t, j); len(report.Faults) > 0 || !report.Complete {
		t.Errorf("complete: %v; faults: %q", report.Complete, report.Faults)
	}
	wantSame(t, rowsOf(t, j), want)
}

func wantSame(t *testing.T, got, want []string) {
	t.Helper()
	got, want = slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			t.Fatalf("got %d rows, want %d; the first difference is\n got %.120s\nwant %.120s", len(got), len(want), got[i], want[i])
		}
	}
	if len(got) != len(want) || len(want) == 0 {
		t.Fatalf("got %d rows, want %d", len(got), len(want))
	}
}

func glob(j Job, pattern string) []string {
	return must(filepath.Glob(filepath.Join(partitionOf(j), pattern)))
}

// wantRejects wants each of them once.
func wantRejects(t *testing.T, j Job, count int) (rejects []pipeline.Reject) {
	t.Helper()
	for _, file := range glob(j, "_rejects/*.jsonl") {
		for line := range bytes.Lines(must(os.ReadFile(file))) {
			var reject pipeline.Reject
			if must(0, json.Unmarshal(line, &reject)); slices.Contains(rejects, reject) {
				t.Errorf("rejected twice: %+v", reject)
			}
			rejects = append(rejects, reject)
		}
	}
	if len(rejects) != count {
		t.Fatalf("got %d rejects, want %d", len(rejects), count)
	}
	return rejects
}

// snapshot changes when any file under the folder is written, added or removed.
func snapshot(folder string) (files string) {
	must(0, filepath.Walk(folder, func(path string, info os.FileInfo, err error) error {
		if err == nil && !info.IsDir() {
			files += fmt.Sprintln(path, info.Size(), info.ModTime().UnixNano())
		}
		return err
	}))
	return files
}
