package output

import (
	"bytes"
	"flag"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// sample has every column, with zeros and empty values beside nulls.
func sample() []sentence.Sentence {
	return []sentence.Sentence{{
		Source: "kafka:news:0:0", DocID: "é", KafkaPartition: new(int32(0)), KafkaOffset: new(int64(0)),
		Text: "I'm\ntold", CharEnd: 8, Status: sentence.OK,
		Tokens: []sentence.Token{
			{Form: "I", Lemma: "I", UPOS: "PRON", XPOS: "PRP", Feats: "Case=Nom", Head: 3, Deprel: "nsubj:pass", CharEnd: 1},
			{Form: "'m", Lemma: "be", UPOS: "AUX", Head: 3, Deprel: "aux:pass", CharStart: 1, CharEnd: 3, ContinuesToken: true},
			{Form: "told", Deprel: "root", CharStart: 4, CharEnd: 8},
		},
		Arcs: []sentence.Arc{
			{Dependent: 3, Label: "root", Origin: sentence.FromParser, Confidence: 0.75},
			{Head: 3, Dependent: 1, Label: "obj", Origin: sentence.FromTrace},
		},
		Traces: []sentence.Trace{
			{Type: "NP-NP", Position: 3, Governor: 3, AntecedentStart: new(int32(0)), AntecedentEnd: new(int32(1)), Referent: new(int32(1))},
			{Type: "PRO-NP"},
		},
	}, {
		Source: "a.txt", DocID: "a.txt", Index: 1 << 33, Text: "No", CharStart: 1 << 40, CharEnd: 1<<40 + 2, Status: sentence.Split,
		Tokens: []sentence.Token{{Form: "No", CharEnd: 2}}, Arcs: []sentence.Arc{}, Traces: []sentence.Trace{},
	}}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// write commits the rows and one reject, and returns the path of the part.
func write(t *testing.T, folder string, rows []sentence.Sentence) string {
	t.Helper()
	sink := NewSink(must(OpenTable(folder, "m", nil, store.Options{})), Limits{})
	batch := &pipeline.Batch{Documents: []pipeline.Document{{Sentences: rows}}, Rejects: []pipeline.Reject{{Source: "a.txt", Reason: "odd"}}}
	if err := sink.Write(t.Context(), batch); err != nil {
		t.Fatal(err)
	}
	if err := sink.Close(t.Context()); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(folder, "model=m", "part-rows-00000000.parquet")
}

func readBack(t *testing.T, location string) (rows []sentence.Sentence) {
	t.Helper()
	for row, err := range must(Find(t.Context(), location, store.Options{})).Rows(t.Context()) {
		rows = append(rows, must(row, err))
	}
	return rows
}

var record = flag.Bool("record", false, "write the fixture of this format version, which must not exist yet")

func TestRowsComeBackAsTheyWereWrittenNowAndInVersion1(t *testing.T) {
	const stored = "testdata/v1"
	if *record {
		write(t, stored, sample())
	}
	folder := t.TempDir()
	part := write(t, folder, sample())
	for _, location := range []string{stored, folder, filepath.Dir(part), part} {
		if got := readBack(t, location); !reflect.DeepEqual(got, sample()) {
			t.Errorf("%s: got %+v", location, got)
		}
		report := must(Check(t.Context(), location, false, store.Options{}))
		if got := report.Partitions[0].Totals; report.Err() != nil || got != (Totals{2, 4, 1}) {
			t.Errorf("%s: got %+v, %v", location, got, report.Err())
		}
	}
	if now, then := open(part).Schema(), open(stored+"/model=m/part-rows-00000000.parquet").Schema(); now.String() != then.String() {
		t.Errorf("the schema is now\n%s\nbut version 1 has\n%s", now, then)
	}
}

func open(path string) *parquet.File {
	content := must(os.ReadFile(path))
	return must(parquet.OpenFile(bytes.NewReader(content), int64(len(content)), parquet.SkipPageIndex(true)))
}

func TestAPartUsesOnlyWhatOldReadersKnowAndClaimsNoFalseBounds(t *testing.T) {
	rows := sample()
	rows[0].Text = strings.Repeat("long ", 1<<18)
	rows[0].Tokens[0].Form = rows[0].Text
	file := open(write(t, t.TempDir(), rows))
	if file.Size() > 50_000 {
		t.Errorf("one repetitive sentence made a part of %d bytes", file.Size())
	}
	for key, want := range map[string]string{"arcmill.model": "m", "arcmill.schema_version": "1"} {
		if got, _ := file.Lookup(key); got != want {
			t.Errorf("%s is %q, want %q", key, got, want)
		}
	}
	for _, column := range file.Metadata().RowGroups[0].Columns {
		name := strings.Join(column.MetaData.PathInSchema, ".")
		if indexed := column.ColumnIndexOffset != 0; indexed != (name != "text" && !strings.Contains(name, ".list.element.")) {
			t.Errorf("%s: has a page index: %v", name, indexed)
		}
		for _, page := range column.MetaData.EncodingStats {
			if page.PageType == format.DataPageV2 || page.Encoding != format.Plain && page.Encoding != format.RLEDictionary {
				t.Errorf("%s has pages %+v", name, page)
			}
		}
	}
}

// The library falls back silently to decoding and encoding again, which would put that work in one goroutine.
func TestRowGroupsAreJoinedWithoutEncodingThemAgain(t *testing.T) {
	var encoded, joined bytes.Buffer
	// Uncommonly small pages mark the bytes: another encoding would give one page.
	marked := parquet.NewGenericWriter[sentence.Sentence](&encoded, append(slices.Clone(writerOptions), parquet.PageBufferSize(2))...)
	must(marked.Write(sample()))
	must(marked.Write(sample()))
	writer := newPartWriter(&joined)
	must(0, marked.Close())
	must(0, writer.add(encoded.Bytes()))
	must(0, writer.finish("m", Manifest{}, nil, nil))
	size := must(parquet.OpenFile(bytes.NewReader(encoded.Bytes()), int64(encoded.Len()))).Metadata().RowGroups[0].TotalCompressedSize
	if !bytes.Equal(encoded.Bytes()[:size], joined.Bytes()[:size]) {
		t.Error("the pages were not copied")
	}
}

func TestALargePartHasSeveralRowGroupsInOrder(t *testing.T) {
	sink := NewSink(must(OpenTable(t.TempDir(), "m", nil, store.Options{})), Limits{})
	text := strings.Repeat("x", groupMemory/4)
	const count = 9
	started := time.Now()
	for i := range int64(count) {
		must(0, sink.Write(t.Context(), &pipeline.Batch{Documents: []pipeline.Document{{Sentences: []sentence.Sentence{{Index: i, Text: text}}}}}))
		// The part then takes rows after the committer has begun on it, which is the order that the race detector needs.
		for i == count/2 && len(must(filepath.Glob(sink.Table.String()+"/.part-*"))) == 0 {
			if time.Since(started) > time.Minute {
				t.Fatal("the first row group was not written while the part was open")
			}
			time.Sleep(time.Millisecond)
		}
	}
	must(0, sink.Close(t.Context()))
	rows := readBack(t, sink.Table.Root)
	for i, row := range rows {
		if row.Index != int64(i) || row.Text != text {
			t.Errorf("row %d has index %d and %d bytes", i, row.Index, len(row.Text))
		}
	}
	if groups := open(sink.Table.String() + "/part-rows-00000000.parquet").RowGroups(); len(rows) != count || len(groups) != 3 {
		t.Errorf("got %d rows in %d groups", len(rows), len(groups))
	}
}

func TestCheckNamesWhatIsWrong(t *testing.T) {
	beside := func(part, name string) string { return filepath.Join(filepath.Dir(part), name) }
	for want, harm := range map[string]func(part string, content []byte) error{
		"checksum": func(part string, content []byte) error {
			column := open(part).Metadata().RowGroups[0].Columns[5].MetaData
			content[column.DataPageOffset+column.TotalCompressedSize-1] ^= 1
			return os.WriteFile(part, content, 0o666)
		},
		"damaged": func(part string, content []byte) error { return os.WriteFile(part, content[:len(content)/2], 0o666) },
		"its rejects": func(part string, content []byte) error {
			content[len(content)-int(footerSize(content))-6] ^= 1
			return os.WriteFile(part, content, 0o666)
		},
		"use a newer arcmill": func(part string, content []byte) error {
			return os.WriteFile(part, bytes.Replace(content, []byte(versionKey+"\x18\x011"), []byte(versionKey+"\x18\x012"), 1), 0o666)
		},
		"overlap: part-rows-00000001.parquet is a copy": func(part string, content []byte) error {
			return os.WriteFile(beside(part, "part-rows-00000001.parquet"), content, 0o666)
		},
		"stray: copy.parquet": func(part string, content []byte) error {
			return os.WriteFile(beside(part, "copy.parquet"), content, 0o666)
		},
	} {
		folder := t.TempDir()
		part := write(t, folder, sample())
		must(0, harm(part, must(os.ReadFile(part))))
		report := must(Check(t.Context(), folder, false, store.Options{}))
		if err := report.Err(); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(report.String(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
