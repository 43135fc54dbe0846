package main

import (
	"os"
	"strings"
	"testing"
)

func TestARunGoesOnFromACompactedCopyAndMayNameItsDefaults(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"a.txt", "b.txt", "c.txt"} {
		if err := os.WriteFile(name, []byte("It works."), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		line   string
		status int
		want   string
	}{
		{"parse a.txt --out parsed", exitDone, "1 sentence"},
		{"parse a.txt b.txt --out parsed --search greedy --beam 1", exitDone, "1 sentence"},
		{"compact parsed", exitUsage, "--out"},
		{"compact - --out small", exitUsage, "an output folder"},
		{"compact parsed --out small", exitDone, "compacted 2 parts"},
		{"compact parsed --out small", exitDone, "nothing new"},
		{"parse a.txt b.txt c.txt --out small --beam 2", exitFailed, "written without --beam"},
		{"parse a.txt b.txt c.txt --out small", exitDone, "1 sentence"},
		{"info small", exitDone, "sentences   3"},
	} {
		if got := run(t, "", strings.Fields(c.line)...); got.status != c.status || !strings.Contains(got.stdout+got.stderr, c.want) {
			t.Fatalf("%s: got %+v, want status %d and %q", c.line, got, c.status, c.want)
		}
	}
}
