package output

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const reparsePrefix = "the output of model "

// ReparseInput is the InputSetting of a partition that is made by reparsing a model's output.
func ReparseInput(model string) string { return reparsePrefix + model }

func (s Settings) isReparse() bool { return strings.HasPrefix(s[InputSetting], reparsePrefix) }

// isOriginal is true of the kinds of input that a reparsed partition can take up.
func (s Settings) isOriginal() bool { return s[InputSetting] == "files" || s[InputSetting] == "Kafka" }

// EarlierPart is a part of an earlier output as the input of a reparse.
type EarlierPart struct {
	// File is the part's name in its folder. Source is its name in the ledger, wherever that folder has been copied to.
	File, Source string
	// Stamp has the words for a size.
	Stamp
	// Floor is the first Kafka offset to reparse. The rows before it were reparsed from other parts.
	Floor int64
}

// reparsing is what a table keeps of the plan of a reparse.
type reparsing struct {
	// earlier is nil unless a whole partition is reparsed.
	earlier      *Partition
	earlierParts map[string]*Summary
	// expired are the sources that were deleted by age when they were half reparsed.
	expired []string
}

// reparsedSource matches model=MODEL/FILE. It goes on with #ID@FLOOR if the name or the offsets were another part's before.
var reparsedSource = regexp.MustCompile(`^model=([^/]+)/(part-[^/#]+\.parquet)(?:#\w+@(\d+))?$`)

// reparsedPart reports false unless the span's input is a part of an earlier output.
func (s *Span) reparsedPart() (model string, name partName, isPart bool) {
	if s.Path != "" || !strings.HasPrefix(s.Source, partitionPrefix) {
		return "", partName{}, false
	}
	match := reparsedSource.FindStringSubmatch(s.Source)
	if match == nil {
		return "", partName{}, false
	}
	return match[1], placeOf(match[2]), true
}

func (s *Span) isReparsed() bool {
	_, _, isPart := s.reparsedPart()
	return isPart
}

func stampOf(part Manifest) Stamp { return Stamp{Size: part.Words, Modified: part.Written.UnixNano()} }

// PlanReparse makes inputs of some parts of an earlier output. The target is nil if the rows go elsewhere.
func PlanReparse(ctx context.Context, earlier *Partition, names []string, target *Table) ([]EarlierPart, error) {
	summaries, err := earlier.summaries(ctx, names)
	if err != nil {
		return nil, err
	}
	var parts []EarlierPart
	// byPlace goes by the footers, since a file may have been renamed.
	byPlace := map[partName]*Summary{}
	for _, file := range names {
		summary := summaries[file]
		if summary == nil {
			continue
		}
		if byPlace[summary.place()] != nil {
			return nil, fmt.Errorf("%s: %s is there twice, once as %s; delete the copy", earlier, summary.Name(), file)
		}
		byPlace[summary.place()] = summary
		parts = append(parts, EarlierPart{File: file, Source: partitionPrefix + earlier.Model + "/" + summary.Name(), Stamp: stampOf(summary.Manifest)})
	}
	slices.SortFunc(parts, func(a, b EarlierPart) int { return strings.Compare(a.Source, b.Source) })
	if target == nil {
		return parts, nil
	}
	past, err := target.pastReparses(ctx, earlier, byPlace)
	if err != nil {
		return nil, err
	}
	if target.earlierParts = map[string]*Summary{}; earlier.onlyPart == "" {
		target.earlier = earlier
	}
	var planned []EarlierPart
	for _, part := range parts {
		summary := summaries[part.File]
		if wanted, err := past.place(&part, summary); err != nil {
			return nil, fmt.Errorf("%s has changed since it was parsed into %s: %w; "+
				"go on from the partition that this reparse began with, or give another --out", earlier.store.Sub(part.File), target, err)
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
	settings Settings
	// sources are those of the parts that are still there.
	sources map[partName]string
	// gone are the reparsed parts that are not, by stream.
	gone map[string][]*Span
	// anyGone and copyGone say whether there is such a part, and one that compaction made.
	anyGone, copyGone bool
}

func (t *Table) pastReparses(ctx context.Context, earlier *Partition, parts map[partName]*Summary) (*pastReparses, error) {
	terms, err := earlier.readTerms(ctx)
	if err != nil {
		return nil, err
	}
	listed, err := earlier.allPartNames(ctx)
	if err != nil {
		return nil, err
	}
	ledger, err := t.readLedger(ctx, nil)
	if err != nil {
		return nil, err
	}
	past := &pastReparses{settings: terms.first, sources: map[partName]string{}, gone: map[string][]*Span{}}
	for source, span := range ledger.Inputs {
		model, name, isPart := span.reparsedPart()
		if !isPart || model != earlier.Model {
			continue
		}
		_, isListed := slices.BinarySearch(listed, name.String())
		// Of a part from files that was written anew with as many words, the source compares the rows.
		if now := parts[name]; now != nil && (stampOf(now.Manifest) == span.Stamp || now.Kafka == nil && now.Words == span.Size) {
			past.sources[name] = source
		} else if now != nil || !isListed {
			past.gone[name.stream], past.anyGone = append(past.gone[name.stream], span), true
			past.copyGone = past.copyGone || span.Reparsed != nil && span.Reparsed.Copied != nil
			if !span.Done && now == nil && ledger.fromKafka {
				t.log.Warn("a part was deleted when it was half reparsed, so the rest of its rows are missing", "part", source)
				t.expired = append(t.expired, source)
			}
		}
	}
	return past, nil
}

// place gives a part the source and the floor with which no row is reparsed twice. It reports false if that leaves nothing.
func (p *pastReparses) place(part *EarlierPart, summary *Summary) (wanted bool, err error) {
	if source, known := p.sources[summary.place()]; known {
		part.Source = source
		part.Floor, _ = strconv.ParseInt(reparsedSource.FindStringSubmatch(source)[3], 10, 64) // 0 if there is none
		return true, nil
	}
	if summary.Kafka == nil && p.anyGone && (summary.Copied != nil || p.copyGone) {
		return false, errors.New("one is a compacted copy of the other")
	}
	nameTaken, floor := false, int64(0)
	for _, span := range p.gone[summary.Stream] {
		_, name, _ := span.reparsedPart()
		same := name == summary.place()
		switch {
		case summary.Kafka != nil && span.Reparsed != nil && span.Reparsed.Kafka.sameTopic(*summary.Kafka):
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
