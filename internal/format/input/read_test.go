package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
)

var stdin = File{Path: "-", Source: "-", Size: -1, Named: true}

func collect(file File, stream io.Reader, options Options) ([]Item, error) {
	var items []Item
	for item, err := range Read(file, stream, options) {
		if err != nil {
			return items, err
		}
		item.BytesRead = 0
		items = append(items, item)
	}
	return items, nil
}

// readString reads content as a stream, and checks that the items do not depend on how its bytes arrive.
func readString(t testing.TB, content string, options Options) ([]Item, error) {
	t.Helper()
	items, err := collect(stdin, strings.NewReader(content), options)
	if len(content) < 1<<18 {
		again, _ := collect(stdin, iotest.OneByteReader(strings.NewReader(content)), options)
		if !slices.EqualFunc(items, again, func(a, b Item) bool {
			return a.Kind == b.Kind && a.Reject == b.Reject && reflect.DeepEqual(a.Document, b.Document)
		}) {
			t.Errorf("read at once: %.300q\nread by the byte: %.300q", outline(items), outline(again))
		}
	}
	return items, err
}

func mustRead(t testing.TB, content string, options Options) []Item {
	t.Helper()
	items, err := readString(t, content, options)
	if err != nil {
		t.Fatal(err)
	}
	return items
}

// outline writes items as "id=text", "empty" or "reject place", joined by " | ".
func outline(items []Item) string {
	parts := make([]string, len(items))
	for i, item := range items {
		switch item.Kind {
		case Piece:
			parts[i] = item.Document.ID + "=" + item.Document.Text
		case Rejected:
			parts[i] = "reject " + item.Reject.Place
		case Empty:
			parts[i] = "empty"
		}
	}
	return strings.Join(parts, " | ")
}

// remarks joins the reasons and the warnings.
func remarks(items []Item) string {
	var all []string
	for _, item := range items {
		if all = slices.Concat(all, item.Warnings, item.Doubts); item.Kind == Rejected {
			all = append(all, item.Reject.Reason)
		}
	}
	return strings.Join(all, "\n")
}

// readCase is content, the outline of its items, and a part of its remarks or "" for none.
type readCase struct {
	name, content, want, remark string
	options                     Options
}

func runCases(t *testing.T, from string, cases []readCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			c.options.From = from
			items, err := readString(t, c.content, c.options)
			got, said := outline(items), remarks(items)
			if err != nil {
				got, said = got+"error", err.Error()
			}
			if got != c.want {
				t.Errorf("got  %.300q\nwant %.300q", got, c.want)
			}
			if !strings.Contains(said, c.remark) || c.remark == "" && said != "" {
				t.Errorf("the remarks are %.300q, want %q", said, c.remark)
			}
		})
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func encoded(charset encoding.Encoding, text string) string {
	return must(charset.NewEncoder().String(text))
}

func gzipped(text string) string {
	var data bytes.Buffer
	w := gzip.NewWriter(&data)
	must(io.WriteString(w, text))
	must(0, w.Close())
	return data.String()
}

func zstded(text string) string {
	return string(must(zstd.NewWriter(nil)).EncodeAll([]byte(text), nil))
}

func xzOf(text string) string {
	var data bytes.Buffer
	w := must(xz.WriterConfig{DictCap: 4096}.NewWriter(&data))
	must(io.WriteString(w, text))
	must(0, w.Close())
	return data.String()
}

func fixture(name string) string { return string(must(os.ReadFile(filepath.Join("testdata", name)))) }

func TestEncodings(t *testing.T) {
	const text, want = "Zoë’s café costs €3.\r\n", "stdin=Zoë’s café costs €3.\r\n"
	runCases(t, "text", []readCase{
		{name: "UTF-8", content: text, want: want},
		{name: "UTF-8 with a mark", content: "\ufeff" + text, want: want},
		{name: "UTF-16LE", content: encoded(utf16LE, "\ufeff"+text), want: want},
		{name: "UTF-16BE", content: encoded(utf16BE, "\ufeff"+text), want: want},
		{name: "UTF-16LE without a mark", content: encoded(utf16LE, text), want: want},
		{name: "UTF-16BE without a mark", content: encoded(utf16BE, text), want: want},
		{name: "Cyrillic UTF-16 without a mark", content: encoded(utf16LE, "Сова спит."), want: "stdin=Сова спит."},
		{name: "UTF-32", content: encoded(utf32LE, "\ufeff"+text), want: want},
		{name: "a mark overrules the option", content: encoded(utf16BE, "\ufeff"+text), want: want, options: Options{Encoding: "utf-16"}},
		{name: "UTF-16 cut off", content: encoded(utf16LE, "\ufeffowl") + "s", want: "stdin=owl\ufffd", remark: "U+FFFD"},
		{name: "Windows-1252 detected", content: encoded(charmap.Windows1252, text), want: want, remark: "byte 2 is not UTF-8"},
		{name: "Windows-1252 given", content: encoded(charmap.Windows1252, text), want: want, options: Options{Encoding: "cp1252"}},
		{name: "Windows-1252 that is UTF-8 by chance", content: "\x93AT THE\nCAF\xc9\x94\n", want: "stdin=“AT THE\nCAFÉ”\n", remark: "Windows-1252"},
		{name: "Latin-5 given", content: "k\xfd\xfe", want: "stdin=kış", options: Options{Encoding: "ISO-8859-9"}},
		{name: "Shift JIS given", content: encoded(japanese.ShiftJIS, "雨です。"), want: "stdin=雨です。", options: Options{Encoding: "shift_jis"}},
		{name: "files of two encodings joined", content: "café\ncaf\xe9\nthé\n", want: "stdin=café\ncafé\nthé\n", remark: "byte 9"},
		{name: "a stray byte in UTF-8", content: "né \xff là", want: "stdin=né \ufffd là", remark: "first at byte 4"},
		{name: "Windows-1252 pasted into UTF-8", content: "né Zo\xeb là", want: "stdin=né Zoë là", remark: "byte 6 is not UTF-8"},
		{name: "another code page", content: encoded(charmap.Windows1251, "Сова"), want: "stdin=Ñîâà", remark: "likely garbled"},
		{name: "a cut character in UTF-8", content: "né\nsaid \xe2\x80", want: "stdin=né\nsaid \ufffd", remark: "U+FFFD"},
		{name: "UTF-8 given stops the guessing", content: "caf\xe9", want: "stdin=caf\ufffd", remark: "U+FFFD", options: Options{Encoding: "utf8"}},
		{name: "an unknown encoding", want: "error", remark: `unknown encoding "ebcdic-9"`, options: Options{Encoding: "ebcdic-9"}},
		{name: "controls in text", content: "a\x00b\tc\x1b d\u2028", want: "stdin=a\x00b\tc\x1b d\u2028"},
	})
}

func TestFilesWithoutText(t *testing.T) {
	var noise []byte
	for i := range 4000 {
		noise = append(noise, byte(i*i>>3+i))
	}
	for _, from := range []string{"text", "lines", "tokens", "conllu", "jsonl", "csv", "tsv"} {
		runCases(t, from, []readCase{
			{name: from + " empty", want: "empty"},
			{name: from + " only a mark", content: "\ufeff", want: "empty"},
			{name: from + " white space", content: " \r\n\t\u00a0\n", want: "empty"},
			{name: from + " empty gzip", content: gzipped(""), want: "empty"},
			{name: from + " PDF", content: "%PDF-1.7\n1 0 obj\n", want: "reject whole file", remark: "a PDF file"},
			{name: from + " image", content: "\x89PNG\r\n\x1a\n\x00\x00", want: "reject whole file", remark: "a PNG image"},
			{name: from + " tar in the first edition", content: tarOf("a.txt", "Owls."), want: "reject whole file", remark: "tar archive", options: Options{Edition: FirstEdition}},
			{name: from + " noise", content: string(noise), want: "reject whole file", remark: "binary data"},
		})
	}
}

func TestCompression(t *testing.T) {
	const text, want = "The owl slept.\n", "stdin=The owl slept.\n"
	packed := gzipped(text)
	runCases(t, "text", []readCase{
		{name: "gzip", content: packed, want: want},
		{name: "gzip members", content: gzipped("The owl ") + gzipped("slept.\n"), want: want},
		{name: "gzip of UTF-16", content: gzipped(encoded(utf16LE, "\ufeff"+text)), want: want},
		{name: "zstd", content: zstded(text), want: want},
		{name: "xz", content: xzOf(text), want: want},
		{name: "xz streams with padding", content: xzOf("The owl ") + "\x00\x00\x00\x00" + xzOf("slept.\n"), want: want},
		{name: "xz in the first edition", content: xzOf(text), want: "reject whole file", remark: "another --out", options: Options{Edition: FirstEdition}},
		{name: "zstd frames", content: zstded("The owl ") + "\x50\x2a\x4d\x18\x01\x00\x00\x00x" + zstded("slept.\n"), want: want},
		{name: "bzip2", content: fixture("owl.txt.bz2"), want: want},
		{name: "text that starts like bzip2", content: "BZh is a word.", want: "stdin=BZh is a word."},
		{name: "gzip without its end", content: packed[:len(packed)-8], want: want + " | reject from character 15", remark: "gzip data is cut off"},
		{name: "gzip cut in its header", content: packed[:5], want: "reject whole file", remark: "gzip data is cut off"},
		{name: "gzip with a wrong sum", content: packed[:len(packed)-8] + "12345678", want: want + " | reject from character 15", remark: "damaged"},
		{name: "zstd cut off", content: zstded(text)[:12], want: "reject whole file", remark: "zstd data is cut off"},
		{name: "bzip2 cut off", content: fixture("owl.txt.bz2")[:30], want: "reject whole file", remark: "bzip2 data is cut off"},
	})
}

func TestXZThatIsCutAnywhereIsRejected(t *testing.T) {
	packed := xzOf("The owl slept.\n")
	for size := len(xzMark); size < len(packed); size++ {
		if items := mustRead(t, packed[:size], Options{}); items[len(items)-1].Kind != Rejected {
			t.Errorf("%d of %d bytes gave %q", size, len(packed), outline(items))
		}
	}
}

func TestCutOffTextLeavesItsLastSentenceToTheReject(t *testing.T) {
	for _, c := range []struct{ from, whole, half string }{
		{"lines", "no stop\n", "The ow"},
		{"", "Owls sleep.\n", "Dr. Lee's owl is\nfast asl"},
		{"", "Owls sleep. ", "Dr. Lee"},
	} {
		packed := gzipped(c.whole + c.half)
		items := mustRead(t, packed[:len(packed)-8], Options{From: c.from})
		if len(items) != 2 || items[0].Document.Text != c.whole || items[0].Document.CutAfter || items[1].Reject.Content != c.half {
			t.Errorf("%q: %+v", c.whole+c.half, items)
		}
	}
}

func TestAWindowThatDoesNotFitInMemory(t *testing.T) {
	defer func() { canTake = systemCanGive }()
	canTake = func(size int64) bool { return size <= withHeadroom(freeWindow) }
	long := func(text string) string {
		var data bytes.Buffer
		w := must(zstd.NewWriter(&data, zstd.WithWindowSize(32<<20), zstd.WithEncoderConcurrency(1), zstd.WithEncoderLevel(zstd.SpeedFastest)))
		must(io.WriteString(w, text))
		must(0, errors.Join(w.Flush(), w.Close()))
		const windowAt, twoGiB = 5, 21 << 3
		data.Bytes()[windowAt] = twoGiB
		return data.String()
	}
	const line = "A heron waits by the quiet weir, 1234567890 times over.\n"
	if got := outline(mustRead(t, long(line)+long(line), Options{})); got != "stdin="+line+line {
		t.Errorf("frames that only ask for much gave %q", got)
	}
	_, err := collect(stdin, strings.NewReader(long(line+strings.Repeat("\n", 10<<20)+line)), Options{})
	if err == nil || !strings.Contains(err.Error(), "window of 2048 MiB") {
		t.Errorf("a frame that refers far back gave %v", err)
	}
	var wide bytes.Buffer
	w := must(xz.WriterConfig{DictCap: 2 * freeWindow}.NewWriter(&wide))
	must(0, w.Close())
	if _, err := collect(stdin, &wide, Options{}); err == nil || !strings.Contains(err.Error(), "window of 16 MiB") {
		t.Errorf("xz gave %v", err)
	}
	if windows.promised != 0 || !systemCanGive(1<<20) {
		t.Errorf("%d bytes are still promised, or the system denies a mebibyte", windows.promised)
	}
}

func numberedLines(format string, n int) string {
	var lines strings.Builder
	for i := range n {
		fmt.Fprintf(&lines, format, i)
	}
	return lines.String()
}

func TestCutOffGzipKeepsTheWholeRecords(t *testing.T) {
	for from, content := range map[string]string{
		"jsonl":  numberedLines(`{"text": "Owl %d slept."}`+"\n", 9000),
		"csv":    "text\n" + numberedLines("Owl %d slept.\n", 9000),
		"conllu": numberedLines("# newdoc id = %d\n1\tOwl\t_\t_\t_\t_\t_\t_\t_\t_\n2\tslept\t_\t_\t_\t_\t_\t_\t_\t_\n\n", 3000),
	} {
		packed := gzipped(content)
		whole, items := mustRead(t, packed, Options{From: from}), mustRead(t, packed[:len(packed)/2], Options{From: from})
		last := len(items) - 1
		if last < len(whole)/4 || !reflect.DeepEqual(items[:last], whole[:last]) {
			t.Errorf("%s: the %d records before the cut are too few, or differ from the whole file's", from, last)
		}
		if reject := items[last].Reject; !strings.Contains(reject.Place, "line ") || !strings.Contains(reject.Reason, "cut off") {
			t.Errorf("%s: the last item is %+v", from, reject)
		}
	}
}

func TestFailingDeviceIsAnErrorAndNoReject(t *testing.T) {
	failure := errors.New("input/output error")
	for _, from := range Formats() {
		stream := io.MultiReader(strings.NewReader("The owl"), iotest.ErrReader(failure))
		if items, err := collect(stdin, stream, Options{From: from}); len(items) > 0 || !errors.Is(err, failure) {
			t.Errorf("%s: got %q and %v", from, outline(items), err)
		}
	}
}

func TestConsumerMayStopAtAnyItem(t *testing.T) {
	for _, c := range [][2]string{
		{"text", strings.Repeat("Owls sleep.\n\n", 25000)},
		{"jsonl", "bad\n{\"text\": \"a\"}\n{\"text\": \"b\"}\n"},
		{"jsonl", "bad\nworse\nworst\n"},
		{"jsonl", `[{"text": "a"}, {"text": "b"}, oops]`},
		{"csv", "id,text\n1,a\n2,b,c\n,\n"},
		{"conllu", "1\ta\t_\t_\t_\t_\t_\t_\t_\t_\n\nbad\n\n1\tb\t_\t_\t_\t_\t_\t_\t_\t_\n"},
		{"parquet", parquetOf(testRow{"1", "a"}, testRow{"2", "b"}, testRow{"3", "c"})},
	} {
		for stop := 1; stop <= 3; stop++ {
			seen := 0
			for _, err := range Read(stdin, strings.NewReader(c[1]), Options{From: c[0]}) { // yielding after a break panics
				if err != nil {
					t.Fatal(err)
				}
				if seen++; seen == stop {
					break
				}
			}
			if seen != stop {
				t.Errorf("%s: %d items, want %d", c[0], seen, stop)
			}
		}
	}
}

func TestFormatFollowsTheExtension(t *testing.T) {
	for path, want := range map[string]string{
		"a.txt": "text", "README": "text", "-": "text", "a.CSV": "csv", "a.tsv.bz2": "tsv", "a.csv/b": "text",
		"a.jsonl.gz": "jsonl", "a.json.zst": "jsonl", "a.conllu": "conllu", "a.gz.parquet": "parquet", "a.parquet.gzip": "parquet",
	} {
		if got := FormatOf(File{Path: path}, Options{}); got != want {
			t.Errorf("%s is read as %s, want %s", path, got, want)
		}
	}
	if got := FormatOf(File{Path: "a.csv"}, Options{From: "lines"}); got != "lines" {
		t.Errorf("the option gave %s", got)
	}
	if err := (Options{From: "xml"}).Validate(); err == nil || !strings.Contains(err.Error(), "jsonl") {
		t.Errorf("an unknown format gave %v", err)
	}
}

func TestOnlyANamedFileStopsTheRun(t *testing.T) {
	folder := t.TempDir()
	writeFiles(t, folder, "prices.csv")
	for name, remark := range map[string]string{"prices.csv": `there is no field "text"`, "gone.txt": "cannot be opened"} {
		file := File{Path: filepath.Join(folder, name), Source: name}
		if items, err := collect(file, nil, Options{}); err != nil || outline(items) != "reject whole file" || !strings.Contains(remarks(items), remark) {
			t.Errorf("%s in a folder: %q, %v", name, remarks(items), err)
		}
		file.Named = true
		if _, err := collect(file, nil, Options{}); err == nil || !strings.HasPrefix(err.Error(), name) {
			t.Errorf("%s by name: %v", name, err)
		}
	}
}

func TestMessage(t *testing.T) {
	for _, c := range []struct{ from, value, want string }{
		{"", "The owl slept.", "3:41=The owl slept."},
		{"", "", "empty"},
		{"", gzipped("Packed."), "3:41=Packed."},
		{"", "%PDF-1.4", "reject message 3:41"},
		{"", `{"id": "a", "text": "One."}`, "a=One."},
		{"", `{"body": "One."}`, "reject message 3:41"},
		{"", `{"text": "One`, "reject message 3:41"},
		{"", `{"Hello," she said.}`, `3:41={"Hello," she said.}`},
		{"text", `{"text": "One."}`, `3:41={"text": "One."}`},
		{"jsonl", `{"id": "a", "text": "One."}`, "a=One."},
		{"jsonl", "{\n  \"text\": \"One.\"\n}", "3:41=One."},
		{"jsonl", "{\"text\": \"One.\"}\n{\"text\": \"Two.\"}", "3:41=One. | 3:41#2=Two."},
		{"jsonl", `{"body": "One."}`, "reject message 3:41"},
		{"jsonl", `{"text": `, "reject message 3:41"},
		{"parquet", parquetOf(testRow{"a", "One."}), "a=One."},
	} {
		items := Message("topic", "3:41", []byte(c.value), Options{From: c.from})
		if got := outline(items); got != c.want {
			t.Errorf("%.40q gave %q, want %q", c.value, got, c.want)
		}
		if items[0].Kind == Rejected && items[0].Reject.Content != strings.TrimSpace(c.value) {
			t.Errorf("%q was rejected with the content %q", c.value, items[0].Reject.Content)
		}
	}
}
