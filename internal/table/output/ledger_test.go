package output

import (
	"slices"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/sentence"
)

func TestOnlyOffsetsThatWereKnowinglySkippedAreNoFault(t *testing.T) {
	now := Settings{InputSetting: "Kafka"}
	for name, c := range map[string]struct {
		number, skipped int64
		settings        Settings
		isFault         bool
	}{
		"recorded":                             {1, 3, now, false},
		"by the first release":                 {1, 0, nil, false},
		"not recorded":                         {1, 0, now, true},
		"more than recorded":                   {1, 2, now, true},
		"a part of the first release was lost": {2, 0, nil, true},
	} {
		ledger := newLedger(nil)
		for _, part := range []Manifest{
			{Kafka: &Offsets{Topic: "t", To: 5}},
			{Number: c.number, Settings: c.settings, Kafka: &Offsets{Topic: "t", From: 8, To: 9, Skipped: c.skipped}},
		} {
			part.ID, part.Stream = "id", kafkaStream("t", 0)
			ledger.add(entry{Summary: Summary{Manifest: part}, file: part.Name()})
		}
		if ledger.finish(); len(ledger.Faults) > 0 != c.isFault || !c.isFault && !slices.Equal(ledger.skipped, []Offsets{{Topic: "t", From: 5, To: 8}}) {
			t.Errorf("%s: got the faults %q and the skips %+v", name, ledger.Faults, ledger.skipped)
		}
	}
}

func TestForeignSentencesAreCountedAndCompactingKeepsTheCount(t *testing.T) {
	folder, copied, rows := t.TempDir(), t.TempDir(), sample()
	rows[1].Status = sentence.Foreign
	write(t, folder, "m", rows)
	must(Compaction{}.Run(t.Context(), must(Find(t.Context(), folder, store.Options{})), copied))
	for _, location := range []string{folder, copied} {
		if report := must(Check(t.Context(), location, true, store.Options{})).String(); !strings.Contains(report, "foreign     1\n") {
			t.Errorf("got\n%s", report)
		}
	}
}

func TestCompactingJoinsSmallRowGroupsAndKeepsLargeOnesInOrder(t *testing.T) {
	table, copied := must(OpenTable(t.TempDir(), "m", nil, store.Options{})), t.TempDir()
	claim, large := must(table.ClaimUnmarked(t.Context())), strings.Repeat("x", GroupMemory/2)
	texts := []string{"a", "b", large, "c", "d"}
	for _, text := range texts {
		commit(t, claim, []sentence.Sentence{{Text: text}}, nil)
	}
	done := must(Compaction{}.Run(t.Context(), must(Find(t.Context(), table.Root, store.Options{})), copied))
	same := slices.EqualFunc(readBack(t, copied), texts, func(row sentence.Sentence, text string) bool { return row.Text == text })
	if groups := open(done.Location + "/part-rows-00000000.parquet").RowGroups(); !same || len(groups) != 3 {
		t.Errorf("got %d row groups; the same rows: %v", len(groups), same)
	}
}
