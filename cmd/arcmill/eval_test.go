package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	goldTrees = `( (S (NP-SBJ-1 (DT The) (NN report)) (VP (VBD was) (VP (VBN rejected) (NP (-NONE- *-1)))) (. .)) )
( (S (S-TPC-1 (NP-SBJ (DT The) (NN deal)) (VP (VBZ is) (ADJP-PRD (JJ worth) (NP (QP ($ $) (CD 5) (CD million)) (-NONE- *U*)))))
  (, ,) (NP-SBJ (DT the) (NN company)) (VP (VBD said) (SBAR (-NONE- 0) (S (-NONE- *T*-1)))) (. .)) )
`
	goldCoNLLU = "1\tShe\tshe\tPRON\tPRP\t_\t2\tnsubj\t2:nsubj\t_\n" +
		"2\tsleeps\tsleep\tVERB\tVBZ\t_\t0\troot\t0:root\tSpaceAfter=No\n" +
		"3\t.\t.\tPUNCT\t.\t_\t2\tpunct\t2:punct\t_\n\n"
)

func treebankFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// evalF runs eval, and checks F at places in its report such as "ud.LAS".
func evalF(t *testing.T, stdin string, want map[string]float64, args ...string) {
	t.Helper()
	output := mustRun(t, stdin, append([]string{"eval", "--json"}, args...)...)
	for place, f := range want {
		var node any
		if err := json.Unmarshal([]byte(output), &node); err != nil {
			t.Fatal(err)
		}
		for key := range strings.SplitSeq(place+".f", ".") {
			fields, _ := node.(map[string]any)
			node = fields[key]
		}
		if node != f {
			t.Errorf("eval %q: %s is %v, want %v", args, place, node, f)
		}
	}
}

func TestEvalScoresAParsedFile(t *testing.T) {
	gold, wrong := treebankFile(t, "gold.conllu", goldCoNLLU), strings.ReplaceAll(goldCoNLLU, "nsubj", "obj")
	evalF(t, wrong, map[string]float64{"ud.UAS": 100, "ud.LAS": 66.67, "graph.by_label.nsubj": 0, "tree.exact": 0, "graph.exact_unlabelled": 100}, gold, "--parsed", "-")
	if text := mustRun(t, wrong, "eval", gold, "--parsed", "-", "--by-label"); !strings.Contains(text, "66.67") || !strings.Contains(text, "  obj ") {
		t.Errorf("got\n%s", text)
	}
}

func TestEvalRunsTheModel(t *testing.T) {
	gold, trees := treebankFile(t, "gold.conllu", goldCoNLLU), treebankFile(t, "gold.mrg", goldTrees)
	evalF(t, "", map[string]float64{"ud.Words": 100, "ud.ELAS": 100}, gold, "--raw")
	evalF(t, "", map[string]float64{"ud.Words": 100, "ud.LAS": 100}, gold, "--raw-text", treebankFile(t, "text", "She\nsleeps."))
	evalF(t, "", map[string]float64{"traces.antecedent": 100}, trees)
	for _, format := range []string{"jsonl", "conllu"} {
		parsed := mustRun(t, mustRun(t, "", "convert", trees), "parse", "--from", "conllu", "--to", format, "-")
		evalF(t, parsed, map[string]float64{"traces.antecedent": 100}, trees, "--parsed", "-")
	}
	out := filepath.Join(t.TempDir(), "parsed")
	mustRun(t, "", "parse", gold, "--out", out)
	evalF(t, "", map[string]float64{"ud.ELAS": 100}, gold, "--parsed", out)
}

func TestConvertRoundTrip(t *testing.T) {
	trees := treebankFile(t, "gold.mrg", goldTrees)
	if converted := mustRun(t, goldTrees, "convert", "-"); !strings.Contains(converted, "\t3\tNP-SBJ\t3:NP-SBJ|4:NP-OBJ\t") {
		t.Errorf("the passive's subject has no second head in\n%s", converted)
	}
	evalF(t, mustRun(t, "", "convert", "--round-trip", trees), map[string]float64{"graph.labelled": 100}, trees, "--penn-syntax", "--parsed", "-")
	treeOnly := mustRun(t, "", "convert", "--round-trip", "--system", "standard", trees)
	evalF(t, treeOnly, map[string]float64{"ud.LAS": 100, "graph.beyond_tree": 0}, trees, "--penn-syntax", "--parsed", "-")
}

func TestTrainsFromPennTreesAlone(t *testing.T) {
	if testing.Short() {
		t.Skip("trains a model")
	}
	trees := treebankFile(t, "gold.mrg", strings.Repeat(goldTrees, 6))
	recipe := treebankFile(t, "recipe.json", `{"workers": 1, "network": {"embedding": 64, "width": 64, "hidden": 64, "tag_layers": 1,
		"epochs": 25, "batch_words": 40, "rate": 0.01, "dropout": 0}}`)
	for _, method := range [][]string{nil, {"--penn", "folded"}, {"--penn", "graphs"}, {"--learner", "maxent"}} {
		model := filepath.Join(t.TempDir(), "penn.model")
		mustRun(t, "", append([]string{"train", "--recipe", recipe, "--train", trees, "--dev", trees, "--out", model}, method...)...)
		evalF(t, "", map[string]float64{"graph.labelled": 100, "traces.antecedent": 100}, trees, "--penn-syntax", "--model", model)
	}
}

func TestEvalAndConvertRefuse(t *testing.T) {
	gold := treebankFile(t, "gold.conllu", goldCoNLLU)
	for _, c := range []struct {
		stdin  string
		args   []string
		status int
		want   string
	}{
		{strings.Replace(goldCoNLLU, "She", "He", 1), []string{"eval", gold, "--parsed", "-"}, exitFailed, "the texts differ at gold sentence 1"},
		{`{"tokens": [{"form": "She", "head": 7}]}`, []string{"eval", gold, "--parsed", "-"}, exitFailed, "row 1: word 1 has head 7"},
		{"", []string{"eval", gold, "--parsed", "-"}, exitFailed, "holds no sentences"},
		{"", []string{"eval", gold, "--parsed", gold, "--raw"}, exitUsage, "--parsed runs no model"},
		{"", []string{"eval", "-", "--parsed", "-"}, exitUsage, "cannot both be standard input"},
		{"", []string{"convert", gold, "--treebank-format", "xml"}, exitUsage, "must be one of conllu"},
		{goldTrees[:120], []string{"convert", "-"}, exitFailed, "line 2: the file ends inside this tree"},
	} {
		if got := run(t, c.stdin, c.args...); got.status != c.status || !strings.Contains(got.stderr, c.want) {
			t.Errorf("%q: status %d, %s; want %d, %s", c.args, got.status, got.stderr, c.status, c.want)
		}
	}
}
