package output

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/reading"
)

// EarlierPart is a part of an earlier output as the input of a reparse.
type EarlierPart struct {
	Entry *ledger.Entry
	// Source is the part's name in the ledger, wherever its folder has been copied to.
	Source string
	// Stamp has the words for a size.
	ledger.Stamp
	// Floor is the first Kafka offset to reparse. The rows before it were reparsed from other parts.
	Floor int64
}

// reparsing is what a table keeps of the plan of a reparse.
type reparsing struct {
	// earlierParts has, by its source, what each part of the input covers. It is stored with the span that finishes that part.
	earlierParts map[string]*ledger.Summary
	// expired are the sources that were deleted by age when they were half reparsed.
	expired []string
}

// PlanReparse makes inputs of the parts of an earlier output. The target is nil if the rows go elsewhere.
// It fails if parts have expired that the target still needed, unless skipExpired is set.
func PlanReparse(ctx context.Context, earlier *reading.Snapshot, target *Table, skipExpired bool) ([]EarlierPart, error) {
	var parts []EarlierPart
	for _, entry := range earlier.Ledger.Parts {
		parts = append(parts, EarlierPart{Entry: entry, Source: ledger.SourceOf(earlier.Model, entry.Manifest), Stamp: ledger.StampOf(entry.Manifest)})
	}
	// The order goes by the footers, since a file that the user picked may have been renamed.
	slices.SortFunc(parts, func(a, b EarlierPart) int { return strings.Compare(a.Source, b.Source) })
	if target == nil {
		return parts, nil
	}
	target.Keep(earlier.MetaNames())
	held, err := target.ReadLedger(ctx)
	if err != nil {
		return nil, err
	}
	if err := target.followForReparse(ctx, earlier, held, skipExpired); err != nil {
		return nil, err
	}
	past, err := target.pastReparses(ctx, earlier, held)
	if err != nil {
		return nil, err
	}
	target.earlierParts = map[string]*ledger.Summary{}
	var planned []EarlierPart
	for _, part := range parts {
		summary := part.Entry.Summary
		if wanted, err := past.place(&part, &summary); err != nil {
			return nil, fmt.Errorf("%s has changed since it was parsed into %s: %w; "+
				"go on from the partition that this reparse began with, or give another --out", earlier.Store.Sub(part.Entry.File), target, err)
		} else if !wanted {
			continue
		}
		if summary.Settings == nil { // the first release did not repeat them in each part
			summary.Settings = past.settings
		}
		target.earlierParts[part.Source], planned = &summary, append(planned, part)
	}
	return planned, nil
}

// followForReparse leaves it to Use to refuse a table that is no reparse of this partition, or is one no longer.
func (t *Table) followForReparse(ctx context.Context, earlier *reading.Snapshot, held *ledger.Ledger, skipExpired bool) error {
	recorded, err := t.Recorded(ctx)
	if err != nil || recorded != nil && recorded.ReparsedModel() != earlier.Model {
		return err
	}
	lost, err := t.Follow(ctx, earlier, held)
	return cmp.Or(err, t.refuseLoss(lost, "reparsed", skipExpired))
}

// pastReparses compares what has been reparsed with the parts that the earlier output has now.
// They differ when parts were deleted by age, or when the output was compacted or written anew.
type pastReparses struct {
	model    string
	settings ledger.Settings
	// sources are those of the parts that are still there.
	sources map[ledger.PartName]string
	// gone are the reparsed parts that are not, by stream.
	gone map[string][]*ledger.Span
	// anyGone and copyGone say whether there is such a part, and one that compaction made.
	anyGone, copyGone bool
}

// pastReparses sorts the parts that the table has reparsed into those that the earlier output still has, and those that are gone.
func (t *Table) pastReparses(ctx context.Context, earlier *reading.Snapshot, held *ledger.Ledger) (*pastReparses, error) {
	terms, err := earlier.ReadTerms(ctx)
	if err != nil {
		return nil, err
	}
	listed, err := earlier.AllPartNames(ctx)
	if err != nil {
		return nil, err
	}
	parts := map[ledger.PartName]*ledger.Entry{}
	for _, part := range earlier.Ledger.Parts {
		parts[part.Place()] = part
	}
	past := &pastReparses{model: earlier.Model, settings: terms.First, sources: map[ledger.PartName]string{}, gone: map[string][]*ledger.Span{}}
	for source, span := range held.Inputs {
		model, name, isPart := span.ReparsedPart()
		if !isPart || model != earlier.Model {
			continue
		}
		_, isListed := slices.BinarySearch(listed, name.String())
		// Of a part from files that was written anew with as many words, the source compares the rows.
		if now := parts[name]; now != nil && (ledger.StampOf(now.Manifest) == span.Stamp || now.Kafka == nil && now.Words == span.Size) {
			past.sources[name] = source
		} else if now != nil || !isListed {
			past.gone[name.Stream], past.anyGone = append(past.gone[name.Stream], span), true
			past.copyGone = past.copyGone || span.Reparsed != nil && span.Reparsed.Copied != nil
			if !span.Done && now == nil && held.FromKafka {
				t.expired = append(t.expired, source)
			}
		}
	}
	return past, nil
}

// place gives a part the source and the floor with which no row is reparsed twice. It reports false if that leaves nothing.
func (p *pastReparses) place(part *EarlierPart, summary *ledger.Summary) (wanted bool, err error) {
	if source, known := p.sources[summary.Place()]; known {
		part.Source = source
		part.Floor = ledger.FloorOf(source)
		return true, nil
	}
	if summary.Kafka == nil && p.anyGone && (summary.Copied != nil || p.copyGone) {
		return false, errors.New("one is a compacted copy of the other")
	}
	nameTaken, floor := false, int64(0)
	for _, span := range p.gone[summary.Stream] {
		_, name, _ := span.ReparsedPart()
		same := name == summary.Place()
		switch {
		case summary.Kafka != nil && span.Reparsed != nil && span.Reparsed.Kafka.SameTopic(*summary.Kafka):
			nameTaken, floor = nameTaken || same, max(floor, span.Reparsed.Kafka.To)
		case same || summary.Copied != nil:
			return false, errors.New("another part had its place")
		}
	}
	if summary.Kafka == nil || !nameTaken && summary.Kafka.From >= floor {
		return true, nil
	}
	part.Source, part.Floor = ledger.SourceFrom(p.model, summary.Manifest, floor), floor
	return summary.Kafka.To > floor, nil
}
