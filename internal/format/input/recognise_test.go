package input

import (
	"fmt"
	"strings"
	"testing"
)

func TestRecordsAreRecognisedByTheirContent(t *testing.T) {
	const one, two, want = `{"id": "a", "text": "One."}`, `{"id": "b", "text": "Two."}`, "a=One. | b=Two."
	long := strings.Repeat("word ", 400)
	runCases(t, "", []readCase{
		{name: "JSON Lines", content: "\ufeff\n" + one + "\r\n" + two, want: want},
		{name: "compressed, with another field", content: zstded(`{"id":"a","body":"One."}`), want: "a=One.", options: Options{TextField: "body"}},
		{name: "without the field", content: `{"body":"One."}`, want: "error", remark: `"body"; name one with --text-field, or give --from text`},
		{name: "a long first record", content: `{"text": "` + long + `"}`, want: "#1=" + long},
		{name: "an array", content: "[\n " + one + ",\n" + two + "]", want: want},
		{name: "indented", content: "{\n \"id\": \"a\",\n \"text\": \"One.\"\n}\n" + two, want: want},
		{name: "a bad line", content: one + "\noops\n" + two, want: "a=One. | reject line 2 | b=Two.", remark: "not valid JSON"},
		{name: "under a comment", content: "// export\n" + one + "\n" + two, want: "reject line 1 | " + want, remark: "not valid JSON"},
		{name: "indented, with a stray comma", content: "[\n{\n\"text\": \"One.\",\n}\n]", want: "reject from record 1", remark: "not valid JSON"},
		{name: "split by bytes", content: "ne.\"}\n" + strings.Repeat("{\"text\":null}\n", 9), want: "reject line 1" + strings.Repeat(" | empty", 9), remark: "not valid"},
		{name: "Excel's text", content: encoded(utf16LE, "\ufeffID\tText\r\na\tOne.\r\nb\t\"Two.\"\r\n"), want: want},
		{name: "tabs under a title", content: "Reviews\t\n\nid\tbody\na\tOne.\nb\tTwo.\n", want: want, remark: "header is on line 3", options: Options{TextField: "body"}},
		{name: "commas", content: "id,text\na,One.\nb,\"Two.\"\n", want: want},
		{name: "one named column", content: "body\nOne, two.\n", want: "#1=One, two.", options: Options{TextField: "body"}},
		{name: "CoNLL-U", content: "# text = Owls\n1\tOwls\t_\t_\t_\t_\t0\troot\t_\t_\n\n", want: "stdin="},
		{name: "Parquet", content: parquetOf(testRow{"a", "One."}, testRow{"b", "Two."}), want: want},
		{name: "Arrow", content: "ARROW1\x00\x00" + long, want: "reject whole file", remark: "an Arrow file"},
		{name: "an Arrow stream", content: "\xff\xff\xff\xff\xa8\x00\x00\x00" + long, want: "reject whole file", remark: "an Arrow stream"},
		{name: "the first edition", content: one, want: "stdin=" + one, remark: "records (jsonl) are read as prose", options: Options{Edition: FirstEdition}},
		{name: "tags in a record", content: `{"text": "<p>One.</p>"}`, want: "#1=<p>One.</p>", remark: "line 1 has HTML or XML tags"},
	})
}

func TestProseIsNotTakenForRecordsOrMarkup(t *testing.T) {
	for _, text := range []string{
		`{"text": "Hi"} is what the server sends.`,
		"{\"status\": \"Hi\"}\n\nThat is what the server sends.\nWe then answer.\n",
		"Send these:\n{\"a\": 1}\nand\n{\"a\": 2}\nThen wait.",
		"{Laughter} That was good.\n[1] A footnote.",
		"[{ sic }] he wrote.",
		"Text, images, and sound\nWe saw, heard, and left.\n",
		"Text\nA heading stands above this sentence.\n",
		"\tThe text is indented.\n\tSo is this.\n\tAnd this.\n",
		"Text\tPage\nOwls\t1\n\nOwls sleep.\nThey hunt.\nThey hoot.\n",
		"Here is the table.\nid\ttext\n1\tOne\n",
		"WARC/1.0 is a format.\n",
		"<doc id=\"1\"> is a tag.\n",
		"From: the desk of a friend\n\nWe close it with </p>, as 3 < 4.\n",
		"# 1 fan of *that* band\n- for ever\n",
	} {
		if items := mustRead(t, text, Options{}); outline(items) != "stdin="+text || remarks(items) != "" {
			t.Errorf("%q gave %q and %q", text, outline(items), remarks(items))
		}
	}
}

func TestMarkupGetsAWarningUnlessTextIsAskedFor(t *testing.T) {
	for text, remark := range map[string]string{
		"<!DOCTYPE html>\n<title>Owls":                         "give --from html",
		"Owls <b>sleep</b>, <i>hunt</i> and <u>hoot</u>.":      "give --from html",
		"<?xml version=\"1.0\"?>\n<a/>":                        "XML",
		"# Owls\n\nSee [this](http://example.org).":            "give --from markdown",
		"1\r\n00:00:01,000 --> 00:00:02,500\r\nHello.\r\n":     "subtitles",
		"```json\n{\n\"text\": \"One.\"\n}\n```":               "give --from jsonl",
		"\x1b[32mOwls\x1b[0m":                                  "colour codes",
		"key,date\n1,May\n":                                    "--text-field",
		"WEBVTT\n\nHello.":                                     "subtitles",
		"From a@example.org\nFrom: A\nSubject: Owls\n\nHello.": "mail",
		"\\documentclass{article}":                             "LaTeX",
		"key\tbody\n1\tOwls sleep.\n":                          "--text-field",
		"{'text': 'Owls sleep.'}\n":                            "write them as JSON",
	} {
		if items := mustRead(t, text, Options{}); outline(items) != "stdin="+text || !strings.Contains(remarks(items), remark) {
			t.Errorf("%q gave %q and %q", text, outline(items), remarks(items))
		}
		if items := mustRead(t, text, Options{From: "text"}); outline(items) != "stdin="+text || remarks(items) != "" {
			t.Errorf("%q as text gave %q and %q", text, outline(items), remarks(items))
		}
	}
}

func TestAMessageWithoutFieldsReportsTheFlag(t *testing.T) {
	if said := remarks(Message("topic", "0:1", []byte("Owls sleep."), Options{TextField: "body"})); !strings.Contains(said, "--text-field body") {
		t.Errorf("got %q", said)
	}
}

func wetOf(kind, address, body string) string {
	return fmt.Sprintf("WARC/1.0\r\nWARC-Type: %s\r\nWARC-Target-URI: %s\r\nWARC-Record-ID: <urn:%[2]s>\r\nContent-Length: %d\r\n\r\n%s\r\n\r\n",
		kind, address, len(body), body)
}

func TestWET(t *testing.T) {
	info, a, b := wetOf("warcinfo", "", "isPartOf: crawl\r\n"), wetOf("conversion", "a", "Café\nOne."), wetOf("conversion", "b", "Two.")
	const want = "a=Café\nOne. | b=Two."
	runCases(t, "", []readCase{
		{name: "a gzip member a record", content: gzipped(info) + gzipped(a) + gzipped(b), want: want},
		{name: "another id", content: info + b, want: "urn:b=Two.", options: Options{IDField: "WARC-Record-ID"}},
		{name: "no such id", content: b, want: "error", remark: `"warc-record-id"`, options: Options{IDField: "key"}},
		{name: "a page about WARC", content: wetOf("conversion", "c", "\n"+b) + b, want: "c=\n" + b + " | b=Two."},
		{name: "converted line ends", content: strings.ReplaceAll(a, "é\n", "é\r\n") + b, want: want, remark: "not as long as it says"},
		{name: "cut in a body", content: a + b[:len(b)-6], want: "a=Café\nOne. | reject from line 10", remark: "cut off"},
		{name: "cut in the headers", content: a + b[:20], want: "a=Café\nOne. | reject from line 10", remark: "cut off"},
		{name: "raw pages", content: info + wetOf("response", "a", "HTTP/1.1 200 OK"), want: "reject from line 10", remark: "the WET file"},
	})
}

func TestWikiExtractor(t *testing.T) {
	const owl = "<doc id=\"12\" url=\"http://w/?curid=12\" title=\"The \"Owl\" &amp; Co\">\nOwl\n\nA &lt; B &amp; C.\n</doc>\n"
	const text, rain = "Owl\n\nA < B & C.\n", "<doc id=\"13\" title=\"Rain\">\r\nRain\r\n</doc>"
	runCases(t, "", []readCase{
		{name: "articles", content: owl + rain, want: "12=" + text + " | 13=Rain\n"},
		{name: "by title", content: owl, want: `The "Owl" & Co=` + text, options: Options{IDField: "title"}},
		{name: "a lost end tag", content: strings.TrimSuffix(owl, "</doc>\n") + rain, want: "12=" + text + " | 13=Rain\n"},
		{name: "text between", content: owl + "Stray.\n" + rain, want: "12=" + text + " | reject line 6 | 13=Rain\n", remark: "outside"},
		{name: "cut off", content: owl + rain[:len(rain)-10], want: "12=" + text + " | reject from line 6", remark: "cut off"},
	})
}
