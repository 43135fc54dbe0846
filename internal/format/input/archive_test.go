package input

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"io"
	"strings"
	"testing"
)

// tarOf takes names and contents in turn. A name that ends in a slash is a folder, and one that ends in @ a link.
func tarOf(files ...string) string {
	var data bytes.Buffer
	w := tar.NewWriter(&data)
	for i := 0; i < len(files); i += 2 {
		header := &tar.Header{Name: files[i], Size: int64(len(files[i+1]))}
		if strings.HasSuffix(files[i], "@") {
			header.Typeflag, header.Linkname = tar.TypeSymlink, "a.txt"
		}
		must(0, w.WriteHeader(header))
		must(io.WriteString(w, files[i+1]))
	}
	must(0, w.Close())
	return data.String()
}

func zipOf(files ...string) string {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for i := 0; i < len(files); i += 2 {
		must(io.WriteString(must(w.Create(files[i])), files[i+1]))
	}
	must(0, w.Close())
	return data.String()
}

func TestArchivesAreReadLikeFolders(t *testing.T) {
	files := []string{
		"./d/", "", "./d/a.txt", "One.", "d/._a.txt", "litter", "__MACOSX/x", "litter", "b.jsonl.gz", gzipped(`{"text": "Two."}`),
		"../c.png", "\x89PNG", "p.csv", "price\n1\n", "in.xz", xzOf(tarOf("e", "Three.")), "d/a.txt", "Four.",
	}
	const want = "a.txt=One. | #1=Two. | reject whole file | reject whole file | e=Three. | a.txt=Four."
	const sources = "-/d/a.txt -/b.jsonl.gz -/c.png -/p.csv -/in.xz/e -/d/a.txt#9"
	for kind, content := range map[string]string{"tar": tarOf(append(files, "link@", "")...), "tar.gz": gzipped(tarOf(files...)), "zip": zipOf(files...)} {
		items := mustRead(t, content, Options{})
		var names []string
		for _, item := range items {
			names = append(names, item.Document.Source+item.Reject.Source)
		}
		if outline(items) != want || strings.Join(names, " ") != sources {
			t.Errorf("%s gave %q from %q", kind, outline(items), names)
		}
	}
}

func TestFaultyArchives(t *testing.T) {
	two, zipped := tarOf("a", "One.", "b", "Two.\nThree."), zipOf("a", "One.", "b", "Two.")
	directory := strings.Index(zipped, "PK\x01\x02")
	patched := func(at int, value byte) string {
		return zipped[:directory+at] + string([]byte{value}) + zipped[directory+at+1:]
	}
	runCases(t, "", []readCase{
		{name: "joined", content: two + tarOf("c", "Four."), want: "a=One. | b=Two.\nThree. | c=Four."},
		{name: "cut in a file", content: two[:3*tarBlock+7], want: "a=One. | b=Two.\n | reject from character 5 | reject from entry 2 (b)", remark: "tar data is cut off"},
		{name: "cut between files", content: two[:2*tarBlock], want: "a=One. | reject from entry 1 (a)", remark: "tar data is cut off"},
		{name: "a wrong checksum", content: gzipped(two)[:len(gzipped(two))-8] + "12345678", want: "a=One. | b=Two.\nThree. | reject from entry 2 (b)", remark: "gzip data is damaged"},
		{name: "a cut zip", content: zipped[:directory], want: "reject whole file", remark: "cut off"},
		{name: "encrypted", content: patched(8, 9), want: "reject whole file | b=Two.", remark: "encrypted"},
		{name: "an unknown method", content: patched(10, 9), want: "reject whole file | b=Two.", remark: "method 9"},
		{name: "an Office file", content: zipOf("word/document.xml", "<w/>", "[Content_Types].xml", "<Types/>"), want: "reject whole file", remark: "Office"},
		{name: "too deep", content: tarOf("1", tarOf("2", tarOf("3", two))), want: "reject whole file", remark: "nested more than 3"},
		{name: "a file that says it is huge", content: patched(27, 0x7f), want: "reject whole file | b=Two.", remark: "500 times its size"},
		{name: "nothing to read", content: tarOf(".hidden", "One."), want: "empty"},
	})
}

func TestWhatAnArchiveUnpacksToIsBounded(t *testing.T) {
	bomb := strings.Repeat(zstded(strings.Repeat("\n", 1<<20)), minBudget>>20+1)
	items := must(collect(stdin, strings.NewReader(tarOf("a", "One.", "bomb", bomb, "b", "Two.")), Options{From: "lines"}))
	if got := outline(items); !strings.HasPrefix(got, "a=One. | reject") || strings.Contains(got, "Two.") || !strings.Contains(remarks(items), "500 times") {
		t.Errorf("got %q, because %q", got, remarks(items))
	}
}
