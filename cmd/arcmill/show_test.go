package main

import (
	"path/filepath"
	"strings"
	"testing"
)

const reviews = "../../examples/reviews.jsonl"

func TestShow(t *testing.T) {
	parsed := filepath.Join(t.TempDir(), "parsed")
	mustRun(t, "", "parse", reviews, "--out", parsed)
	for _, c := range []struct {
		args         []string
		status       int
		want, refuse string
	}{
		{[]string{"She wants to leave."}, exitDone, "nsubj:xsubj", "sentence 0"},
		{[]string{"She", "wants", "to", "leave.", "--width=20"}, exitDone, "= She (1)", "▼"},
		{[]string{"-", "--limit=1"}, exitDone, "Stopped after 1", "Cats"},
		{[]string{"-", "--first=1", "--format=svg"}, exitDone, ">Cats</text>", "Dogs"},
		{[]string{parsed, "--doc-id=r3", "--first=1"}, exitDone, "r3, sentence 1", "sentence 0"},
		{[]string{parsed, "--format=html"}, exitDone, "<bdi>It boils fast and looks great.</bdi>", "<script"},
		{[]string{parsed, "--doc-id=r9"}, exitFailed, `["r1" "r2" "r3"]`, "▼"},
		{[]string{parsed, "--first=9"}, exitFailed, "the last sentence is number 1", "▼"},
		{[]string{t.TempDir()}, exitFailed, "holds no output", "▼"},
		{[]string{" "}, exitFailed, "no sentence", "▼"},
		{[]string{reviews}, exitUsage, "is a file", "▼"},
		{[]string{"Hello", "--color=red"}, exitUsage, "auto, always or never", "▼"},
		{[]string{"Hello", "--format=png"}, exitUsage, "terminal, svg or html", "▼"},
	} {
		got := run(t, "Dogs bark.\n\nCats purr.\n", append([]string{"show"}, c.args...)...)
		if all := got.stdout + got.stderr; got.status != c.status || !strings.Contains(all, c.want) || strings.Contains(all, c.refuse) {
			t.Errorf("show %q: got status %d and\n%s\nwant %d, with %q and without %q", c.args, got.status, all, c.status, c.want, c.refuse)
		}
	}
}
