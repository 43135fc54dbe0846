package job

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/internal/testkit/pipetest"
)

// reparseOf is the job that parses another's partition again, into the same folder.
func reparseOf(old Job, model string) Job {
	j := withModel(newJob(old.Out, partitionOf(old)), model)
	j.Store = old.Store
	return j
}

func TestAReparsedPartitionTakesUpTheFilesInsideADocument(t *testing.T) {
	old, want := corpusJob(t)
	mustRun(t, old)
	keepParts(old, 2)
	fresh := withModel(old, "new")
	mustRun(t, reparseOf(old, "new"))
	must(0, os.RemoveAll(partitionOf(old))) // the position is in the new partition

	otherwise := fresh
	otherwise.Input.From = "lines"
	mustFail(t, otherwise, "written without --from")
	mustRun(t, shard(fresh, 0, 2))
	mustRun(t, shard(fresh, 1, 2))
	wantRows(t, fresh, want)

	// And once more, from a partition that has both reparsed parts and its own.
	writeFile("corpus/added.txt", "One more")
	mustRun(t, reparseOf(fresh, "third"))
	third := withModel(old, "third")
	mustRun(t, third)
	wantRows(t, third, undisturbed(t, old))
	mustFail(t, reparseOf(fresh, "third"), "has taken up the original input")
}

func TestAReparsedPartitionTakesUpTheTopicAfterRetention(t *testing.T) {
	slow(t)
	c := newCluster(t, 3)
	old := c.job()
	c.fill(2, 30) // the third partition has no part
	mustRun(t, old)
	mustRun(t, reparseOf(old, "new"))
	c.fill(3, 30)
	mustRun(t, old) // the old job has run on since the reparse
	c.fill(3, 30)
	want, fresh := undisturbed(t, old), inGroup(withModel(old, "new"))

	must(0, c.DeleteRecords("news", 0, 20))
	mustFail(t, fresh, "cannot go on where model m stopped", "arcmill parse "+partitionOf(old))
	mustRun(t, reparseOf(old, "new"))
	_, _, wait := start(t, fresh)
	mustRun(t, fresh)
	must(0, wait())
	wantRows(t, fresh, want)

	must(0, c.DeleteRecords("news", 1, 35))
	mustRun(t, reparseOf(fresh, "third"))
	third := withModel(old, "third")
	mustRun(t, third)
	wantRows(t, third, want)
}

func TestAnUnfinishedReparseCannotTakeUpTheInput(t *testing.T) {
	old, want := corpusJob(t)
	old.Limits.Size = 30_000
	mustRun(t, old)
	fresh, nightly := withModel(old, "new"), reparseOf(old, "new")
	mustRun(t, nightly)
	keepParts(nightly, 1)
	mustFail(t, fresh, "is half reparsed")
	must(0, os.RemoveAll(partitionOf(nightly)))

	holed := nightly
	holed.Inputs = glob(old, "*.parquet")[1:]
	mustRun(t, holed)
	mustFail(t, fresh, "part-g00000-s00000-00000000.parquet is missing", "finish the reparse")
	mustRun(t, nightly)
	mustRun(t, fresh)
	wantRows(t, fresh, want)
}

func TestALedgerThatWasOpenedBeforeTheHandoverSeesNoGap(t *testing.T) {
	old, _ := corpusJob(t)
	mustRun(t, old)
	keepParts(old, 2)
	mustRun(t, reparseOf(old, "new"))
	late := must(output.OpenTable("out", "new", nil, old.Store))
	must(0, late.Use(t.Context(), ledger.Settings{ledger.InputSetting: ledger.ReparseInput("m")}))
	mustRun(t, withModel(old, "new"))
	if _, err := late.Ledger(t.Context()); err != nil {
		t.Error(err)
	}
}

func TestAReparseFromAnotherFolderMustHaveEnded(t *testing.T) {
	old, want := corpusJob(t)
	mustRun(t, old)
	nightly, fresh := into(reparseOf(old, "new"), "other"), into(withModel(old, "new"), "other")
	mustRun(t, nightly)
	deleteAll(glob(nightly, "_SUCCESS"))
	mustFail(t, fresh, "did not end")
	mustRun(t, nightly)
	mustRun(t, fresh)
	wantRows(t, fresh, want)
}

func TestFilesThatOnlyTheOldModelHasSeenMustBeReparsed(t *testing.T) {
	old, _ := corpusJob(t)
	mustRun(t, old)
	mustRun(t, reparseOf(old, "new"))
	writeFile("corpus/spooled.txt", "Gone once it is parsed")
	mustRun(t, old)
	must(0, os.Remove("corpus/spooled.txt"))
	mustFail(t, withModel(old, "new"), "its input cannot be read again")
}

func TestAReparseThatIsStillRunningCannotDoubleWhatWasTakenUp(t *testing.T) {
	old, _ := corpusJob(t)
	mustRun(t, old)
	mustRun(t, reparseOf(old, "new"))
	writeFile("corpus/added.txt", "One more")
	mustRun(t, old)
	slow, g := withGate(t, reparseOf(old, "new"), 0)
	_, _, wait := start(t, slow)
	<-g.reached
	fresh := withModel(old, "new")
	mustRun(t, fresh)
	close(g.open)
	wantError(t, wait(), "has taken up the original input")
	wantRows(t, fresh, undisturbed(t, old))
}

// The fixture is what the first release made of testdata/v1-half-finished with a reparse as model "new".
func TestAReparseOfVersion1TakesUpTheFiles(t *testing.T) {
	stored := must(filepath.Abs("testdata"))
	t.Chdir(t.TempDir())
	writeFile("corpus/a.jsonl", "{\"text\": \"First\"}\n{broken\n{\"id\": 7, \"text\": \"Last\"}\n")
	writeFile("corpus/b.txt", pipetest.Text("b", 70<<10))
	must(0, os.CopyFS("out", os.DirFS(stored+"/v1-reparsed")))
	j := withModel(newJob("out", "corpus"), "new")
	mustFail(t, j, "is no longer beside it")
	must(0, os.CopyFS("out", os.DirFS(stored+"/v1-half-finished")))
	mustRun(t, j)
	wantRows(t, j, undisturbed(t, j))
}

func TestANewModelBesideAnUnfinishedOneSaysHowToGoOnWithEither(t *testing.T) {
	old, _ := corpusJob(t)
	mustRun(t, old)
	if log := mustRun(t, withModel(old, "a")); strings.Contains(log, "not finished") {
		t.Errorf("beside a complete partition:\n%s", log)
	}
	keepParts(old, 2)
	wantError(t, fmt.Errorf("%s", mustRun(t, withModel(old, "b"))), "not finished", "the file of model m", "arcmill parse "+partitionOf(old)+" --out out")
}

func TestTheNewestPartitionDoesNotSwingBackToARetiredModel(t *testing.T) {
	t.Chdir(t.TempDir())
	files := 0
	grow := func() { files++; writeFile(fmt.Sprintf("corpus/%d.txt", files), "More text") }
	wantNewest := func(want, when string) {
		t.Helper()
		report := must(reading.Check(t.Context(), "out", true, Job{}.Store))
		if got := must(ledger.Find(t.Context(), "out", Job{}.Store)); got.Model != want || report.NewestComplete != got.String() {
			t.Fatalf("%s the newest is %s, and by the report %s; want %s", when, got, report.NewestComplete, want)
		}
	}
	// catchUp looks while a run has removed _SUCCESS and is not done.
	catchUp := func(j Job, want string) {
		t.Helper()
		gated, g := withGate(t, j, 0)
		_, _, wait := start(t, gated)
		<-g.reached
		wantNewest(want, "while "+j.Model+" catches up")
		close(g.open)
		must(0, wait())
	}
	first := withModel(newJob("out", "corpus"), "first")
	second := withModel(first, "second")
	grow()
	mustRun(t, first)
	catchUp(second, "first") // it has never been complete
	grow()
	mustRun(t, first)
	catchUp(second, "second")

	grow()
	mustRun(t, first)
	wantNewest("first", "after a return to the first model")
	grow()
	catchUp(first, "first")

	nightly := reparseOf(first, "nightly")
	must(0, os.RemoveAll(partitionOf(second)))
	mustRun(t, nightly)
	for range 3 {
		grow()
		mustRun(t, first)
		wantNewest("nightly", "after the model that it reparses")
		catchUp(nightly, "nightly")
	}
	if records := glob(nightly, "_arcmill/completed-*"); len(records) != 2 {
		t.Errorf("the times of completion pile up: %q", records)
	}
}
