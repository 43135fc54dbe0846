package arcmill_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/arcmill/arcmill"

// beneath says which parts of the module each part may build on. It may also use whatever those may.
// A part is a folder at the top or in internal/, with all that is inside it.
var beneath = map[string][]string{
	"cmd":     {".", "learn", "extract"},
	"bench":   {"testkit", "extract"},
	"testkit": {".", "learn"},
	".":       {"stages", "sources", "sinks"},

	// Training builds on inference, and never the other way.
	"learn":  {"stages", "sources", "sinks"},
	"stages": {"model"},
	"model":  {"nlp"},
	"nlp":    {"parser", "pipeline"},
	"parser": {"sentence", "base"},

	// Reading and writing know nothing of models.
	"sources":  {"table"},
	"sinks":    {"table"},
	"table":    {"format"},
	"format":   {"pipeline"},
	"pipeline": {"sentence", "base"},

	"extract":  {"sentence", "base"},
	"sentence": {},
	"base":     {"sentence"},
}

// partOf returns the part that a package belongs to, or "" for one of another module.
func partOf(importPath string) string {
	if importPath == module {
		return "."
	}
	inside, ours := strings.CutPrefix(importPath, module+"/")
	if !ours {
		return ""
	}
	part, _, _ := strings.Cut(strings.TrimPrefix(inside, "internal/"), "/")
	return part
}

func mayUse(from, to string) bool {
	return from == to || slices.ContainsFunc(beneath[from], func(next string) bool { return mayUse(next, to) })
}

func TestImportsPointOneWay(t *testing.T) {
	list := exec.Command("go", "list", "-deps", "-f", `{{.ImportPath}}|{{.Dir}}|{{join .Imports " "}}|{{.Doc}}`, "./...")
	list.Stderr = os.Stderr
	out, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	checked := 0
	for line := range strings.Lines(string(out)) {
		fields := strings.SplitN(strings.TrimSpace(line), "|", 4)
		name, folder, imports, comment := fields[0], fields[1], strings.Fields(fields[2]), fields[3]
		from := partOf(name)
		if from == "" {
			continue
		}
		checked++
		watch(t, folder)
		if beneath[from] == nil {
			t.Errorf("%s is in no known part: move it into one, or give %q its place in this test", name, from)
		}
		if comment == "" {
			t.Errorf("%s needs a package comment that says its job", name)
		}
		for _, imported := range imports {
			if to := partOf(imported); to != "" && !mayUse(from, to) {
				t.Errorf("%s imports %s, but %s may not build on %s", name, imported, from, to)
			}
		}
	}
	if checked == 0 {
		t.Errorf("go list showed no package of %s", module)
	}
}

// watch touches a package's files, so that go test does not answer from its cache after one has changed.
func watch(t *testing.T, folder string) {
	t.Helper()
	entries, err := os.ReadDir(folder)
	for i := 0; err == nil && i < len(entries); i++ {
		_, err = os.Lstat(filepath.Join(folder, entries[i].Name()))
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestTheRulesForbidWhatTheyAreFor(t *testing.T) {
	for _, pair := range [][2]string{
		{"nlp", "learn"}, {"stages", "learn"}, {".", "learn"}, {"model", "format"}, {"parser", "nlp"}, {"parser", "pipeline"},
		{"sources", "nlp"}, {"sinks", "sources"}, {"extract", "pipeline"}, {"cmd", "testkit"},
	} {
		if mayUse(pair[0], pair[1]) {
			t.Errorf("%s may build on %s", pair[0], pair[1])
		}
	}
}

func TestInternalHasFewFolders(t *testing.T) {
	entries, err := os.ReadDir("internal")
	if err != nil {
		t.Fatal(err)
	}
	if len(entries) > 10 {
		t.Errorf("internal/ has %d entries: group them into at most ten", len(entries))
	}
}
