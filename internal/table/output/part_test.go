package output_test

import (
	"bytes"
	"cmp"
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
	"github.com/arcmill/arcmill/internal/table/compaction"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/internal/testkit/tabletest"
	"github.com/arcmill/arcmill/sentence"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var record = flag.Bool("record", false, "write the fixture of this format version, which must not exist yet")

var fixtures = map[string]columns.Version{"testdata/v1": columns.WithoutEntities, "testdata/v2": columns.WithoutLinks}

// sampleIn is what the fixture of a version holds.
func sampleIn(version columns.Version) []sentence.Sentence {
	rows := tabletest.SampleWithMeta()
	for i := 0; i < len(rows) && version < columns.Newest; i++ {
		r := &rows[i]
		r.Mentions, r.Quotes, r.StartsParagraph, r.StartsPassage, r.Date, r.Meta = r.Mentions[:0], r.Quotes[:0], false, false, nil, nil
		r.Entities = r.Entities[:min(len(r.Entities), int(version-columns.WithoutEntities))]
	}
	return rows
}

func TestRowsComeBackAsTheyWereWrittenNowAndInEachVersion(t *testing.T) {
	if *record {
		tabletest.Write(t, fmt.Sprint("testdata/v", ledger.NewestVersion), "m", tabletest.SampleWithMeta())
	}
	folder := t.TempDir()
	part := tabletest.Write(t, folder, "m", tabletest.SampleWithMeta())
	for _, location := range []string{"testdata/v1", "testdata/v2", "testdata/v3", folder, filepath.Dir(part), part} {
		want := sampleIn(cmp.Or(fixtures[location], columns.Newest))
		if got := tabletest.Read(t, location); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v", location, got)
		}
		report := must(reading.Check(t.Context(), location, false, store.Options{}))
		if got := report.Partitions[0].Totals; report.Err() != nil || got != (ledger.Totals{Sentences: 2, Words: 4, Rejects: 1}) {
			t.Errorf("%s: got %+v, %v", location, got, report.Err())
		}
	}
	wantColumnsOf(t, part, "testdata/v3")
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
	for fixture, version := range fixtures {
		folder := t.TempDir()
		must(0, os.CopyFS(folder, os.DirFS(fixture)))
		var log strings.Builder
		table, claim := tabletest.Begin(t, folder, "new", store.Options{Log: slog.New(slog.NewTextHandler(&log, nil))})
		tabletest.Commit(t, table, claim, tabletest.Sample())
		tabletest.Commit(t, table, claim, tabletest.Sample())
		wantColumnsOf(t, table.String()+"/part-rows-00000001.parquet", fixture)
		if strings.Count(log.String(), version.Lacks()+" are left out") != 1 {
			t.Errorf("%s: want one warning, got %s", fixture, &log)
		}
		if got := must(ledger.Find(t.Context(), table.String(), store.Options{})).Terms.Schema; got.Version != version {
			t.Errorf("%s: the new partition has %s", fixture, got)
		}
	}
}

func TestAFolderRefusesAPartitionWithOtherKeptFields(t *testing.T) {
	for _, c := range []struct {
		fixture string
		keep    []string
	}{{"v2", []string{"url"}}, {"v3", nil}, {"v3", []string{"author_name", "url"}}} {
		table := must(output.OpenTable("testdata/"+c.fixture, "new", nil, store.Options{}))
		table.Keep(c.keep)
		if _, err := table.ClaimUnmarked(t.Context()); err == nil || !strings.Contains(err.Error(), "give another --out, or the same --keep") {
			t.Errorf("%v: got %v", c, err)
		}
	}
}

func TestWritersThatBeginAFolderTogetherAgreeOnItsColumns(t *testing.T) {
	folder := t.TempDir()
	_, claim := tabletest.Begin(t, folder, "new", store.Options{})
	// Between the start of the run and its first commit, an old output is compacted into the folder.
	must(compaction.Compaction{}.Run(t.Context(), must(reading.Find(t.Context(), "testdata/v1", store.Options{})), folder))
	draft, contents := claim.NextPart()
	if err := draft.Commit(t.Context(), contents, nil); err == nil || !strings.Contains(err.Error(), "other columns") {
		t.Fatalf("got %v", err)
	}
	wantColumnsOf(t, tabletest.Write(t, folder, "new", tabletest.Sample()), "testdata/v1")
}

func TestAScanKeepsTheOrderAndStopsAtAnError(t *testing.T) {
	const parts, rowsEach = 40, 300
	table, claim := tabletest.Begin(t, t.TempDir(), "m", store.Options{})
	for part := range int64(parts) {
		rows := make([]sentence.Sentence, rowsEach)
		for i := range rows {
			rows[i] = sentence.Sentence{Index: part*rowsEach + int64(i), Text: "unwanted"}
		}
		tabletest.Commit(t, table, claim, rows)
	}
	next, enough := int64(0), errors.New("enough")
	var last error
	for rows, err := range reading.Scan(t.Context(), must(reading.Find(t.Context(), table.Root, store.Options{})), []string{"sent_index"}, func(b reading.Batch) ([]sentence.Sentence, error) {
		rows := b.Rows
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
			return os.WriteFile(part, bytes.Replace(content, []byte(ledger.VersionKey+"\x18\x013"), []byte(ledger.VersionKey+"\x18\x019"), 1), 0o666)
		},
		"overlap: part-rows-00000001.parquet is a copy": func(part string, content []byte) error {
			return os.WriteFile(beside(part, "part-rows-00000001.parquet"), content, 0o666)
		},
		"stray: copy.parquet": func(part string, content []byte) error {
			return os.WriteFile(beside(part, "copy.parquet"), content, 0o666)
		},
	} {
		folder := t.TempDir()
		part := tabletest.Write(t, folder, "m", tabletest.Sample())
		must(0, harm(part, must(os.ReadFile(part))))
		report := must(reading.Check(t.Context(), folder, false, store.Options{}))
		if err := report.Err(); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(report.String(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
