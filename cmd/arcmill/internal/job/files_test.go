package job

import (
	"context"
	"encoding/binary"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/testkit/pipetest"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sources"
)

// corpusJob works in a new folder, so that the sources have short names.
func corpusJob(t *testing.T) (j Job, want []string) {
	slow(t)
	t.Chdir(t.TempDir())
	j = newJob("out", makeCorpus("corpus"))
	return j, undisturbed(t, j)
}

// keepParts leaves what a crash after that many commits would.
func keepParts(j Job, count int) {
	for _, file := range append(glob(j, "*.parquet")[count:], glob(j, "_SUCCESS")...) {
		must(0, os.Remove(file))
	}
}

func TestAFinishedRunIsLeftAloneAndNewFilesAreAdded(t *testing.T) {
	j, want := corpusJob(t)
	mustRun(t, j)
	if got := rowsOf(t, j); !slices.Equal(got, want) {
		t.Error("the rows are not those of standard output, in the same order")
	}
	before := snapshot("out")
	must(0, os.Chtimes("corpus/book.txt", time.Now(), time.Now().Add(time.Hour)))
	if mustRun(t, j); snapshot("out") != before {
		t.Error("a second run changed the output")
	}
	writeFile("corpus/added.txt", "One more")
	mustRun(t, j)
	wantRows(t, j, undisturbed(t, j))
	wantRejects(t, j, corpusRejects)
}

func TestARunGoesOnAfterAnyPart(t *testing.T) {
	j, want := corpusJob(t)
	j.Limits.Size = 8000
	mustRun(t, j)
	for count := len(glob(j, "*.parquet")); count >= 0; count-- {
		keepParts(j, min(count, len(glob(j, "*.parquet"))))
		if count%2 == 0 { // as if the crash came between a part and its file of rejects
			must(0, os.RemoveAll(partitionOf(j)+"/_rejects"))
		}
		again := j
		again.Limits.Size = 0 // the parts end elsewhere than before
		mustRun(t, again)
		wantRows(t, j, want)
		wantRejects(t, j, corpusRejects)
	}
}

func TestAnInterruptCommitsWhatWasParsed(t *testing.T) {
	j, want := corpusJob(t)
	j.Workers, j.Limits.Size = 1, 0
	gated, g := withGate(t, j, 2)
	_, stop, _ := start(t, gated)
	<-g.reached
	time.AfterFunc(50*time.Millisecond, func() { close(g.open) })
	wantError(t, stop(), "interrupted", "the same command goes on")
	if report := reportOf(t, j); report.Complete || report.Sentences == 0 {
		t.Errorf("after the interrupt: %+v", report)
	}
	mustRun(t, j)
	wantRows(t, j, want)
}

func TestAChangedInputIsRefusedBeforeAnythingIsWritten(t *testing.T) {
	j, want := corpusJob(t)
	mustRun(t, j)
	original := must(os.ReadFile("corpus/book.txt"))
	modified, before := must(os.Stat("corpus/book.txt")).ModTime(), snapshot("out")
	writeFile("corpus/added.txt", "One more")
	for _, content := range []string{strings.Replace(string(original), "book 7 ", "look 7 ", 1), "More " + string(original), "", string(original[:40<<10])} {
		writeFile("corpus/book.txt", content)
		if runtime.GOOS != "windows" { // which has no ctime
			must(0, os.Chtimes("corpus/book.txt", modified, modified))
		}
		if mustFail(t, j, "corpus/book.txt has changed", "another --out"); snapshot("out") != before {
			t.Fatal("the output was changed")
		}
	}
	must(0, os.Remove("corpus/added.txt"))
	writeFile("corpus/book.txt", string(original))
	mustRun(t, j)
	wantRows(t, j, want)
}

func TestAppendedRecordsAndFilesThatGaveNoRowsAreTakenUp(t *testing.T) {
	j, _ := corpusJob(t)
	mustRun(t, j)
	writeFile("corpus/records.jsonl", string(must(os.ReadFile("corpus/records.jsonl")))+`{"id": "late", "text": "Late news"}`+"\n")
	writeFile("corpus/empty.txt", "No longer empty")
	mustRun(t, j)
	mustRun(t, j)
	wantRows(t, j, undisturbed(t, j))
	wantRejects(t, j, corpusRejects)
}

func TestAFileIsKnownUnderAnyOfItsNames(t *testing.T) {
	j, want := corpusJob(t)
	mustRun(t, j)
	keepParts(j, 2)
	mustRun(t, newJob("out", must(filepath.Abs("corpus/book.txt"))))
	mustRun(t, newJob("./out/", "./corpus/../corpus/", "corpus/notes/*.txt"))
	wantRows(t, j, want)
	before := snapshot("out")
	if os.Symlink("corpus", "link") == nil { // Windows may not allow it
		mustRun(t, newJob("out", "link"))
	}
	must(0, os.Rename("corpus", "moved"))
	if mustRun(t, newJob("out", "moved")); snapshot("out") != before {
		t.Error("the same files were parsed again")
	}
}

func TestAFileThatOnlyLooksMovedIsParsed(t *testing.T) {
	t.Chdir(t.TempDir())
	for i, day := range []string{"monday", "friday"} {
		writeFile(day+"/news.txt", day)
		must(0, os.Chtimes(day+"/news.txt", time.Unix(0, 0), time.Unix(0, 0)))
		j := newJob("out", day)
		if mustRun(t, j); len(rowsOf(t, j)) != i+1 {
			t.Errorf("after %s: %q", day, rowsOf(t, j))
		}
		must(0, os.RemoveAll(day))
	}
}

func TestOptionsThatShapeTheRowsCannotBeMixed(t *testing.T) {
	j, want := corpusJob(t)
	typo := newJob("out", "corpus/missing.csv")
	writeFile("corpus/missing.csv", "a,b\n1,2\n")
	typo.Input.TextField = "boody"
	mustFail(t, typo, "boody")
	must(0, os.Remove("corpus/missing.csv"))
	mustRun(t, j)

	beam, lines, same := j, j, j
	beam.Settings, lines.Input.From, same.Input.TextField = ledger.Settings{"beam": "4"}, "lines", "text"
	mustFail(t, beam, "written without --beam", "with --beam 4")
	mustFail(t, lines, "with --from lines")
	mustRun(t, same)
	wantRows(t, j, want)
}

func TestTwoRunsThatStartTogetherCannotMixOptions(t *testing.T) {
	j, want := corpusJob(t)
	slow, g := withGate(t, j, 0)
	slow.Settings = ledger.Settings{"beam": "4"}
	_, _, wait := start(t, slow)
	<-g.reached
	mustRun(t, j)
	close(g.open)
	wantError(t, wait(), "with --beam 4")
	wantRows(t, j, want)
}

func shard(j Job, index, count int) Job {
	j.Shard = sources.Shard{Index: index, Count: count}
	return j
}

func TestARunThatIsOvertakenStopsAndDoublesNothing(t *testing.T) {
	for name, rivals := range map[string]func(Job) []Job{
		"the same command":    func(j Job) []Job { return []Job{j} },
		"another shard count": func(j Job) []Job { return []Job{shard(j, 0, 2), shard(j, 1, 2)} },
	} {
		t.Run(name, func(t *testing.T) {
			j, want := corpusJob(t)
			slow, g := withGate(t, j, 3)
			_, _, wait := start(t, slow)
			<-g.reached
			time.Sleep(100 * time.Millisecond)
			for _, rival := range rivals(j) {
				// The rival may itself lose to a commit that the slow run still had under way.
				eventually(t, "the rival to finish", func() bool { return runLogged(t.Context(), rival, io.Discard) == nil })
			}
			close(g.open)
			wantError(t, wait(), "another run is writing")
			wantRows(t, j, want)
			wantRejects(t, j, corpusRejects)
			if drafts := glob(j, ".*"); len(drafts) > 0 {
				t.Errorf("left behind: %q", drafts)
			}
		})
	}
}

func TestShardsCompleteTogetherEvenWhenTheirCountChanges(t *testing.T) {
	j, want := corpusJob(t)
	mustRun(t, j)
	keepParts(j, 2) // inside the book
	for _, next := range []Job{shard(j, 1, 4), shard(j, 0, 3), shard(j, 2, 3)} {
		if mustRun(t, next); reportOf(t, j).Complete {
			t.Fatalf("complete after shard %v", next.Shard)
		}
	}
	mustRun(t, shard(j, 1, 3))
	wantRows(t, j, want)
	wantRejects(t, j, corpusRejects)
}

func TestShardsRunSideBySide(t *testing.T) {
	j, want := corpusJob(t)
	var waits []func() error
	for index := range 4 {
		_, _, wait := start(t, shard(j, index, 4))
		waits = append(waits, wait)
	}
	for _, wait := range waits {
		must(0, wait())
	}
	wantRows(t, j, want)
}

func TestAMissingPartIsReportedAndNotPassedOver(t *testing.T) {
	j, _ := corpusJob(t)
	mustRun(t, j)
	parts := glob(j, "*.parquet")
	must(0, os.Remove(parts[len(parts)-1]))
	if faults := reportOf(t, j).Faults; len(faults) != 1 || !strings.Contains(faults[0], filepath.Base(parts[len(parts)-1])+" is missing") {
		t.Errorf("without the last part: %q", faults)
	}
	must(0, os.Remove(parts[1]))
	mustFail(t, j, filepath.Base(parts[1])+" is missing", "of corpus/book.txt are in no part")
}

func TestAnotherRunsHalfDocumentWithholdsSuccess(t *testing.T) {
	j, _ := corpusJob(t)
	mustRun(t, j)
	keepParts(j, 2)
	log := mustRun(t, newJob("out", "corpus/notes"))
	if report := reportOf(t, j); report.Complete || !slices.Equal(report.Unfinished, []string{"corpus/book.txt"}) || !strings.Contains(log, "book.txt") {
		t.Errorf("got %+v after\n%s", report, log)
	}
}

func TestManySmallFilesMakeOnePartWithASmallFooter(t *testing.T) {
	slow(t)
	t.Chdir(t.TempDir())
	const count = 2000
	for i := range count {
		writeFile(fmt.Sprintf("corpus/%d/%d.txt", i%10, i), fmt.Sprint("File ", i))
	}
	j := newJob("out", "corpus")
	j.Limits.Size = 0
	mustRun(t, j)
	mustRun(t, j)
	if report := reportOf(t, j); report.Parts != 1 || report.Inputs != count || report.Sentences != count {
		t.Errorf("got %+v", report)
	}
	part := must(os.ReadFile(glob(j, "*.parquet")[0]))
	if footer := binary.LittleEndian.Uint32(part[len(part)-8:]); footer > 10_000 {
		t.Errorf("the footer has %d bytes", footer)
	}
}

func TestStandardInputIsKnownByItsContent(t *testing.T) {
	text := pipetest.Text("piped", 100<<10)
	piped := func(text string) Job {
		j := newJob("out", "-")
		j.Stdin = strings.NewReader(text)
		return j
	}
	t.Chdir(t.TempDir())
	mustRun(t, piped(""))
	mustRun(t, piped(text))
	keepParts(piped(""), 3)
	mustFail(t, piped("Other "+text), "standard input differs")
	mustRun(t, piped(text))
	before := snapshot("out")
	mustFail(t, piped(text[:20<<10]), "standard input differs")
	if mustRun(t, piped(text)); snapshot("out") != before {
		t.Error("a second run changed the output")
	}
	wantRows(t, piped(""), undisturbed(t, piped(text)))
}

func TestAnInterruptDoesNotWaitForASilentPipe(t *testing.T) {
	reader, writer := io.Pipe()
	defer func() { must(0, writer.Close()) }()
	j := newJob(t.TempDir(), "-")
	j.Stdin, j.Input.From, j.Limits = reader, "jsonl", output.Limits{Age: 10 * time.Millisecond}
	log, stop, _ := start(t, j)
	for i := range 200 {
		must(fmt.Fprintf(writer, "{\"text\": %q}\n", pipetest.Text(fmt.Sprint(i), 1000)))
	}
	eventually(t, "a part to be committed by its age", log.has("committed"))
	wantError(t, stop(), "interrupted")
}

func TestTheOutputMayLieInTheInputFolder(t *testing.T) {
	j, want := corpusJob(t)
	for _, j.Out = range []string{"corpus", "corpus/out"} {
		mustRun(t, j)
		mustRun(t, j)
		wantRows(t, j, want)
		must(0, os.RemoveAll(partitionOf(j)))
	}
}

func TestAnUnwritableOutputFailsBeforeAnyWork(t *testing.T) {
	j, want := corpusJob(t)
	writeFile("out", "a file is in the way")
	mustFail(t, j, "the output", "out")
	must(0, os.Remove("out"))
	mustRun(t, j)
	wantRows(t, j, want)
}

var record = flag.Bool("record", false, "write the fixture of a half-finished run, which must not exist yet")

// The fixture stops inside a document. Going on from it also needs the input to be cut and hashed as it was then.
func TestAHalfFinishedRunOfVersion1GoesOn(t *testing.T) {
	stored := must(filepath.Abs("testdata/v1-half-finished"))
	t.Chdir(t.TempDir())
	writeFile("corpus/a.jsonl", "{\"text\": \"First\"}\n{broken\n{\"id\": 7, \"text\": \"Last\"}\n")
	writeFile("corpus/b.txt", pipetest.Text("b", 70<<10))
	writeFile("corpus/c.txt", "Not begun")
	j := newJob("out", "corpus")
	if *record {
		mustRun(t, j)
		keepParts(j, 1)
		must(0, os.CopyFS(stored, os.DirFS("out")))
		must(0, os.RemoveAll("out"))
	}
	must(0, os.CopyFS("out", os.DirFS(stored)))
	if report := reportOf(t, j); !slices.Equal(report.Unfinished, []string{"corpus/b.txt"}) {
		t.Fatalf("the fixture holds %+v", report)
	}
	mustRun(t, j)
	wantRows(t, j, undisturbed(t, j))
	wantRejects(t, j, 1)
}

// heapStage notes the most memory that is in use when a batch comes by.
type heapStage struct{ most *uint64 }

func (heapStage) Name() string { return "heap" }

func (s heapStage) Process(context.Context, *pipeline.Batch) error {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	*s.most = max(*s.most, stats.HeapAlloc)
	return nil
}

func TestRowsDoNotKeepTheOtherFieldsOfTheirRecordsInMemory(t *testing.T) {
	const records, padding = 64, 1 << 20
	var readers []io.Reader
	html := strings.Repeat("x", padding)
	for i := range records {
		readers = append(readers,
			strings.NewReader(fmt.Sprintf(`{"id": "a%d", "text": "Short", "html": "`, i)), strings.NewReader(html), strings.NewReader("\"}\n"))
	}
	before, during := heapStage{new(uint64)}, heapStage{new(uint64)}
	must(0, before.Process(t.Context(), nil))
	j := newJob(t.TempDir(), "-")
	j.Stdin, j.Input.From, j.Workers, j.Limits.Size = io.MultiReader(readers...), "jsonl", 1, 0
	j.Stages = append(j.Stages, during)
	if mustRun(t, j); *during.most > *before.most+records*padding/2 || len(rowsOf(t, j)) != records {
		t.Errorf("the heap grew from %d to %d bytes", *before.most, *during.most)
	}
}
