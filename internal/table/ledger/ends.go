package ledger

import (
	"context"
	"time"
)

// End is the last range of a Kafka stream, and the number of its next part.
type End struct {
	Offsets
	Next int64 `json:"next"`
}

// EndOf takes the last part of a Kafka stream.
func EndOf(last Manifest) End { return End{*last.Kafka, last.Number + 1} }

// Ends are by stream.
type Ends map[string]End

// Merge keeps the later of two ends, and reports whether there was any that is later.
func (e Ends) Merge(others Ends) (changed bool) {
	for stream, other := range others {
		known, has := e[stream]
		later := known
		if !has || other.To > known.To {
			later = other
		}
		later.Next = max(known.Next, other.Next)
		e[stream], changed = later, changed || !has || later != known
	}
	return changed
}

// EndsRecord keeps the position of an idle stream after a rule that deletes by age has taken its last part.
// Each record holds all streams and replaces those before it, so that it stays younger than any such rule allows.
type EndsRecord struct {
	Versioned
	Written time.Time `json:"written"`
	Ends    Ends      `json:"ends"`
	// Progress is set in a partition that is made from another.
	Progress *Progress `json:"progress,omitempty"`
}

// EndsRecords count upwards, and only the last is kept.
const EndsRecords series = "ends"

// ReadEnds merges the records, of which there are several only for a moment, or after a crash.
func (p *Partition) ReadEnds(ctx context.Context) (merged EndsRecord, numbers []int64, err error) {
	for replaced := true; replaced; {
		merged, replaced = EndsRecord{Ends: Ends{}}, false
		if numbers, err = EndsRecords.List(ctx, p.State()); err != nil {
			return merged, nil, err
		}
		for _, number := range numbers {
			var record EndsRecord
			found, err := ReadRecord(ctx, p.State(), EndsRecords.Name(number), &record)
			if err != nil {
				return merged, nil, err
			}
			if merged.Ends.Merge(record.Ends); record.Progress != nil {
				merged.Progress = merged.Progress.Then(*record.Progress)
			}
			merged.Written, replaced = record.Written, replaced || !found
		}
	}
	return merged, numbers, nil
}

// KnownEnds are the positions that do not depend on a part: the recorded ones, and those taken up from an earlier model.
func (p *Partition) KnownEnds(ctx context.Context) (Ends, error) {
	record, _, err := p.ReadEnds(ctx)
	if p.Terms.TakenUp != nil {
		record.Ends.Merge(p.Terms.TakenUp.Ends)
	}
	return record.Ends, err
}
