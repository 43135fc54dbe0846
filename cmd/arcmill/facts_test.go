package main

import (
	"encoding/csv"
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/arcmill/arcmill/cmd/arcmill/internal/query"
	"github.com/arcmill/arcmill/internal/testkit/rowtest"
	"github.com/arcmill/arcmill/sentence"
)

// releasedOutput was written by the first release, which had no entities.
const releasedOutput = "../../internal/table/output/testdata/v1"

func jsonLines(t *testing.T, rows ...sentence.Sentence) string {
	t.Helper()
	var lines strings.Builder
	for _, row := range rows {
		if err := json.NewEncoder(&lines).Encode(row); err != nil {
			t.Fatal(err)
		}
	}
	return lines.String()
}

func decodedLines[T any](t *testing.T, lines string) (values []T) {
	t.Helper()
	for line := range strings.Lines(lines) {
		var value T
		if err := json.Unmarshal([]byte(line), &value); err != nil {
			t.Fatal(err)
		}
		values = append(values, value)
	}
	return values
}

func acmeRow(subject string) sentence.Sentence {
	row := rowtest.Tree(subject + "/PROPN/3/nsubj never/ADV/3/advmod sold/VERB/0/root glue/NOUN/3/obj in/ADP/6/case 東京/PROPN/3/obl")
	row.Source, row.DocID, row.Tokens[2].Lemma = "corpus", "a.txt", "sell"
	row.Entities = []sentence.Entity{{Type: "ORG", End: 1, Head: 1, Text: subject}}
	return row
}

func TestFactsAsATableAndAsJSON(t *testing.T) {
	for format, want := range map[string]string{
		"table": `  subject   relation  object          mood         negated  conf.

a.txt, sentence 0: Acme never sold glue in 東京
  Acme      never     glue            asserted     negated  1.00
            sold      (in) 東京
`,
		"jsonl": `{"source":"corpus","doc_id":"a.txt","sent_index":0,"text":"Acme never sold glue in 東京","subject":"Acme",` +
			`"relation":"never sold","object":"glue","lemma":"sell","arguments":[{"role":"subject","text":"Acme","head":1,"entity":"ORG",` +
			`"referent":null,"value":null,"char_start":0,"char_end":4,"gloss":null},` +
			`{"role":"object","text":"glue","head":4,"entity":"","referent":null,"value":null,"char_start":16,"char_end":20,"gloss":null},` +
			`{"role":"in","text":"東京","head":6,"entity":"","referent":null,"value":null,"char_start":24,"char_end":26,"gloss":null}],` +
			`"negated":true,"mood":"asserted","confidence":1,"word":3,"speaker":null,"tense":null,"model":null}` + "\n",
	} {
		if got := mustRun(t, jsonLines(t, acmeRow("Acme")), "facts", "-", "--to", format, "--width=66"); got != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
	}
}

func TestAnswersKeepTextFromSpreadsheetsAndTerminals(t *testing.T) {
	for _, subject := range []string{`=cmd("a;=b")`, "+1", "-1", "@SUM(A1)", "＝1", "\u200b=1", "\x1b=1"} {
		rows := jsonLines(t, acmeRow(subject))
		for _, command := range [][]string{{"facts", "-"}, {"match", "{} >nsubj {}=who", "-"}} {
			records, err := csv.NewReader(strings.NewReader(mustRun(t, rows, append(command, "--to=csv")...))).ReadAll()
			if err != nil || len(records) != 2 || records[0][3] != "text" || !strings.HasPrefix(records[1][3], "'"+subject) {
				t.Fatalf("%s: got %q, %v", command, records, err)
			}
			for i, field := range records[1] {
				if strings.HasPrefix(field, subject) {
					t.Errorf("%s: %s is the bare %q", command, records[0][i], field)
				}
			}
			if table := mustRun(t, rows, command...); strings.Contains(table, "\x1b") {
				t.Errorf("%s: an escape reaches the terminal: %q", command, table)
			}
		}
	}
}

func TestFactsAreTheSameFromAndToEveryPlace(t *testing.T) {
	serveS3(t)

	out := filepath.Join(t.TempDir(), "facts")
	want := mustRun(t, mustRun(t, "", "parse", reviews, "--to=jsonl"), "facts", "-", "--to=jsonl")
	mustRun(t, "", "parse", reviews, "--out=s3://bucket/parsed")
	if got := mustRun(t, "", "facts", "s3://bucket/parsed", "--to=jsonl"); modelID.ReplaceAllString(got, `"model":null`) != want || got == want {
		t.Errorf("from Parquet:\n%sfrom JSON Lines:\n%s", got, want)
	}
	for _, folder := range []string{out, "s3://bucket/facts"} {
		mustRun(t, "", "facts", "s3://bucket/parsed", "--out", folder)
	}
	written, err := parquet.ReadFile[query.Fact](filepath.Join(out, "facts-g00000-s00000-00000000.parquet"))
	if err != nil || !reflect.DeepEqual(written, decodedLines[query.Fact](t, want)) {
		t.Errorf("got %+v, %v", written, err)
	}
}

func TestRowsWithSpansOutsideTheirSentenceAreRefused(t *testing.T) {
	type row = sentence.Sentence
	for want, damage := range map[string]func(*row){
		"tokens[0] has the characters from 0 to 999": func(r *row) { r.Tokens[0].CharEnd = 999 },
		"an arc goes from word 99":                   func(r *row) { r.Arcs[0].Head = 99 },
		"the position of traces[0] is 99":            func(r *row) { r.Traces = []sentence.Trace{{Position: 99}} },
		"the referent of traces[0] is -1":            func(r *row) { r.Traces = []sentence.Trace{{Referent: new(int32(-1))}} },
		"entities[0] has the words from 0 to 99":     func(r *row) { r.Entities = []sentence.Entity{{End: 99, Head: 1}} },
		"the head of entities[0] is 99":              func(r *row) { r.Entities = []sentence.Entity{{End: 1, Head: 99}} },
		"mentions[0] has the words from -1 to 1":     func(r *row) { r.Mentions = []sentence.Mention{{Start: -1, End: 1, Head: 1}} },
		"quotes[0] has the words from 2 to 1":        func(r *row) { r.Quotes = []sentence.Quote{{Start: 2, End: 1}} },
	} {
		damaged := acmeRow("Acme")
		damage(&damaged)
		for _, command := range [][]string{{"facts", "-"}, {"match", "{}", "-"}} {
			if got := run(t, jsonLines(t, damaged), command...); got.status != exitRejected || got.stdout != "" || !strings.Contains(got.stderr, want) {
				t.Errorf("%s: got %+v, want %q", command[0], got, want)
			}
		}
	}
}

func TestFaultsOfFactsAndMatch(t *testing.T) {
	good, out := jsonLines(t, acmeRow("Acme")), filepath.Join(t.TempDir(), "out")
	damaged := acmeRow("Acme")
	damaged.Tokens[0].Head = 99
	for _, c := range []struct {
		stdin          string
		args           []string
		status         int
		stdout, stderr string
	}{
		{"", []string{"facts", "-", "--to=csv"}, exitDone, "source,doc_id,sent_index,text,subject", "No facts in 0 sentences"},
		{good + "\n# sent_id = 1\n", []string{"facts", "-"}, exitFailed, "never sold", "line 3 of standard input is not a parsed row"},
		{`{"text":"Raw text."}`, []string{"facts", "-"}, exitFailed, "", "no tokens; write rows with arcmill parse --to jsonl"},
		{good + "{", []string{"facts", "-", "--out", out}, exitFailed, "", "line 2"},
		{jsonLines(t, damaged) + good, []string{"facts", "-"}, exitRejected, "never sold", `Skipped sentence 0 of "a.txt"`},
		{jsonLines(t, rowtest.Tree("She/PRON/2/SBJ ran/VERB/0/ROOT")), []string{"facts", "-"}, exitDone, "", "Universal Dependencies"},
		{good + jsonLines(t, rowtest.Tree("Hun/PRON/2/nsubj løb/VERB/0/root")), []string{"facts", "-"}, exitDone, "never sold", "1 of 2 sentences gave no facts"},
		{"", []string{"facts", reviews}, exitFailed, "", "give - and send it"},
		{"", []string{"facts", t.TempDir()}, exitFailed, "", "holds no output"},
		{"", []string{"facts", "parsed", "--out=parsed/facts"}, exitUsage, "", "lies inside"},
		{"", []string{"facts", "-", "--to=parquet"}, exitUsage, "", "needs --out"},
		{"", []string{"facts", "-", "--to=csv", "--out=x"}, exitUsage, "", "redirect"},
		{"", []string{"facts", "-", "--min-confidence=NaN"}, exitUsage, "", "from 0 to 1"},
		{"", []string{"match", "{} >obj", "-"}, exitUsage, "", "  {} >obj\n         ^"},
		{"", []string{"match", "{$}=root", releasedOutput, "--to=jsonl"}, exitDone, `"name":"root"`, ""},
		{"", []string{"match", "{entity:ORG}", releasedOutput}, exitDone, "", "no row has any"},
		{good, []string{"match", "{}" + strings.Repeat(" : {}", 9), "-"}, exitRejected, "", "over 1,000,000 steps"},
		{good, []string{"match", "{lemma:sell} >nsubj {entity:ORG}=who", "-", "--color=always"}, exitDone,
			"\x1b[1;31mAcme\x1b[0m never \x1b[1;31msold\x1b[0m glue in 東京\n  sold ", ""},
	} {
		got := run(t, c.stdin, c.args...)
		if got.status != c.status || !strings.Contains(got.stdout, c.stdout) || !strings.Contains(got.stderr, c.stderr) {
			t.Errorf("%q: got %+v, want %d with %q and %q", c.args, got, c.status, c.stdout, c.stderr)
		}
	}
	if left, _ := os.ReadDir(out); len(left) > 0 {
		t.Errorf("a failed run left %v", left)
	}
}

var modelID = regexp.MustCompile(`"model":"[0-9a-f]+"`)
