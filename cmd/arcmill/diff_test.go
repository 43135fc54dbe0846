package main

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/cmd/arcmill/internal/diff"
)

func TestDiff(t *testing.T) {
	const english = "../../model/english.model"
	all, more := filepath.Join(t.TempDir(), "all"), filepath.Join(t.TempDir(), "more")
	mustRun(t, "", "parse", reviews, "--out", all)
	mustRun(t, "", "parse", reviews, "../../examples/corpus/travel.txt", "--out", more)

	var report diff.Report
	if err := json.Unmarshal([]byte(mustRun(t, "", "diff", all, more, "--json")), &report); err != nil {
		t.Fatal(err)
	}
	added := report.OnlyNew.Examples
	if report.Matched != 7 || report.Changed != 0 || report.OnlyOld.Sentences != 0 || len(added) != 1 || added[0].DocID != "travel.txt" {
		t.Errorf("after adding a file: got %+v", report)
	}

	if got := run(t, "", "diff", all); got.status != exitFailed || !strings.Contains(got.stderr, "two complete partitions") {
		t.Errorf("one partition: got %+v", got)
	}
	mustRun(t, "", "parse", all, "--out", all, "--model", english, "--model", english)
	got := mustRun(t, "", "diff", all)
	if !strings.Contains(got, "New: "+filepath.Join(all, "model=vote-")) || !strings.Contains(got, "Sentences in both parses: 7\n") {
		t.Errorf("after a reparse: got\n%s", got)
	}
}
