package input

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func writeFiles(t *testing.T, folder string, names ...string) {
	t.Helper()
	for _, name := range names {
		path := filepath.Join(folder, name)
		must(0, os.MkdirAll(filepath.Dir(path), 0o755))
		must(0, os.WriteFile(path, []byte("Owls sleep."), 0o644))
	}
}

// listed gives the sources, with a "!" after those that were named.
func listed(patterns, outDir string) string {
	files, err := Expand(strings.Fields(patterns), outDir)
	if err != nil {
		return err.Error()
	}
	var names []string
	for _, file := range files {
		if names = append(names, file.Source); file.Named {
			names[len(names)-1] += "!"
		}
	}
	return strings.Join(names, " ")
}

func TestExpand(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFiles(t, ".", "in/b.txt", "in/a[1].txt", "in/sub/c.csv", "in/.hidden", "in/.git/x.txt", "in/_SUCCESS",
		"in/out/model=1/part.parquet", "in/out/_rejects/r.jsonl", "in/out/notes.txt")
	const all = "in/a[1].txt in/b.txt in/sub/c.csv"
	for _, c := range []struct{ patterns, outDir, want string }{
		{"in", "in/out", all},
		{"./in/", must(filepath.Abs("in/out")), all},
		{"in/*", "in/out", all},
		{"in/**", "in/out", all},
		{"in/**/*.{csv,jsonl}", "in/out", "in/sub/c.csv"},
		{"in/**/*.txt", "", "in/a[1].txt in/b.txt in/out/notes.txt"},
		{"in/out", "in/out", "in/out/notes.txt"},
		{"in/out/model=1", "in/out", "in/out/model=1/part.parquet"},
		{"in/b.txt in in/sub - -", "in/out", "-! in/a[1].txt in/b.txt! in/sub/c.csv"},
		{"in/a[1].txt in/.hidden", "", "in/.hidden! in/a[1].txt!"},
		{"in/.h*", "", "in/.hidden"},
		{"in/*.pdf", "", "in/*.pdf: no file matches; check the pattern, or give the folder"},
		{"nowhere", "", "nowhere: no such file or folder; give a file, a folder, a glob, or - for standard input"},
	} {
		if got := listed(c.patterns, c.outDir); got != c.want {
			t.Errorf("%s with the output in %q:\ngot  %s\nwant %s", c.patterns, c.outDir, got, c.want)
		}
	}
}

func TestExpandFollowsLinksOnce(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFiles(t, ".", "in/a.txt", "far/b.txt", "out/model=1/part.parquet")
	for link, target := range map[string]string{"in/loop": ".", "in/same.txt": "a.txt", "in/far": "../far", "in/out": "../out"} {
		if err := os.Symlink(target, link); err != nil {
			t.Skip("no links here:", err)
		}
	}
	for _, pattern := range []string{"in", "in/*"} {
		if got := listed(pattern, "out"); got != "in/a.txt in/far/b.txt" {
			t.Errorf("%s: %s", pattern, got)
		}
	}
}

func TestExpandSkipsRedirectedOutput(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFiles(t, ".", "a.txt")
	stdout := os.Stdout
	os.Stdout = must(os.Create("parsed.conllu"))
	got := listed(".", "")
	must(0, os.Stdout.Close())
	if os.Stdout = stdout; got != "a.txt" {
		t.Errorf("got %s", got)
	}
}

func TestSourceNamesStayValidAndApart(t *testing.T) {
	if got := SourceName("caf\xe9\né.txt"); got != `caf\xe9\x0aé.txt` {
		t.Errorf("got %q", got)
	}
}
