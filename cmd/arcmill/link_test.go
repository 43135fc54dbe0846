package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/testkit/linked"
)

func conll(t *testing.T, stdin string, args ...string) float64 {
	t.Helper()
	var report struct{ Links struct{ CoNLL float64 } }
	if err := json.Unmarshal([]byte(mustRun(t, stdin, append([]string{"eval", "--json"}, args...)...)), &report); err != nil {
		t.Fatal(err)
	}
	return report.Links.CoNLL
}

func TestTrainLearnsALinkerAndEvalScoresIt(t *testing.T) {
	if testing.Short() {
		t.Skip("trains several linkers")
	}
	folder, marked := t.TempDir(), linked.Corpus(t)
	path := func(name string) string { return filepath.Join(folder, name) }
	content := func(name string) []byte {
		data, err := os.ReadFile(path(name))
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	recipe := treebankFile(t, "recipe.json", fmt.Sprintf(`{"linker": {"train": [{"path": %q, "weight": 4}], "dev": [{"path": %[1]q}]}}`, marked))
	for _, workers := range []string{"1", "2"} {
		mustRun(t, "", "train", "--recipe", recipe, "--relink", "english-fast", "--workers", workers, "--out", path(workers+".model"))
	}
	if !bytes.Equal(content("1.model"), content("2.model")) {
		t.Error("the linker depends on the number of workers")
	}
	if got := conll(t, "", marked, "--model", path("1.model")); got < 85 {
		t.Errorf("the linker scores %v on its own corpus", got)
	}

	// Its output is a corpus in CorefUD's notation, which a base goes on from.
	text := "Ann Reed sold her car to Tom Hill. He drove it home, and she walked.\n\nThe twins thanked Reed. They liked her.\n"
	corefUD := treebankFile(t, "linked.conllu", mustRun(t, text, "parse", "-", "--model", path("1.model"), "--to", "conllu"))
	if own, given := conll(t, "", corefUD, "--model", path("1.model")), conll(t, "", corefUD, "--parsed", corefUD); own != 100 || given != 100 {
		t.Errorf("its own chains score %v, and %v as a parsed file", own, given)
	}
	clusters := treebankFile(t, "mine.jsonl", `{"sentences": [["Ann", "met", "Sue", "."], ["She", "smiled", "."]], "clusters": [[[0, 2, 3], [1, 0, 1]]]}`)
	mustRun(t, "", "train", "--base", path("1.model"), "--train", clusters, "--dev", clusters, "--out", path("more.model"))
	if got := conll(t, "", marked, "--model", path("more.model")); got < 75 || bytes.Equal(content("1.model"), content("more.model")) {
		t.Errorf("after going on from it, the first corpus scores %v", got)
	}

	// A student learns from a teacher's links alone.
	plain, err := os.ReadFile(marked)
	if err != nil {
		t.Fatal(err)
	}
	raw := strings.NewReplacer("[", "", "]1", "", "]2", "", "]3", "", "]4", "", "\n", " Nothing more is known of the matter so far, and no one has asked about the rest.\n\n").Replace(string(plain))
	recipe = treebankFile(t, "student.json", fmt.Sprintf(`{"linker": {"teacher": %q, "taught": [{"path": %q, "weight": 4}], "dev": [{"path": %q}]}}`,
		path("1.model"), treebankFile(t, "raw.txt", raw), marked))
	mustRun(t, "", "train", "--recipe", recipe, "--relink", "english", "--out", path("student.model"))
	if got := conll(t, "", marked, "--model", path("student.model")); got < 75 {
		t.Errorf("the student scores %v", got)
	}
}

func TestLinkingCorporaAreRefusedWithAReason(t *testing.T) {
	clusters := treebankFile(t, "mine.jsonl", `{"sentences": [["Ann", "left"]], "clusters": [[[0, 0, 1]]]}`)
	out := filepath.Join(t.TempDir(), "my.model")
	for want, args := range map[string][]string{
		"no choice to learn from":    {"train", "--base", "english-fast", "--train", clusters, "--dev", clusters, "--out", out},
		"needs a --recipe":           {"train", "--relink", "english-fast", "--out", out},
		"no dev corpus":              {"train", "--relink", "english-fast", "--out", out, "--recipe", treebankFile(t, "r.json", `{"linker": {"train": [{"path": "x"}]}}`)},
		"marks only mentions":        {"eval", clusters, "--raw"},
		"the gold's own words":       {"eval", clusters, "--parsed", treebankFile(t, "other.conllu", goldCoNLLU)},
		"needs a model to cut it":    {"eval", linked.Corpus(t), "--parsed", treebankFile(t, "other.conllu", goldCoNLLU)},
		"a mention goes from 0 to 9": {"eval", clusters, "--parsed", treebankFile(t, "rows.jsonl", `{"tokens": [{"form": "Ann"}], "mentions": [{"end": 9, "head": 1}]}`)},
	} {
		if got := run(t, "", args...); got.status == 0 || !strings.Contains(got.stderr, want) {
			t.Errorf("%q: status %d, %s; want %q", args, got.status, got.stderr, want)
		}
	}
}
