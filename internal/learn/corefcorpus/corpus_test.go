package corefcorpus

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

func atSpaces(d *pipeline.Document) {
	d.Sentences = make([]sentence.Sentence, 1)
	for word := range strings.FieldsSeq(d.Text) {
		d.Sentences[0].Tokens = append(d.Sentences[0].Tokens, sentence.Token{Form: word})
	}
	conllu.SetText(&d.Sentences[0], make([]bool, len(d.Sentences[0].Tokens)))
}

func read(t *testing.T, name, text string) ([]Document, error) {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return Read(path, atSpaces)
}

const (
	header    = "ID\tText\tPronoun\tPronoun-offset\tA\tA-offset\tA-coref\tB\tB-offset\tB-coref\n"
	corefUD   = "# newdoc id = d\n# global.Entity = eid-etype-head-other\n"
	emptyRest = "\t_\t_\t_\t_\t_\t_\t_\t"
)

func TestEveryFormatGivesTheSameMentions(t *testing.T) {
	for name, text := range map[string]string{
		"a.jsonl":  `{"sentences": [["Zoë", "Lee", "hurt", "herself"]], "clusters": [[[0, 0, 2, null], [0, 3, 4, 3]]]}`,
		"a.marked": "# a comment\n[Zoë Lee]7 hurt [herself]7\n",
		"a.conllu": corefUD + "1\tZoë" + emptyRest + "Entity=(e1--1\n2\tLee" + emptyRest + "Entity=e1)\n3\thurt" + emptyRest + "_\n4\therself" + emptyRest + "Entity=(e1--1)\n\n",
	} {
		documents, err := read(t, name, text)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		m := documents[0].Sentences[0].Mentions
		if len(m) != 2 || fmt.Sprint(m[0].Start, m[0].End, m[1].Start, m[1].End) != "0 2 3 4" || m[0].Chain != m[1].Chain {
			t.Errorf("%s: got %+v", name, m)
		}
		if input := documents[0].Input(); input.Sentences[0].Mentions != nil {
			t.Errorf("%s: the input gives the answers away", name)
		}
	}
}

func TestAQuestionIsAnsweredByChains(t *testing.T) {
	documents, err := read(t, "a.tsv", header+"1\tZoë told Ann she won\tshe\t13\tZoë\t0\tTRUE\tAnn\t9\tFALSE\n")
	if err != nil {
		t.Fatal(err)
	}
	d := documents[0].Input()
	atSpaces(&d)
	d.Sentences[0].Mentions = []sentence.Mention{{Head: 1, Chain: 1}, {Head: 3, Chain: 2}, {Head: 4, Chain: 2}}
	if q := documents[0].Question; q.Answer(d.Sentences) != [2]bool{false, true} || q.Right != [2]bool{true, false} || !q.Feminine {
		t.Errorf("%+v is answered %v", q, q.Answer(d.Sentences))
	}
}

func TestAFaultNamesTheFileTheLineAndTheCause(t *testing.T) {
	for _, c := range [][3]string{
		{"a.jsonl", "\n{", "line 2: unexpected end"},
		{"a.jsonl", `{"text": "x"}`, "line 1: it has no sentences"},
		{"a.jsonl", `{"sentences": [[]]}`, "sentence 0 is empty"},
		{"a.jsonl", `{"sentences": [["x"]], "clusters": [[[0, 0, 2]]]}`, "mention 0 of cluster 0 is no span"},
		{"a.jsonl", `{"sentences": [["x"]], "clusters": [[[0, null, 1]]]}`, "mention 0 of cluster 0 is no span"},
		{"a.jsonl", `{"sentences": [["x"]], "clusters": []}`, "marks no mentions"},
		{"a.marked", "[x]1\n[y] z", "line 2: its brackets do not pair up"},
		{"a.marked", "[[x]1", "line 1: its brackets do not pair up"},
		{"a.tsv", "Text\tA\n", "no column Pronoun"},
		{"a.tsv", header + "1\tx\n", "line 2: it has 2 fields"},
		{"a.tsv", header + "1\tAl saw Bo\the\t99\tAl\t0\tTRUE\tBo\t7\tFALSE\n", `"he" at Pronoun-offset`},
		{"a.conllu", corefUD + "1\tx" + emptyRest + "Entity=e1\n\n", "line 3"},
	} {
		if _, err := read(t, c[0], c[1]); err == nil || !strings.Contains(err.Error(), c[2]) || !strings.Contains(err.Error(), c[0]) {
			t.Errorf("%q: got %v, want %q", c[1], err, c[2])
		}
	}
}
