package job

import (
	"os"
	"path/filepath"
	"testing"
)

// deleteAll does what a lifecycle rule does to files that are old enough.
func deleteAll(files []string) {
	for _, file := range files {
		must(0, os.Remove(file))
	}
}

func wantPartitionTexts(t *testing.T, j Job, want ...string) {
	t.Helper()
	if report := reportOf(t, j); len(report.Faults) > 0 || !report.Complete {
		t.Errorf("%s: complete: %v; faults: %q", j.Model, report.Complete, report.Faults)
	}
	j.Out = partitionOf(j)
	wantTexts(t, j, want...)
}

func TestDeletingOldPartsIsSafeForTheStreamAndTheNightlyJob(t *testing.T) {
	c := newCluster(t, 2)
	j := c.job()
	nightly := reparseOf(j, "nightly")
	night := func(texts ...string) {
		for partition, text := range texts {
			c.sayTo(int32(partition), text)
		}
		mustRun(t, j)
		mustRun(t, nightly)
	}
	night("busy 1", "idle 1")
	old, oldNightly := glob(j, "*.parquet"), glob(nightly, "*.parquet")
	night("busy 2")
	deleteAll(old)
	night("busy 3", "idle 2")
	wantPartitionTexts(t, j, "busy 2", "busy 3", "idle 2")
	wantPartitionTexts(t, nightly, "busy 1", "idle 1", "busy 2", "busy 3", "idle 2")
	if parts := glob(j, "part-news-p00001-*"); filepath.Base(parts[0]) != "part-news-p00001-00000001.parquet" {
		t.Errorf("a number was used again: %q", parts)
	}

	// The rule also covers the nightly job's partition, and the new model can still take over.
	deleteAll(oldNightly)
	night("busy 4")
	c.sayTo(1, "idle 3")
	fresh := withModel(j, "nightly")
	mustRun(t, fresh)
	wantPartitionTexts(t, fresh, "busy 2", "busy 3", "idle 2", "busy 4", "idle 3")
}

func TestARuleMayDeleteEveryOldFileOfAPartition(t *testing.T) {
	c := newCluster(t, 2)
	j := c.job()
	c.sayTo(0, "busy 1")
	c.sayTo(1, "idle 1")
	mustRun(t, j)
	old := append(glob(j, "*.parquet"), glob(j, "_arcmill/*")...)
	c.sayTo(0, "busy 2")
	mustRun(t, j)
	for _, file := range old {
		_ = os.Remove(file) // the record of the positions has been replaced
	}
	wantPartitionTexts(t, j, "busy 2")
	other := j
	other.Input.From = "lines"
	mustFail(t, other, "written without --from")
	c.sayTo(1, "idle 2")
	mustRun(t, j)
	wantPartitionTexts(t, j, "busy 2", "idle 2")
}

func TestTheNightlyJobGoesOnWhenAllTraceOfAPositionIsLost(t *testing.T) {
	c := newCluster(t, 1)
	j := c.job()
	nightly := reparseOf(j, "nightly")
	c.sayTo(0, "first")
	mustRun(t, j)
	mustRun(t, nightly)
	deleteAll(append(glob(j, "*.parquet"), glob(j, "_arcmill/ends-*")...))
	c.sayTo(0, "second")
	mustRun(t, j) // part 0 again, with both messages
	for range 2 {
		mustRun(t, nightly)
		wantPartitionTexts(t, nightly, "first", "second")
	}
}
