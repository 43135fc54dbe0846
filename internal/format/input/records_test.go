package input

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"golang.org/x/text/encoding/charmap"
	"pgregory.net/rapid"

	"github.com/arcmill/arcmill/pipeline"
)

func TestJSON(t *testing.T) {
	const one, two, want = `{"id": "a", "text": "One."}`, `{"id": "b", "text": "Two."}`, "a=One. | b=Two."
	runCases(t, "jsonl", []readCase{
		{name: "plain", content: one + "\n" + two, want: want},
		{name: "CRLF and blank lines", content: "\r\n" + one + "\r\n \r\n" + two + "\r\n\x1a", want: want},
		{name: "commas after the lines", content: one + ",\n" + two + ",", want: want},
		{name: "CR", content: one + "\r" + two + "\r", want: want},
		{name: "UTF-16", content: encoded(utf16LE, "\ufeff"+one+"\r\n"+two), want: want},
		{name: "joined files", content: "\ufeff" + one + "\n\ufeff" + two, want: want},
		{name: "arrays", content: "[\n" + one + "\n]\n[" + two + "]", want: want},
		{name: "an empty array", content: "[]\n", want: "empty"},
		{name: "a cut array", content: "[" + one + "," + two, want: want + " | reject from record 3", remark: "not valid JSON"},
		{name: "indented", content: "{\n \"id\": \"a\",\n \"text\": \"One.\"\n}\n" + two, want: want},
		{name: "another case", content: `{"ID": "a", "Text": "One."}` + "\n" + two, want: want},
		{name: "nested", content: `{"m": {"n": 7}, "parts": [{"body": "One."}]}`, want: "7=One.", options: Options{TextField: "parts.0.body", IDField: "m.n"}},
		{name: "signs in a key", content: `{"a.b": {"c*": "One.", "cd": "No."}}`, want: "#1=One.", options: Options{TextField: "a.b.c*"}},
		{name: "escapes", content: `{"text": "\ud83e\udd89\n\u00e9 \ud83e"}`, want: "#1=🦉\né \ufffd"},
		{name: "a long number as id", content: `{"id": 12345678901234567890123, "text": 42}`, want: "12345678901234567890123=42"},
		{name: "empty records", content: "{\"text\": null}\n{\"text\": \" \"}\n{}\n" + one, want: "empty | empty | empty | a=One."},
		{name: "a bad line", content: one + "\r\n\r\n{\"text\": \"cut\r\n" + two, want: "a=One. | reject line 3 | b=Two.", remark: "not valid JSON"},
		{name: "a bad first line", content: "[1]\n" + one, want: "reject line 1 | a=One.", remark: "not a JSON object"},
		{name: "a record without the field", content: "{\"x\": 1}\n" + one, want: "reject line 1 | a=One.", remark: `the fields found are "x"`},
		{name: "text that is a list", content: `{"text": ["a"]}`, want: "reject line 1", remark: "an object or a list"},
		{name: "no record with the field", content: strings.Repeat(`{"body": "a", "meta": {"url": 1}}`+"\n", 1500), want: "error", remark: `no field "text"; the fields found are "body", "meta.url"; name one with --text-field`},
		{name: "a list is offered as it is accepted", content: `{"turns": [{"say": "a"}], "tags": ["b"]}`, want: "error", remark: `found are "turns.0.say", "tags.0";`},
		{name: "no record with the id", content: one, want: "error", remark: "--id-field", options: Options{IDField: "key"}},
		{name: "one record without the id", content: `{"k": 1, "text": "a"}` + "\n" + one, want: "1=a | #2=One.", remark: "line 2 has no id", options: Options{IDField: "k"}},
		{name: "a repeated id", content: one + "\n" + one + "\n" + `{"id": "a#2", "text": "x"}`, want: "a=One. | a#2=One. | a#2#3=x", remark: `line 2 repeats the id "a"`},
		{name: "a huge id", content: `{"text": "a", "id": "` + strings.Repeat("x", maxID+1) + `"}`, want: "reject line 1", remark: "the id is longer"},
		{name: "endless nesting", content: `{"text": ` + strings.Repeat("[", 1<<20) + "\n" + one, want: "reject line 1 | a=One.", remark: "depth"},
	})
}

func TestTables(t *testing.T) {
	const want = "a=One, two. | b=Three."
	runCases(t, "csv", []readCase{
		{name: "plain", content: "id,text\na,\"One, two.\"\nb,Three.", want: want},
		{name: "semicolons", content: "id;text\r\na;One, two.\r\nb;Three.\r\n", want: want},
		{name: "tabs in UTF-16", content: encoded(utf16LE, "\ufeffid\ttext\r\na\tOne, two.\r\nb\tThree.\r\n"), want: want},
		{name: "all quoted, with CR", content: "\ufeff\"id\";\"text\"\r\"a\";\"One, two.\"\r\"b\";\"Three.\"\r", want: want},
		{name: "a padded header in another case", content: " Text , ID\n\"One, two.\" , a\nThree., b\n", want: want},
		{name: "a title and sep", content: "sep=;\nMy notes;\n\nid;text\na;One, two.\nb;Three.\n", want: want, remark: "header is on line 4"},
		{name: "empty rows", content: ",\nid,text\n\na,\"One, two.\"\n,\nc,\nb,Three.\n\n", want: "a=One, two. | empty | empty | b=Three."},
		{name: "empty last columns", content: "id,text,\na,\"One, two.\",,,\nb,Three.\n", want: want},
		{name: "joined files", content: "id,text\na,\"One, two.\"\n\ufeffid,text\nb,Three.\n", want: want},
		{name: "one column", content: "text\nOne, two.\n\"Three, four.\"\n", want: "#1=One, two. | #2=Three, four."},
		{name: "only a header", content: "id,text\n", want: "empty"},
		{name: "Windows-1252", content: encoded(charmap.Windows1252, "id;text\né;€"), want: "é=€", remark: "Windows-1252"},
		{name: "line breaks are kept", content: "id,text\r\na,\"x\r\n\"\"y\"\"\"\r\nb,c,d\r\n", want: "a=x\r\n\"y\" | reject line 4", remark: "more fields than the 2"},
		{name: "backslashes", content: "id,text\na,\"Say \\\"hi\\\", Tom\"\n", want: `a=Say "hi", Tom`},
		{name: "an unclosed quote", content: "id,text\na,\"One\nb,Two\nc,\"Three\"\n", want: `a="One | b=Two | c=Three`, remark: "line 2 has unmatched quotes"},
		{name: "cut inside quotes", content: "id,text\na,One.\nb,\"Two, th", want: "a=One. | reject from line 3", remark: "last row is cut off"},
		{name: "cut after a line break in quotes", content: "id,text\na,One.\nb,\"Two\nand th\n", want: "a=One. | reject from line 3", remark: "cut off"},
		{name: "cut before the last field", content: "text,id\nOne.,a\nTw", want: "a=One. | reject from line 3", remark: "cut off"},
		{name: "cut in the first edition", content: "id,text\nb,\"Tw", want: `b="Tw`, remark: "unmatched", options: Options{Edition: FirstEdition}},
		{name: "a stray quote before the last rows", content: "id,text\na,\"One\nb,Two", want: `a="One | b=Two`, remark: "unmatched"},
		{name: "a short row", content: "id,text\na\nb,Two\n", want: "reject line 2 | b=Two", remark: "only 1 of"},
		{name: "no text column", content: "key;body\n1;a\n", want: "error", remark: `the fields found are "key", "body"`},
		{name: "no id column", content: "text\na\n", want: "error", remark: "--id-field", options: Options{IDField: "key"}},
	})
	runCases(t, "tsv", []readCase{
		{name: "quotes are text", content: "id\ttext\na\t\"Go,\" I said.\nb\t\"Open\nc\tclosed\"\n", want: `a="Go," I said. | b="Open | c=closed"`},
		{name: "a quote in the last row", content: "id\ttext\na\t\"Open", want: `a="Open`},
		{name: "quoted by a spreadsheet", content: "id\ttext\na\t\"x\n\"\"y\"\"\"\n", want: "a=x\n\"y\""},
	})
}

func TestTableReadsWhatEncodingCSVWrites(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		texts := rapid.SliceOfN(rapid.StringMatching(`[ ",;\\\r\n]{0,3}é[a ",;\\\r\n]{0,8}`), 1, 6).Draw(rt, "texts")
		var table bytes.Buffer
		w := csv.NewWriter(&table)
		w.Comma = rapid.SampledFrom([]rune(",;|")).Draw(rt, "delimiter")
		rows, want := [][]string{{"text", "id"}}, []string{}
		for i, text := range texts {
			rows, want = append(rows, []string{text, fmt.Sprint(i)}), append(want, fmt.Sprint(i, "=", text))
		}
		must(0, w.WriteAll(rows))
		if got := outline(must(collect(stdin, &table, Options{From: "csv"}))); got != strings.Join(want, " | ") {
			rt.Fatalf("got %q", got)
		}
	})
}

// endless repeats one byte.
type endless byte

func (e endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(e)
	}
	return len(p), nil
}

func TestHugeRecordIsRejectedAlone(t *testing.T) {
	for from, around := range map[string][2]string{"jsonl": {"\n{\"text\": \"", "\"}\n{\"text\": \"Next.\"}"}, "csv": {"text\n", "\nNext."}} {
		stream := io.MultiReader(strings.NewReader(around[0]), io.LimitReader(endless('a'), maxRecord+windowSize), strings.NewReader(around[1]))
		items := must(collect(stdin, stream, Options{From: from}))
		if got := outline(items); got != "reject line 2 | #2=Next." || remarks(items) != tooLarge {
			t.Errorf("%s: got %.80q, because %q", from, got, remarks(items))
		}
	}
}

func TestHugeRecordOfAnArrayIsRejectedAlone(t *testing.T) {
	stream := io.MultiReader(strings.NewReader(`[{"text": "One."}, {"x": [{}], "text": "]} \" `),
		io.LimitReader(endless('a'), maxRecord+windowSize), strings.NewReader(`\\"} , {"text": "Next."}] [{"text": "Last."}]`))
	items := must(collect(stdin, stream, Options{From: "jsonl"}))
	if got := outline(items); got != "#1=One. | reject record 2 | #3=Next. | #4=Last." || remarks(items) != tooLarge {
		t.Errorf("got %.80q, because %q", got, remarks(items))
	}
}

type testRow struct {
	ID   string `parquet:"id"`
	Text string `parquet:"text"`
}

// parquetOf gives each row a row group of its own.
func parquetOf(rows ...testRow) string {
	var data bytes.Buffer
	must(0, parquet.Write(&data, rows, parquet.MaxRowsPerRowGroup(1)))
	return data.String()
}

func TestParquet(t *testing.T) {
	arrow, three := fixture("pyarrow.parquet"), parquetOf(testRow{"a", "One."}, testRow{"b", "Two."}, testRow{"c", "Three."})
	type turn struct {
		Say string `parquet:"say"`
	}
	type chat struct {
		Turns []turn `parquet:"turns,list"`
	}
	var lists bytes.Buffer
	must(0, parquet.Write(&lists, []chat{{[]turn{{"Hi."}, {"Hello."}}}, {}, {[]turn{{"Bye."}}}}))
	chats := lists.String()
	runCases(t, "parquet", []readCase{
		{name: "nulls", content: arrow, want: "7=The owl slept. | #2=Rain fell. | empty", options: Options{TextField: "Body"}},
		{name: "nested", content: gzipped(arrow), want: "1=a | 2=b | empty", options: Options{TextField: "meta.url", IDField: "score"}},
		{name: "no text column", content: arrow, want: "error", remark: `the fields found are "meta.url", "body", "tags"; name`},
		{name: "a number as text", content: arrow, want: "error", remark: `does not hold text; those that do are "meta.url"`, options: Options{TextField: "score"}},
		{name: "a list as text", content: chats, want: "#1=Hi.\n\nHello. | empty | #3=Bye.", options: Options{TextField: "turns.say"}},
		{name: "a list by its stored name", content: chats, want: "#1=Hi.\n\nHello. | empty | #3=Bye.", options: Options{TextField: "turns.list.element.say"}},
		{name: "a list is offered as it is accepted", content: chats, want: "error", remark: `the fields found are "turns.say"; name`},
		{name: "a list as id", content: arrow, want: "error", remark: `"tags" is a list; those that are not are "ID"`, options: Options{TextField: "body", IDField: "tags"}},
		{name: "invalid UTF-8", content: parquetOf(testRow{"\xff", "a\xffb"}), want: "ff=a\ufffdb", remark: "row 1"},
		{name: "no rows", content: parquetOf(), want: "empty"},
		{name: "no bytes", want: "empty"},
		{name: "cut off", content: three[:len(three)/2], want: "reject whole file", remark: "footer"},
		{name: "a damaged row group", content: strings.ReplaceAll(three, "Two.", "Twa."), want: "a=One. | reject rows 2 to 2 | c=Three.", remark: "damaged"},
	})
	if got := outline(must(collect(File{Path: "testdata/pyarrow.parquet"}, nil, Options{TextField: "meta.url"}))); got != "7=a | #2=b | empty" {
		t.Errorf("from a file: %q", got)
	}
}

func TestCoNLLU(t *testing.T) {
	const owls = "# text = Owls sleep\n1\tOwls\towl\tNOUN\tNNS\t_\t2\tnsubj\t2:nsubj\t_\n2\tsleep\tsleep\tVERB\tVBP\t_\t0\troot\t0:root\t_\n\n"
	content := owls + "1\tbroken\n\n" + owls + "# newdoc id = d\n" + owls + "# newdoc id = d\n" + strings.Repeat(owls, 2000)
	for _, end := range []string{"\n", "\r\n", "\r"} {
		items := mustRead(t, strings.ReplaceAll(content, "\n", end), Options{From: "conllu"})
		if got := outline(items); got != "stdin= | reject line 5 | stdin= | d= | d#3=" {
			t.Fatalf("with %q: %q", end, got)
		}
		second := items[2].Document
		s := second.Sentences[0]
		if !second.Continues || second.Layout != pipeline.Segmented || s.CharStart != 11 || s.CharEnd != 21 || items[3].Document.Continues {
			t.Errorf("the piece after the reject is %+v", second)
		}
		if word := s.Tokens[0]; word.UPOS != "NOUN" || word.Head != 0 || word.Deprel != "" || s.Arcs != nil {
			t.Errorf("the tags should stay and the graph should go: %+v", s)
		}
	}
}

func TestIDSetAgreesWithAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var set idSet
		seen := map[string]bool{}
		for _, id := range rapid.SliceOfN(rapid.StringMatching(`(a|b)?[012]?[0-9]?`), 40, 200).Draw(t, "ids") {
			if set.add(id) == seen[id] {
				t.Fatalf("wrong about %q", id)
			}
			seen[id] = true
		}
	})
}

func TestRisingIDsTakeNoMemory(t *testing.T) {
	for _, format := range []string{"%d", "doc-%d", "#%d"} {
		var set idSet
		for i := range 5000 {
			set.add(fmt.Sprintf(format, i))
		}
		if len(set.runs) != 1 || set.count != 0 {
			t.Errorf("%s takes %d runs and %d hashes", format, len(set.runs), set.count)
		}
	}
}
