package job

import (
	"os"
	"slices"
	"testing"

	"github.com/arcmill/arcmill/internal/table/compaction"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/reading"
)

// into is the same job with another output folder.
func into(j Job, out string) Job {
	j.Out = out
	return j
}

func tryCompact(t *testing.T, from, to Job, c compaction.Compaction) (compaction.Compacted, error) {
	c.Store = from.Store
	original, err := reading.Find(t.Context(), partitionOf(from), from.Store)
	if err != nil {
		return compaction.Compacted{}, err
	}
	return c.Run(t.Context(), original, to.Out)
}

func compact(t *testing.T, from, to Job) compaction.Compacted {
	t.Helper()
	done, err := tryCompact(t, from, to, compaction.Compaction{})
	if err != nil {
		t.Fatal(err)
	}
	return done
}

func TestCompactingFilesKeepsRowsRejectsAndThePosition(t *testing.T) {
	j, want := corpusJob(t)
	small := into(j, "small")
	mustRun(t, j)
	keepParts(j, 2) // inside the book
	mustRun(t, shard(j, 0, 3))
	if done := compact(t, j, small); done.Written != 1 || reportOf(t, small).Complete {
		t.Errorf("got %+v, or a copy that is complete", done)
	}
	must(0, os.CopyFS("branch", os.DirFS("small")))
	mustRun(t, into(j, "branch"))
	wantRows(t, into(j, "branch"), want)
	wantRejects(t, into(j, "branch"), corpusRejects)

	mustRun(t, j)
	compact(t, j, small)
	before := snapshot("small")
	if done := compact(t, j, small); done.PartsRead > 0 || snapshot("small") != before || len(glob(small, "*.parquet")) != 2 {
		t.Errorf("a third run did %+v, and left %q", done, glob(small, "*.parquet"))
	}
	wantRows(t, small, want)
	wantRejects(t, small, corpusRejects)

	_, err := tryCompact(t, j, into(j, "branch"), compaction.Compaction{})
	wantError(t, err, "overlap", "parse has gone on in the copy")
	for _, inside := range []string{"out", "out/small", partitionOf(j)} {
		_, err = tryCompact(t, j, into(j, inside), compaction.Compaction{})
		wantError(t, err, "each row twice")
	}
}

func TestCompactingGoesOnAfterAnyOfItsParts(t *testing.T) {
	j, want := corpusJob(t)
	small := into(j, "small")
	mustRun(t, j)
	must(tryCompact(t, j, small, compaction.Compaction{PartSize: 10_000}))
	for count := len(glob(small, "*.parquet")) - 1; count >= 0; count-- {
		keepParts(small, count)
		compact(t, j, small)
		wantRows(t, small, want)
		wantRejects(t, small, corpusRejects)
	}
}

func TestCompactingRefusesAnOriginalThatIsNotSound(t *testing.T) {
	j, _ := corpusJob(t)
	mustRun(t, j)
	compact(t, j, into(j, "first"))
	parts := glob(j, "*.parquet")
	must(0, os.Remove(parts[len(parts)-2]))
	_, err := tryCompact(t, j, into(j, "second"), compaction.Compaction{})
	wantError(t, err, "is missing")

	must(0, os.RemoveAll("out"))
	mustRun(t, j)
	_, err = tryCompact(t, j, into(j, "first"), compaction.Compaction{})
	wantError(t, err, "is not the one that was copied")
}

func TestCompactingATopicBesideItsStream(t *testing.T) {
	c := newCluster(t, 3)
	j := c.job()
	j.Kafka.MaxMessage = 50_000
	small := into(j, t.TempDir())
	c.fill(2, 30)
	mustRun(t, j)
	if done := compact(t, j, small); done.Written != 2 || done.PartsRead < 4 {
		t.Errorf("got %+v", done)
	}
	// Both go on, and their parts end in different places.
	c.fill(2, 26)
	mustRun(t, small)
	c.fill(2, 4)
	j.Limits.Size = 0
	mustRun(t, j)
	compact(t, j, small)
	want := undisturbed(t, j)
	wantRows(t, small, want)
	wantRejects(t, small, 2)

	// The copy also knows where the partition without parts began.
	c.sayTo(2, "expired")
	must(0, c.DeleteRecords("news", 2, 1))
	mustFail(t, small, "partition 2: offsets 0 to 0 expired")
}

func TestCompactingKeepsSkipsAndNamesPartsThatItMissed(t *testing.T) {
	c := newCluster(t, 1)
	j := c.job()
	small := into(j, t.TempDir())
	j.Kafka.SkipExpired = true
	drain := func(text string) { c.sayTo(0, text); mustRun(t, j) }
	drain("first")
	c.sayTo(0, "expired")
	must(0, c.DeleteRecords("news", 0, 2))
	drain("second")
	compact(t, j, small)
	drain("deleted early")
	deleteAll(glob(j, "*.parquet"))
	drain("third")
	_, err := tryCompact(t, j, small, compaction.Compaction{})
	wantError(t, err, "offsets 3 to 3 of news partition 0 were deleted", "--skip-expired")
	must(tryCompact(t, j, small, compaction.Compaction{SkipExpired: true}))
	wantPartitionTexts(t, small, "first", "second", "third")
	if got := reportOf(t, small).Skipped; !slices.Equal(got, []ledger.Offsets{{Topic: "news", From: 1, To: 2}, {Topic: "news", From: 3, To: 4}}) {
		t.Errorf("got %+v", got)
	}
}

func TestCompactingFollowsAChangeOfModel(t *testing.T) {
	old, _ := corpusJob(t)
	fresh := withModel(old, "new")
	mustRun(t, old)
	mustRun(t, reparseOf(old, "new"))
	compact(t, fresh, into(fresh, "early"))
	for _, name := range []string{"corpus/added.txt", "corpus/later.txt"} {
		writeFile(name, "One more")
		mustRun(t, fresh)
		compact(t, fresh, into(fresh, "early"))
	}
	compact(t, fresh, into(fresh, "late"))
	writeFile("corpus/last.txt", "The last")
	for _, out := range []string{"early", "late"} {
		mustRun(t, into(fresh, out))
		wantRows(t, into(fresh, out), undisturbed(t, old))
	}
}

func TestANightlyJobDoublesNothingWhenItsInputIsSwappedForTheCompactedCopy(t *testing.T) {
	slow(t)
	c := newCluster(t, 2)
	topic := c.job()
	files, _ := corpusJob(t)
	c.fill(2, 30)
	for _, j := range []Job{topic, files} {
		small := into(j, t.TempDir())
		mustRun(t, j)
		mustRun(t, reparseOf(j, "nightly"))
		c.fill(2, 4)
		mustRun(t, j)
		compact(t, j, small)
		swapped := into(reparseOf(small, "nightly"), j.Out)
		if j.Kafka.Drain {
			mustRun(t, swapped)
			wantRows(t, swapped, undisturbed(t, j))
		} else {
			mustFail(t, swapped, "a compacted copy")
		}
	}
}
