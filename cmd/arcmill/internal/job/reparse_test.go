package job

import (
	"os"
	"testing"

	"github.com/arcmill/arcmill/internal/table/ledger"
)

func withModel(j Job, model string) Job {
	j.Model = model
	return j
}

func TestReparsingKeepsIdsAndOffsetsAndLeavesTheOldPartitionAlone(t *testing.T) {
	old, want := corpusJob(t)
	mustRun(t, old)
	before := snapshot(partitionOf(old))
	newest := func() string { return must(ledger.Find(t.Context(), "out", old.Store)).Model }

	nightly := withModel(newJob("out", "out"), "a")
	mustRun(t, nightly)
	keepParts(nightly, 2)
	if newest() != "m" {
		t.Errorf("while a is unfinished, the newest complete partition is %s", newest())
	}
	// Another partition is completed in the meantime, and its parts end elsewhere.
	other := withModel(old, "z")
	other.Limits.Size = 0
	mustRun(t, other)
	mustRun(t, shard(nightly, 0, 2))
	mustRun(t, shard(nightly, 1, 2))
	mustRun(t, nightly)
	wantRows(t, nightly, want)
	if newest() != "a" || snapshot(partitionOf(old)) != before {
		t.Errorf("the newest is %s, or the old partition changed", newest())
	}
}

func TestAnEarlierOutputIsKnownHoweverItIsNamed(t *testing.T) {
	old, want := corpusJob(t)
	mustRun(t, old)
	must(0, os.CopyFS("copy", os.DirFS("out")))
	for _, name := range []string{glob(old, "*.parquet")[1], "out/model=m/*.parquet", "out/model=m", "out", "copy"} {
		mustRun(t, newJob("again", name))
	}
	wantRows(t, newJob("again"), want)
	wantSame(t, undisturbed(t, newJob("", "out")), want)

	mustFail(t, newJob("out", "out"), "is the output itself")
	mustFail(t, newJob("other", "out", "corpus"), "must be the only input")
	mustFail(t, newJob("other", "."), "must be the only input")

	// Written anew, the old output has its sentences in other parts.
	must(0, os.RemoveAll("out"))
	old.Limits.Size = 0
	mustRun(t, old)
	mustFail(t, newJob("again", "out"), "has changed")
}
