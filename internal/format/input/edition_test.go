package input

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"io/fs"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"golang.org/x/text/encoding/charmap"
)

// change is a file that the third edition reads otherwise than the second. before is what the released binary makes of it.
type change struct {
	name, file, from, content string
	before, now, remark       string
}

func zipEntry(header zip.FileHeader, mode fs.FileMode) string {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	header.SetMode(mode)
	must(io.WriteString(must(w.CreateHeader(&header)), "Owls."))
	must(0, w.Close())
	return data.String()
}

func changes() []change {
	const article = `{"id": "7", "revid": "9", "url": "https://en.wikipedia.org/wiki?curid=7", "title": "AT&amp;T", "text": "AT&amp;T is &quot;big&quot; &amp;lt;."}`
	zeros := strings.Repeat("\x00", 700)
	unicodeName := binary.LittleEndian.AppendUint32([]byte("up\x0d\x00\x01"), crc32.ChecksumIEEE([]byte("\x91\xae")))
	return []change{
		{name: "a generic type", from: "markdown", content: "Use List<Object> here.\n\nTwo.", before: "f=Use List", now: "f=Use List<Object> here.\n\nTwo."},
		{name: "a tag in prose", from: "markdown", content: "A <script> tag.\n\nTwo.", before: "f=A", now: "f=A <script> tag.\n\nTwo."},
		{name: "front matter with dots", from: "markdown", content: "---\na: b\n...\nOne.\n\n---\nTwo.", before: "f=Two.", now: "f=One.\n\nTwo."},
		{name: "inline XBRL", from: "html", content: "It was $<ix:nonFraction>41.7</ix:nonFraction> million", before: "f=It was $\n\n41.7\n\nmillion", now: "f=It was $41.7 million"},
		{name: "superscripts", from: "html", content: "$500<sup>2</sup> or 10<sup>6</sup>", before: "f=$5002 or 106", now: "f=$500² or 10⁶"},
		{name: "a formula", from: "html", content: "Let <math><mi>x</mi></math> be.", before: "f=Let be.", now: "f=Let x be."},
		{name: "a hidden row", from: "html", content: "<table><tr hidden><td>No<tr><td>Yes</table>", before: "f=No\n\nYes", now: "f=Yes"},
		{name: "hidden and not closed", from: "html", content: "<div>One<span hidden>no</div>Two", before: "f=One", now: "f=One\n\nTwo"},
		{name: "the name of a page", file: "a.HTM.gz", content: gzipped("<p>Owls</p>"), before: "a.HTM.gz=<p>Owls</p>", now: "a.HTM.gz=Owls"},
		{name: "an article in JSON", content: article, before: "7=AT&amp;T is &quot;big&quot; &amp;lt;.", now: `7=AT&T is "big" &lt;.`},
		{name: "the same, named", from: "wikiextractor", content: article, before: "reject line 1", now: `7=AT&T is "big" &lt;.`},
		{name: "other JSON", content: strings.Replace(article, "=7", "=8", 1), before: "7=AT&amp;T is &quot;big&quot; &amp;lt;.", now: "7=AT&amp;T is &quot;big&quot; &amp;lt;."},
		{name: "a zip from a pipe", content: zipEntry(zip.FileHeader{Name: "-"}, fs.ModeNamedPipe), before: "empty", now: "-=Owls."},
		{name: "code page 437", content: zipEntry(zip.FileHeader{Name: "caf\x82"}, 0), before: `caf\x82=Owls.`, now: "café=Owls."},
		{name: "a name in an extra field", content: zipEntry(zip.FileHeader{Name: "\x91\xae", Extra: append(unicodeName, "Сова"...)}, 0), before: `\x91\xae=Owls.`, now: "Сова=Owls."},
		{name: "a padded tar.gz", content: gzipped(tarOf("a", "Owls.")) + zeros, before: "a=Owls. | reject from entry 1 (a)", now: "a=Owls."},
		{name: "padded gzip, joined", from: "text", content: gzipped("One. ") + zeros + gzipped("Two.") + "\x00", before: "f=One.  | reject from character 5", now: "f=One. Two."},
		{name: "padded zstd", from: "text", content: zstded("One.") + zeros, before: "f=One. | reject from character 4", now: "f=One."},
		{name: "padded bzip2", from: "text", content: fixture("owl.txt.bz2") + zeros, before: "f=The owl slept.\n | reject from character 15", now: "f=The owl slept.\n"},
		{name: "rubbish behind the padding", from: "text", content: gzipped("One.") + zeros + "no gzip stream", before: "f=One. | reject from character 4", now: "f=One. | reject from character 4", remark: "damaged"},
		{name: "a late meta tag", from: "html", content: encoded(charmap.KOI8R, "<style>"+strings.Repeat("p{}", 30_000)+"</style><meta charset=koi8-r>Сова"), before: "f=óÏ×Á", now: "f=Сова"},
		{name: "an XML declaration", from: "html", content: encoded(charmap.KOI8R, `<?xml version="1.0" encoding="KOI8-R"?><a>Сова</a>`), before: "f=óÏ×Á", now: "f=Сова"},
		{name: "a WAT file", content: wetOf("warcinfo", "", "a: b") + wetOf("metadata", "a", `{"Envelope": {}}`), before: "empty", now: "reject whole file", remark: "WAT file"},
	}
}

func readStored(name, content string, options Options) []Item {
	return must(collect(File{Path: name, Source: name, Size: int64(len(content)), Content: strings.NewReader(content)}, nil, options))
}

func TestAnOutputKeepsItsEdition(t *testing.T) {
	for _, c := range changes() {
		if c.file == "" {
			c.file = "f"
		}
		if got := outline(readStored(c.file, c.content, Options{From: c.from, Edition: SecondEdition})); got != c.before {
			t.Errorf("%s, in the second edition: got %q, want %q", c.name, got, c.before)
		}
		items := readStored(c.file, c.content, Options{From: c.from})
		if got, said := outline(items), remarks(items); got != c.now || !strings.Contains(said, c.remark) || c.remark == "" && said != "" {
			t.Errorf("%s: got %q and %q, want %q and %q", c.name, got, said, c.now, c.remark)
		}
	}
}

func TestEveryDecompressorMeetsTheLimit(t *testing.T) {
	if testing.Short() {
		t.Skip("it unpacks 64 MiB several times")
	}
	blank := strings.Repeat("\n", 1<<20)
	for name, megabyte := range map[string]string{"gzip": gzipped(blank), "zstd": zstded(blank), "bzip2": fixture("blank-megabyte.bz2")} {
		bomb := strings.Repeat(megabyte, minBudget>>20+1)
		r := newReading(name, name, Options{}, nil)
		r.use(io.NewSectionReader(strings.NewReader(bomb), 0, int64(len(bomb))))
		must(0, r.decompress())
		if size, err := io.Copy(io.Discard, r.content); !errors.Is(err, errOverBudget) {
			t.Errorf("%s: %d bytes gave %d, and %v", name, len(bomb), size, err)
		}
	}
	type row struct {
		Text string `parquet:"text,zstd"`
	}
	var table bytes.Buffer
	w := parquet.NewGenericWriter[row](&table, parquet.SkipPageBounds("text"), parquet.DataPageStatistics(false))
	for range minBudget>>20 + 1 {
		must(w.Write([]row{{blank}}))
	}
	must(0, w.Close())
	if said := remarks(readStored("f", table.String(), Options{})); !strings.Contains(said, "500 times its size") {
		t.Errorf("Parquet of %d bytes: %q", table.Len(), said)
	}
}
