package output

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/table/ledger"
)

// EarlierPart is a part of an earlier output as the input of a reparse.
type EarlierPart struct {
	// File is the part's name in its folder. Source is its name in the ledger, wherever that folder has been copied to.
	File, Source string
	// Stamp has the words for a size.
	ledger.Stamp
	// Floor is the first Kafka offset to reparse. The rows before it were reparsed from other parts.
	Floor int64
}

// reparsing is what a table keeps of the plan of a reparse.
type reparsing struct {
	// earlier is nil unless a whole partition is reparsed.
	earlier      *ledger.Partition
	earlierParts map[string]*ledger.Summary
	// expired are the sources that were deleted by age when they were half reparsed.
	expired []string
}

// PlanReparse makes inputs of some parts of an earlier output. The target is nil if the rows go elsewhere.
func PlanReparse(ctx context.Context, earlier *ledger.Partition, names []string, target *Table) ([]EarlierPart, error) {
	summaries, err := earlier.Summaries(ctx, names)
	if err != nil {
		return nil, err
	}
	var parts []EarlierPart
	// byPlace goes by the footers, since a file may have been renamed.
	byPlace := map[ledger.PartName]*ledger.Summary{}
	for _, file := range names {
		summary := summaries[file]
		if summary == nil {
			continue
		}
		if byPlace[summary.Place()] != nil {
			return nil, fmt.Errorf("%s: %s is there twice, once as %s; delete the copy", earlier, summary.Name(), file)
		}
		byPlace[summary.Place()] = summary
		parts = append(parts, EarlierPart{File: file, Source: ledger.PartitionPrefix + earlier.Model + "/" + summary.Name(), Stamp: ledger.StampOf(summary.Manifest)})
	}
	slices.SortFunc(parts, func(a, b EarlierPart) int { return strings.Compare(a.Source, b.Source) })
	if target == nil {
		return parts, nil
	}
	target.Keep(earlier.MetaNames())
	past, err := target.pastReparses(ctx, earlier, byPlace)
	if err != nil {
		return nil, err
	}
	if target.earlierParts = map[string]*ledger.Summary{}; earlier.OnlyPart == "" {
		target.earlier = earlier
	}
	var planned []EarlierPart
	for _, part := range parts {
		summary := summaries[part.File]
		if wanted, err := past.place(&part, summary); err != nil {
			return nil, fmt.Errorf("%s has changed since it was parsed into %s: %w; "+
				"go on from the partition that this reparse began with, or give another --out", earlier.Store.Sub(part.File), target, err)
		} else if !wanted {
			continue
		}
		if summary.Settings == nil {
			summary.Settings = past.settings
		}
		target.earlierParts[part.Source], planned = summary, append(planned, part)
	}
	return planned, nil
}

// pastReparses compares what has been reparsed with the parts that the earlier output has now.
// They differ when parts were deleted by age, or when the output was compacted or written anew.
type pastReparses struct {
	settings ledger.Settings
	// sources are those of the parts that are still there.
	sources map[ledger.PartName]string
	// gone are the reparsed parts that are not, by stream.
	gone map[string][]*ledger.Span
	// anyGone and copyGone say whether there is such a part, and one that compaction made.
	anyGone, copyGone bool
}

func (t *Table) pastReparses(ctx context.Context, earlier *ledger.Partition, parts map[ledger.PartName]*ledger.Summary) (*pastReparses, error) {
	terms, err := earlier.ReadTerms(ctx)
	if err != nil {
		return nil, err
	}
	listed, err := earlier.AllPartNames(ctx)
	if err != nil {
		return nil, err
	}
	held, err := t.ReadLedger(ctx, nil)
	if err != nil {
		return nil, err
	}
	past := &pastReparses{settings: terms.First, sources: map[ledger.PartName]string{}, gone: map[string][]*ledger.Span{}}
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
				t.log.Warn("a part was deleted when it was half reparsed, so the rest of its rows are missing", "part", source)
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
	part.Source, part.Floor = fmt.Sprintf("%s#%s@%d", part.Source, summary.ID, floor), floor
	return summary.Kafka.To > floor, nil
}
