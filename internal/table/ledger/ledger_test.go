package ledger

import (
	"slices"
	"testing"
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
		l := NewLedger(nil)
		for _, part := range []Manifest{
			{Kafka: &Offsets{Topic: "t", To: 5}},
			{Number: c.number, Settings: c.settings, Kafka: &Offsets{Topic: "t", From: 8, To: 9, Skipped: c.skipped}},
		} {
			part.ID, part.Stream = "id", KafkaStream("t", 0)
			l.Add(&Entry{Summary: Summary{Manifest: part}, File: part.Name()})
		}
		if l.Finish(); len(l.Faults) > 0 != c.isFault || !c.isFault && !slices.Equal(l.Skipped, []Offsets{{Topic: "t", From: 5, To: 8}}) {
			t.Errorf("%s: got the faults %q and the skips %+v", name, l.Faults, l.Skipped)
		}
	}
}
