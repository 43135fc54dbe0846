package compaction

import (
	"slices"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/internal/testkit/tabletest"
	"github.com/arcmill/arcmill/sentence"
)

func TestForeignSentencesAreCountedAndCompactingKeepsTheCount(t *testing.T) {
	folder, copied, rows := t.TempDir(), t.TempDir(), tabletest.Sample()
	rows[1].Status = sentence.Foreign
	tabletest.Write(t, folder, "m", rows)
	must(Compaction{}.Run(t.Context(), must(reading.Find(t.Context(), folder, store.Options{})), copied))
	for _, location := range []string{folder, copied} {
		if report := must(reading.Check(t.Context(), location, true, store.Options{})).String(); !strings.Contains(report, "foreign     1\n") {
			t.Errorf("got\n%s", report)
		}
	}
}

func TestCompactingJoinsSmallRowGroupsAndKeepsLargeOnesInOrder(t *testing.T) {
	table, claim := tabletest.Begin(t, t.TempDir(), "m", store.Options{})
	copied, large := t.TempDir(), strings.Repeat("x", output.GroupMemory/2)
	texts := []string{"a", "b", large, "c", "d"}
	for _, text := range texts {
		tabletest.Commit(t, table, claim, []sentence.Sentence{{Text: text}})
	}
	must(Compaction{}.Run(t.Context(), must(reading.Find(t.Context(), table.Root, store.Options{})), copied))
	same := slices.EqualFunc(tabletest.Read(t, copied), texts, func(row sentence.Sentence, text string) bool { return row.Text == text })
	part := must(must(ledger.Find(t.Context(), copied, store.Options{})).Part(t.Context(), "part-rows-00000000.parquet"))
	defer part.Close()
	if groups := part.Groups; !same || len(groups) != 3 {
		t.Errorf("got %d row groups; the same rows: %v", len(groups), same)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
