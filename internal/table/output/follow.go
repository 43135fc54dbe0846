package output

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/reading"
)

// following is what a table knows of the partition that it is made from, by a reparse, a compaction or a query.
type following struct {
	source *reading.Snapshot
	// progress is what this run has to record before its first commit, or nil if there is nothing to remember.
	progress *ledger.Progress
}

// Follow notes that the table is made from a snapshot, and returns what the source has lost by age since the last run,
// unread. What it had lost before the first run is no such loss. Both go on record with the next commit, so a caller
// that must not go on without them has to stop here.
func (t *Table) Follow(ctx context.Context, source *reading.Snapshot, held *ledger.Ledger) (lost []ledger.Range, err error) {
	if source.OnlyPart != "" {
		return nil, nil
	}
	record, _, err := t.ReadEnds(ctx)
	if err != nil {
		return nil, err
	}
	read := t.rangesRead(source, held)
	known := cmp.Or(record.Progress, &ledger.Progress{})
	progress := &ledger.Progress{Reached: map[string]int64{}, Behind: source.Behind, Growing: known.Growing, Sentences: known.Sentences}
	for _, expired := range source.Expired {
		before := expired
		before.From, before.To = 0, known.Reached[expired.Stream]
		unread := ledger.Without([]ledger.Range{expired}, read, source.Missing, []ledger.Range{before})
		if record.Progress == nil {
			before.To = startOfReading(expired.Stream, read, held, record.Ends)
			if held.StartsLate() { // the table may well have had these rows, in parts of its own that have expired
				unread = ledger.Without(unread, []ledger.Range{before})
			}
		}
		progress.Missing, progress.Reached[expired.Stream] = append(progress.Missing, unread...), max(progress.Reached[expired.Stream], expired.To)
		lost = append(lost, ledger.Without(unread, []ledger.Range{before})...)
	}
	progress.Missing = append(progress.Missing, source.Missing...)
	if t.source = source; record.Progress != nil || source.Ledger.FromKafka || len(source.Notes()) > 0 {
		t.progress = progress
	}
	return lost, nil
}

// rangesRead gives what the table's own parts hold of the source's streams.
func (t *Table) rangesRead(source *reading.Snapshot, held *ledger.Ledger) (read []ledger.Range) {
	if !t.compacting {
		return held.ReparsedRanges(source.Model)
	}
	for _, part := range held.Parts {
		if part.Kafka != nil {
			read = append(read, part.Range(""))
			continue
		}
		for stream, last := range part.Copied {
			read = append(read, ledger.Range{Stream: stream, Model: source.Model, To: last.Number + 1})
		}
	}
	return ledger.Union(read)
}

// startOfReading guesses where a stream stood when a table without a record of its progress began to follow it.
// That is a new table, or one of the first two releases.
func startOfReading(stream string, read []ledger.Range, held *ledger.Ledger, ends ledger.Ends) int64 {
	if first := slices.IndexFunc(read, func(r ledger.Range) bool { return r.Stream == stream }); first >= 0 {
		return max(read[first].From, ends[stream].To)
	}
	// Nothing was read yet, or the parts that would show it have expired too, or they are of the first release, and do not say.
	for _, span := range held.Inputs {
		if _, name, isPart := span.ReparsedPart(); isPart && span.Done && span.Reparsed == nil && name.Stream == stream {
			return math.MaxInt64
		}
	}
	if len(held.Parts) == 0 || held.StartsLate() {
		return math.MaxInt64
	}
	return ends[stream].To
}

// refuseLoss is for a copy, which is trusted in place of its source.
func (t *Table) refuseLoss(lost []ledger.Range, verb string, skipExpired bool) error {
	if len(lost) == 0 {
		return nil
	}
	if !skipExpired {
		return fmt.Errorf("%s: %s were deleted before they were %s into %s; restore their parts, or add --skip-expired to go on without them",
			t.source, ledger.ListRanges(lost), verb, t)
	}
	t.log.Warn("going on without parts that expired before they were "+verb, "input", t.source.String(), "missing", ledger.ListRanges(lost))
	return nil
}

// CatchUp is called when the table holds all of its input, or of the snapshot that it follows. It writes _SUCCESS, unless
// that snapshot was growing. A reparse of a topic's partition gets one even so, because a stream never ends, and a
// partition that was never complete cannot be the newest.
func (t *Table) CatchUp(ctx context.Context, held *ledger.Ledger) error {
	source := t.source
	if source == nil {
		return t.MarkComplete(ctx, held)
	}
	if err := t.pin(ctx); err != nil {
		return err
	}
	if t.progress != nil {
		progress := *t.progress
		progress.Reached, progress.Growing, progress.Sentences = map[string]int64{}, source.Growing || source.FromGrowing, 0
		if progress.Growing {
			progress.Sentences = held.Sentences
		}
		for _, part := range source.Ledger.Parts {
			if source.Ledger.FromKafka {
				progress.Reached[part.Stream] = part.Range("").To
			}
		}
		if err := t.recordEnds(ctx, nil, &progress); err != nil {
			return t.unwritable(err)
		}
	}
	if t.reparses() {
		if err := t.copyPositions(ctx, source.Partition); err != nil {
			return t.unwritable(err)
		}
	}
	if source.Growing && (!t.reparses() || !source.Ledger.FromKafka) {
		t.Tidy(ctx)
		return nil
	}
	return t.MarkComplete(ctx, held)
}

// reparses is true if the table is made from a whole partition by parsing.
func (t *Table) reparses() bool { return t.source != nil && t.earlierParts != nil }

// hasCaughtUp reports whether the last reparse into the table ran to its end.
func (t *Table) hasCaughtUp(ctx context.Context, held *ledger.Ledger) (bool, error) {
	if found, err := ledger.ReadRecord(ctx, t.Store, ledger.SuccessFile, &ledger.SuccessRecord{}); found || err != nil {
		return found, err
	}
	record, _, err := t.ReadEnds(ctx)
	return record.Progress != nil && record.Progress.Growing && record.Progress.Sentences == held.Sentences, err
}
