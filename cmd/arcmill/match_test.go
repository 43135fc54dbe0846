package main

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/arcmill/arcmill/cmd/arcmill/internal/query"
	"github.com/arcmill/arcmill/sentence"
)

func rulesFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "rules.yaml")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

const saleRules = `lists:
  sell: [sell, auction]
  firms: [Acme Glue]
rules:
  sale: "{lemma:@sell} >nsubj {name:@firms}=seller"
  place: "{}=where >case {}"
`

func linkedRow() sentence.Sentence {
	row := acmeRow("It")
	row.Entities = []sentence.Entity{{Type: "LOC", Start: 5, End: 6, Head: 6}}
	row.Mentions = []sentence.Mention{{End: 1, Head: 1, Referent: new("Acme Glue")}}
	row.Quotes = []sentence.Quote{{End: 6, Speaker: new("Ann")}}
	return row
}

func TestRulesInEveryFormat(t *testing.T) {
	rows, command := jsonLines(t, linkedRow()), []string{"match", "--rules", rulesFile(t, saleRules), "-", "--width=60"}
	for format, wanted := range map[string][]string{
		"table": {`  rule      word      nodes                       mood

a.txt, sentence 0: It never sold glue in 東京
  sale      sold      seller: It [Acme Glue]      reported
                                                  negated
                                                  by Ann
  place     東京      where: in 東京              reported
`},
		"csv": {
			"source,doc_id,sent_index,text,word,seller_word,seller_form,seller_lemma,seller_phrase,where_word,where_form,where_lemma,where_phrase," +
				"rule,mood,negated,speaker,seller_referent,seller_entity,seller_value,seller_char_start,seller_char_end,seller_name_phrase,where_referent,",
			`,3,1,"It","","It",,,,,"sale","reported",true,"Ann","Acme Glue","",,0,2,"It",,,,,,`,
			`,6,,,,,6,"東京","","in 東京","place","reported",true,"Ann",,,,,,,,"LOC",,19,24,"東京"`,
		},
		"jsonl": {`"word":3,"nodes":[{"name":"seller","word":1,"form":"It","lemma":"","phrase":"It","referent":"Acme Glue","entity":"","value":null,` +
			`"char_start":0,"char_end":2,"name_phrase":"It"}],"rule":"sale","mood":"reported","negated":true,"speaker":"Ann"`},
	} {
		got := mustRun(t, rows, append(command, "--to", format)...)
		for _, want := range wanted {
			if !strings.Contains(got, want) {
				t.Errorf("got\n%swant\n%s", got, want)
			}
		}
	}

	out := filepath.Join(t.TempDir(), "hits")
	mustRun(t, rows, append(command, "--out", out)...)
	parts, _ := filepath.Glob(filepath.Join(out, "*.parquet"))
	if len(parts) != 1 {
		t.Fatalf("got the parts %q", parts)
	}
	written, err := parquet.ReadFile[query.Match](parts[0])
	if want := decodedLines[query.Match](t, mustRun(t, rows, append(command, "--to=jsonl")...)); err != nil || !reflect.DeepEqual(written, want) {
		t.Errorf("got %+v, %v", written, err)
	}
}

func TestNewColumnsOfCSVLeaveTheOldOnesTheirNames(t *testing.T) {
	got := mustRun(t, "", "match", "{}=a > {}=a_name", "-", "--to=csv")
	if !strings.Contains(got, ",a_name_lemma,a_name_phrase,rule,") || !strings.Contains(got, ",a_char_end,a_name_phrase_,") {
		t.Errorf("got %s", got)
	}
}

func TestFaultsAndHintsOfMatch(t *testing.T) {
	loose := rulesFile(t, "rules:\n  loose: '{}"+strings.Repeat(" : {}", 9)+"'\n  tight: '{$}'")
	for _, c := range []struct {
		args           []string
		status         int
		stdout, stderr string
	}{
		{[]string{"{} >dobj {}", "-"}, exitDone, "", `No row has the label "dobj"; try obj.`},
		{[]string{"--rules", rulesFile(t, "rules:\n  a: '{} >obj {lema:x}'"), "-"}, exitUsage, "", "rules.yaml: line 2, column 16: "},
		{[]string{"--rules", "none.yaml", "-"}, exitUsage, "", "cannot read the rules"},
		{[]string{"--rules", loose, "-"}, exitRejected, "tight", `"loose"`},
		{[]string{"--rules", loose, "{}", "-"}, exitUsage, "", "either a PATTERN or --rules"},
		{[]string{"-"}, exitUsage, "", "give a PATTERN or --rules"},
	} {
		got := run(t, jsonLines(t, linkedRow()), append([]string{"match"}, c.args...)...)
		if got.status != c.status || !strings.Contains(got.stdout, c.stdout) || !strings.Contains(got.stderr, c.stderr) {
			t.Errorf("%q: got %+v, want %d with %q and %q", c.args, got, c.status, c.stdout, c.stderr)
		}
	}
}
