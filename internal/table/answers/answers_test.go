package answers

import (
	"errors"
	"fmt"
	"testing"

	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/internal/testkit/tabletest"
	"github.com/arcmill/arcmill/sentence"
)

// part is one of a reparse, with spans of the part x that was reparsed. Each item has ten sentences.
func part(id string, number, from, to int64) *ledger.Entry {
	e := &ledger.Entry{Summary: ledger.Summary{
		Manifest: ledger.Manifest{ID: id, Stream: ledger.ShardStream(0, 0), Number: number, Totals: ledger.Totals{Sentences: 10 * (to - from)}},
		Spans:    []ledger.Span{{Source: "model=old/part-t-p00000-00000000.parquet", From: from, To: to, Sentences: 10 * (to - from), Digest: uint64(to)}},
	}}
	e.File = e.Name()
	return e
}

func snapshotOf(parts ...*ledger.Entry) *reading.Snapshot {
	return &reading.Snapshot{Partition: &ledger.Partition{Model: "m"}, Ledger: &ledger.Ledger{Parts: parts, FromKafka: true}}
}

func TestWhichRowsOfACopyAreNew(t *testing.T) {
	dropped := part("copy", 0, 0, 4)
	dropped.Sentences--
	for name, c := range map[string]struct {
		// The folder has read the original's parts at these places.
		original []*ledger.Entry
		read     []int
		copied   *ledger.Entry
		// want are the first and last of the new rows, and their number.
		want string
	}{
		"the start was read":  {[]*ledger.Entry{part("a", 0, 0, 3)}, []int{0}, part("copy", 0, 0, 4), "30 39 10"},
		"the middle was read": {[]*ledger.Entry{part("a", 0, 0, 1), part("b", 1, 1, 3)}, []int{1}, part("copy", 0, 0, 4), "0 39 20"},
		"all was read":        {[]*ledger.Entry{part("a", 0, 0, 1), part("b", 1, 1, 4)}, []int{0, 1}, part("copy", 0, 0, 4), ""},
		"the start had expired, and the rest was read":   {[]*ledger.Entry{part("b", 1, 1, 4)}, []int{0}, part("copy", 0, 0, 4), ""},
		"the start had expired, and the middle was read": {[]*ledger.Entry{part("b", 1, 1, 3)}, []int{0}, part("copy", 0, 0, 4), "refused"},
		"a stage has dropped rows":                       {[]*ledger.Entry{part("a", 0, 0, 3)}, []int{0}, dropped, "refused"},
	} {
		held := ledger.NewLedger(nil)
		first, err := tasksFor(snapshotOf(c.original...), nil, held)
		tabletest.Check(t, err)
		for _, at := range c.read {
			held.Inputs[first[at].Span.Source] = &first[at].Span
		}
		tasks, err := tasksFor(snapshotOf(c.copied), nil, held)
		got := ""
		if errors.Is(err, errCannotTell) {
			got = "refused"
		} else if tabletest.Check(t, err); len(tasks) > 0 {
			var rows []sentence.Sentence
			for index := range c.copied.Sentences {
				rows = append(rows, tasks[0].New(reading.Batch{First: index, Rows: []sentence.Sentence{{Index: index}}})...)
			}
			got = fmt.Sprint(rows[0].Index, rows[len(rows)-1].Index, len(rows))
		}
		if got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

// The fixture is what "match '{$}'" made of the source, when folders of answers got their ledger.
func TestAStoredFolderKnowsWhatItHasRead(t *testing.T) {
	const stored = "testdata/v3"
	report, err := reading.Check(t.Context(), stored, false, store.Options{})
	tabletest.Check(t, err)
	if got := report.Partitions[0]; report.Err() != nil || got.Answers != 2 {
		t.Errorf("got %+v", got)
	}
	source, err := reading.Find(t.Context(), "../output/testdata/v2", store.Options{})
	tabletest.Check(t, err)
	folder, err := Open(t.Context(), source, Options{Location: stored, Kind: "matches", Settings: report.Partitions[0].Settings})
	if err != nil || len(folder.Tasks) > 0 {
		t.Errorf("got %+v, %v", folder, err)
	}
}
