package input

import (
	"bytes"
	"errors"
	"strings"
	"testing"
	"unicode/utf8"
)

// fuzzFormat holds a reader to what the pipeline relies on, whatever the bytes.
func fuzzFormat(f *testing.F, from string, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		items, err := readString(t, string(data), Options{From: from})
		if err != nil && !errors.As(err, new(mismatch)) || err == nil && len(items) == 0 {
			t.Fatalf("%d items and %v", len(items), err)
		}
		ids := map[string]bool{}
		for _, item := range items {
			d := item.Document
			if !utf8.ValidString(strings.Join([]string{d.Text, d.ID, item.Reject.Content, item.Reject.Reason}, " ")) {
				t.Errorf("invalid UTF-8 in %+v", item)
			}
			if item.Kind == Piece && (d.ID == "" || ids[d.Source+d.ID] != d.Continues || len(d.Text) > maxPassage) {
				t.Errorf("a piece of %d bytes has the id %q, continues: %v", len(d.Text), d.ID, d.Continues)
			}
			ids[d.Source+d.ID] = true
		}
	})
}

func FuzzText(f *testing.F) {
	fuzzFormat(f, "text", "Owls.\r\n", "\x93CAF\xc9\x94\nné\n\xe2\x80", encoded(utf16LE, "\ufeffOwls"), gzipped("Owls"), fixture("owl.txt.bz2"))
}

func FuzzJSON(f *testing.F) {
	fuzzFormat(f, "jsonl", "{\"id\":1,\"text\":\"a\\ud83e\"}\r\n{\"ID\":1,\"Text\":2}\nx", `[{"text":"a"},{"b":{"c":1}}]`, "{\n\"text\":null}")
}

func FuzzTable(f *testing.F) {
	fuzzFormat(f, "csv", "id,text\r\n1,\"a\n\"\"b\"\r\n1,\"c\\\"\"\n,\n", "x\n\"text\"\tid\n\"a\tb\nc\"\td\n", "text\ra;b")
}

func FuzzCoNLLU(f *testing.F) {
	fuzzFormat(f, "conllu", "# newdoc id = a\r1\tOwls\t_\t_\t_\t_\t0\troot\t_\t_\r\rbad\n")
}

func FuzzRecognised(f *testing.F) {
	fuzzFormat(f, "", wetOf("conversion", "a", "Owls."), "<doc id=\"1\">\nOwls\n</doc>\n", "id\ttext\n1\ta\n", tarOf("a", "Owls"), zipOf("a", "Owls"))
}

func FuzzMarkdown(f *testing.F) {
	fuzzFormat(f, "markdown", "# A\n\n<p hidden>b<li>&#xD800;</p>\n\n- [c](d)[^1]\n\n[^1]: `e`")
}

// FuzzCut repeats its input, since only a long text is cut.
func FuzzCut(f *testing.F) {
	for _, seed := range []string{"Owls slumber. ", "a\r\n\r\n", "🇩🇰", "e\u0301", "\u00a0."} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, unit string) {
		if unit == "" || !utf8.ValidString(unit) {
			return
		}
		text := []byte(strings.Repeat(unit, maxPiece/len(unit)+2))
		if size, _ := (cutter{minPiece, maxPiece}).find(text[:maxPiece+1], 0); size <= 0 || size > maxPiece || !utf8.Valid(text[:size]) {
			t.Errorf("cut at %d", size)
		}
	})
}

// BenchmarkRead reads each kind of input at two sizes. Linear time shows as equal rates.
func BenchmarkRead(b *testing.B) {
	prose := strings.Repeat("The owl’s nest lay deep in the forest. ", 12)
	for _, c := range []struct{ name, from, head, unit string }{
		{"text", "text", "", prose + "\n\n"},
		{"wrapped", "text", "", "The owl slept in its nest, which lay deep in the dark old forest.\n"},
		{"one-line", "text", "", "and so on "},
		{"one-word", "text", "", "QUJD"},
		{"windows-1252", "text", "", "The caf\xe9 was shut, and so was the shop beside it.\n\n"},
		{"jsonl", "jsonl", "", `{"url": "x", "text": "` + prose + "\"}\n"},
		{"html", "html", "", "<div><p>" + prose + "<a href='x'>link</a>"},
		{"markdown", "markdown", "", "## Owls\n\n" + prose + "[link](x)\n\n"},
		{"wet", "wet", "", wetOf("conversion", "x", prose)},
		{"csv", "csv", "url,text\n", `x,"` + prose + "\"\n"},
		{"csv-stray-quotes", "csv", "url,text\n", "a\",\"b\n"},
	} {
		for i, size := range []int{1 << 20, 10 << 20} {
			data := []byte(c.head + strings.Repeat(c.unit, size/len(c.unit)))
			b.Run(c.name+[]string{"/1x", "/10x"}[i], func(b *testing.B) {
				b.SetBytes(int64(len(data)))
				for b.Loop() {
					for _, err := range Read(stdin, bytes.NewReader(data), Options{From: c.from}) {
						must(0, err)
					}
				}
			})
		}
	}
}
