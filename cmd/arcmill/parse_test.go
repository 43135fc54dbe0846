package main

import (
	"encoding/json"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/sources"
)

func TestParseRefusesFlagsThatDoNotGoTogether(t *testing.T) {
	const topic = "kafka://127.0.0.1:1/news"
	for line, want := range map[string]string{
		"":                            "no input",
		"- --to xml":                  "--to takes parquet, conllu or jsonl",
		"- --to parquet":              "give it with --out",
		"- --to jsonl --out x":        "redirect standard output",
		"- --from doc":                "--from takes",
		"- --shard 4/4":               "I from 0 to N-1",
		"- --workers -1":              "cannot be negative",
		"- --part-size big":           "such as 500KB",
		"- --part-age 0s":             "must be above 0",
		"- --log-format xml":          "text or json",
		"- --drain":                   "are for a topic",
		topic + " x":                  "only input",
		topic + " --shard 0/2":        "with --group",
		topic + " --sasl plain":       "SASL needs --sasl-user",
		topic + " --tls-ca absent":    "--tls-ca",
		"kafka://127.0.0.1:1 --drain": "kafka://host:port/topic",
	} {
		if got := run(t, "", strings.Fields("parse "+line)...); got.status != exitUsage || !strings.Contains(got.stderr, want) {
			t.Errorf("parse %s: got %+v, want status 2 and %q", line, got, want)
		}
	}
}

func decodeRows(t *testing.T, lines string) (rows []sentence.Sentence) {
	t.Helper()
	for line := range strings.Lines(lines) {
		var row sentence.Sentence
		if err := json.Unmarshal([]byte(line), &row); err != nil {
			t.Fatal(err)
		}
		rows = append(rows, row)
	}
	return rows
}

func TestParseGivesTheSameRowsWhateverTheWorkersBatchOrFormat(t *testing.T) {
	if testing.Short() {
		t.Skip("parses a corpus several times")
	}
	t.Chdir(t.TempDir())
	var text strings.Builder
	for i := 0; text.Len() < 50<<10; i++ {
		fmt.Fprintf(&text, "The %d visitors we met didn't want to leave. Nobody knew what they hoped to find%s.\n\n", i, strings.Repeat(" there", i%5))
	}
	if err := os.WriteFile("in.txt", []byte(text.String()), 0o666); err != nil {
		t.Fatal(err)
	}
	want := decodeRows(t, mustRun(t, "", "parse", "in.txt", "--to", "jsonl", "--workers", "1"))
	mustRun(t, "", "parse", "in.txt", "--out", "parsed", "--workers", "8")
	mustRun(t, "", "parse", "parsed", "--out", "reparsed")
	for _, folder := range []string{"parsed", "reparsed"} {
		var got []sentence.Sentence
		for row, err := range sources.Rows(t.Context(), folder) {
			if got = append(got, row); err != nil {
				t.Fatal(err)
			}
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s has %d rows that are not the %d of one worker", folder, len(got), len(want))
		}
	}
	last := want[len(want)-1]
	alone := decodeRows(t, mustRun(t, last.Text, "parse", "-", "--to", "jsonl"))[0]
	if last.Index != int64(len(want)-1) || !reflect.DeepEqual([]any{alone.Tokens, alone.Arcs, alone.Traces}, []any{last.Tokens, last.Arcs, last.Traces}) {
		t.Errorf("alone: %+v\nin a batch: %+v", alone, last)
	}
}

func TestParseReportsRejectsAndInfoChecksTheOutput(t *testing.T) {
	t.Chdir(t.TempDir())
	got := run(t, "{\"text\": \"It works.\"}\n{oops\n", "parse", "-", "--from", "jsonl", "--out", "parsed", "--log-format", "json")
	if got.status != exitRejected || got.stdout != "" || !strings.Contains(got.stderr, "_rejects") {
		t.Errorf("got %+v", got)
	}
	for line := range strings.Lines(got.stderr) {
		if !json.Valid([]byte(line)) {
			t.Errorf("not JSON: %s", line)
		}
	}
	if got := run(t, "", "parse", "-", "--from", "jsonl", "--out", "parsed", "--beam", "2"); got.status != exitFailed || !strings.Contains(got.stderr, "--beam 2") {
		t.Errorf("with another beam: %+v", got)
	}

	var model struct{ ID string }
	if err := json.Unmarshal([]byte(mustRun(t, "", "info", "--json")), &model); err != nil {
		t.Fatal(err)
	}
	partition := strings.TrimSpace(mustRun(t, "", "info", "parsed", "--newest"))
	report := strings.Join(strings.Fields(mustRun(t, "", "info", "parsed")), " ")
	if !strings.HasSuffix(partition, "model="+model.ID) || !strings.Contains(report, "sentences 1 foreign 0 words 3 rejects 1 check no gaps") {
		t.Errorf("got %s and %s", partition, report)
	}
	if err := os.Truncate(partition+"/part-g00000-s00000-00000000.parquet", 100); err != nil {
		t.Fatal(err)
	}
	if got := run(t, "", "info", "parsed"); got.status != exitFailed || !strings.Contains(got.stdout, "damaged") {
		t.Errorf("with a damaged part: %+v", got)
	}
}

func TestTheReferenceHasEveryFlagOfParse(t *testing.T) {
	page, err := os.ReadFile("../../docs/parse.md")
	if err != nil {
		t.Fatal(err)
	}
	parseCommand().Flags().VisitAll(func(flag *pflag.Flag) {
		if name := "`--" + flag.Name; !flag.Hidden && !strings.Contains(string(page), name+" ") && !strings.Contains(string(page), name+"`") {
			t.Errorf("docs/parse.md lacks --%s", flag.Name)
		}
	})
}
