package output

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/arcmill/arcmill/internal/table/columns"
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
		Entities: []sentence.Entity{{Type: "PER", End: 1, Head: 1, Text: "I"}},
	}, {
		Source: "a.txt", DocID: "a.txt", Index: 1 << 33, Text: "No", CharStart: 1 << 40, CharEnd: 1<<40 + 2, Status: sentence.Split,
		Tokens: []sentence.Token{{Form: "No", CharEnd: 2}}, Arcs: []sentence.Arc{}, Traces: []sentence.Trace{}, Entities: []sentence.Entity{},
	}}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// commit adds a part to a claim's stream.
func commit(t *testing.T, claim *Claim, rows []sentence.Sentence, offsets *Offsets, rejects ...pipeline.Reject) {
	t.Helper()
	draft, contents := claim.NextPart()
	defer draft.Discard()
	encoder := columns.NewEncoder(claim.table.Schema())
	encoder.Add(rows)
	contents.Count(rows)
	must(0, errors.Join(draft.Add(must(encoder.Finish())), contents.Reject(rejects), contents.Cover(offsets, nil)))
	must(0, draft.Commit(t.Context(), contents, func(Commit) {}))
}

// write commits the rows and one reject, and returns the path of the part.
func write(t *testing.T, folder, model string, rows []sentence.Sentence) string {
	t.Helper()
	table := must(OpenTable(folder, model, nil, store.Options{}))
	commit(t, must(table.ClaimUnmarked(t.Context())), rows, nil, pipeline.Reject{Source: "a.txt", Reason: "odd"})
	return filepath.Join(table.String(), "part-rows-00000000.parquet")
}

func readBack(t *testing.T, location string) (rows []sentence.Sentence) {
	t.Helper()
	for row, err := range must(Find(t.Context(), location, store.Options{})).Rows(t.Context()) {
		rows = append(rows, must(row, err))
	}
	return rows
}

var record = flag.Bool("record", false, "write the fixture of this format version, which must not exist yet")

func withoutEntities(rows []sentence.Sentence) []sentence.Sentence {
	for i := range rows {
		rows[i].Entities = []sentence.Entity{}
	}
	return rows
}

func TestRowsComeBackAsTheyWereWrittenNowAndInEachVersion(t *testing.T) {
	if *record {
		write(t, fmt.Sprint("testdata/v", newestVersion), "m", sample())
	}
	folder := t.TempDir()
	part := write(t, folder, "m", sample())
	for _, location := range []string{"testdata/v1", "testdata/v2", folder, filepath.Dir(part), part} {
		want := sample()
		if location == "testdata/v1" {
			want = withoutEntities(want)
		}
		if got := readBack(t, location); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v", location, got)
		}
		report := must(Check(t.Context(), location, false, store.Options{}))
		if got := report.Partitions[0].Totals; report.Err() != nil || got != (Totals{Sentences: 2, Words: 4, Rejects: 1}) {
			t.Errorf("%s: got %+v, %v", location, got, report.Err())
		}
	}
	wantColumnsOf(t, part, "testdata/v2")
}

func wantColumnsOf(t *testing.T, part, fixture string) {
	t.Helper()
	now, then := open(part), open(fixture+"/model=m/part-rows-00000000.parquet")
	if !reflect.DeepEqual(now.Metadata().Schema, then.Metadata().Schema) {
		t.Errorf("the schema is\n%s\nbut %s has\n%s", now.Schema(), fixture, then.Schema())
	}
	if got, _ := now.Lookup("arcmill.schema_version"); "testdata/v"+got != fixture {
		t.Errorf("the part has version %q, and the columns of %s", got, fixture)
	}
}

func TestANewPartitionTakesTheColumnsOfItsFolderAndSaysWhatThatLeavesOut(t *testing.T) {
	folder := t.TempDir()
	must(0, os.CopyFS(folder, os.DirFS("testdata/v1")))
	for model, rows := range map[string][]sentence.Sentence{"finds-entities": sample(), "finds-none": withoutEntities(sample())} {
		var log strings.Builder
		table := must(OpenTable(folder, model, nil, store.Options{Log: slog.New(slog.NewTextHandler(&log, nil))}))
		claim := must(table.ClaimUnmarked(t.Context()))
		commit(t, claim, rows, nil)
		commit(t, claim, rows, nil)
		wantColumnsOf(t, table.String()+"/part-rows-00000001.parquet", "testdata/v1")
		if got, want := strings.Count(log.String(), "entities are left out"), len(rows[0].Entities); got != want {
			t.Errorf("%s: got %d warnings, want %d", model, got, want)
		}
		if must(Find(t.Context(), table.String(), store.Options{})).HasEntities() {
			t.Errorf("%s claims to have entities", model)
		}
	}
}

func TestWritersThatBeginAFolderTogetherAgreeOnItsColumns(t *testing.T) {
	folder := t.TempDir()
	claim := must(must(OpenTable(folder, "new", nil, store.Options{})).ClaimUnmarked(t.Context()))
	// Between the start of the run and its first commit, an old output is compacted into the folder.
	must(Compaction{}.Run(t.Context(), must(Find(t.Context(), "testdata/v1", store.Options{})), folder))
	draft, contents := claim.NextPart()
	if err := draft.Commit(t.Context(), contents, nil); !errors.Is(err, errOtherColumns) {
		t.Fatalf("got %v", err)
	}
	wantColumnsOf(t, write(t, folder, "new", sample()), "testdata/v1")
}

func TestAScanKeepsTheOrderAndStopsAtAnError(t *testing.T) {
	const parts, rowsEach = 40, 300
	table := must(OpenTable(t.TempDir(), "m", nil, store.Options{}))
	claim := must(table.ClaimUnmarked(t.Context()))
	for part := range int64(parts) {
		rows := make([]sentence.Sentence, rowsEach)
		for i := range rows {
			rows[i] = sentence.Sentence{Index: part*rowsEach + int64(i), Text: "unwanted"}
		}
		commit(t, claim, rows, nil)
	}
	next, enough := int64(0), errors.New("enough")
	var last error
	for rows, err := range Scan(t.Context(), &table.Partition, []string{"sent_index"}, func(rows []sentence.Sentence) ([]sentence.Sentence, error) {
		if rows[0].Index == (parts-2)*rowsEach {
			return nil, enough
		}
		return rows, nil
	}) {
		for _, row := range rows {
			if next++; row.Index != next-1 || row.Text != "" {
				t.Fatalf("row %d is %+v", next-1, row)
			}
		}
		last = err
	}
	if next != (parts-2)*rowsEach || !errors.Is(last, enough) {
		t.Errorf("got %d rows, and then %v", next, last)
	}
}

func open(path string) *parquet.File {
	content := must(os.ReadFile(path))
	return must(parquet.OpenFile(bytes.NewReader(content), int64(len(content)), parquet.SkipPageIndex(true)))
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
			content[len(content)-int(columns.FooterSize(content))-6] ^= 1
			return os.WriteFile(part, content, 0o666)
		},
		"use a newer arcmill": func(part string, content []byte) error {
			return os.WriteFile(part, bytes.Replace(content, []byte(versionKey+"\x18\x012"), []byte(versionKey+"\x18\x019"), 1), 0o666)
		},
		"overlap: part-rows-00000001.parquet is a copy": func(part string, content []byte) error {
			return os.WriteFile(beside(part, "part-rows-00000001.parquet"), content, 0o666)
		},
		"stray: copy.parquet": func(part string, content []byte) error {
			return os.WriteFile(beside(part, "copy.parquet"), content, 0o666)
		},
	} {
		folder := t.TempDir()
		part := write(t, folder, "m", sample())
		must(0, harm(part, must(os.ReadFile(part))))
		report := must(Check(t.Context(), folder, false, store.Options{}))
		if err := report.Err(); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(report.String(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
