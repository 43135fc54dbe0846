package answers

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/arcmill/arcmill/internal/base/printable"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/reading"
)

// known is the input that a folder has read in parts which its source no longer has.
type known struct {
	// spans are by their source, and have sentences. Inputs also has the sources of the spans that have none.
	spans  map[string][]ledger.Span
	inputs map[string]bool
	// offsets include those that reparsed parts go back to. Topics has a range of each stream that was read directly.
	offsets []ledger.Range
	topics  map[string]ledger.Offsets
	// compacted says that some of the parts were copies. Blind says that some did not say what input they had.
	compacted, blind bool
}

func knownFrom(gone map[string]*ledger.Summary) *known {
	k := &known{inputs: map[string]bool{}, spans: map[string][]ledger.Span{}, topics: map[string]ledger.Offsets{}}
	for _, part := range gone {
		k.offsets = append(k.offsets, offsetsIn(part)...)
		k.compacted, k.blind = k.compacted || part.Copied != nil, k.blind || part.Stream == ledger.UnmarkedStream
		if part.Kafka != nil {
			k.topics[part.Stream] = *part.Kafka
		}
		for _, span := range part.Spans {
			if k.inputs[span.Source] = true; span.Sentences > 0 {
				k.spans[span.Source] = append(k.spans[span.Source], span)
			}
		}
	}
	k.offsets = ledger.Union(k.offsets)
	return k
}

// offsetsIn gives the Kafka offsets that a part holds, through any number of reparses.
func offsetsIn(part *ledger.Summary) (ranges []ledger.Range) {
	if part.Kafka != nil {
		ranges = append(ranges, part.Kafka.Range())
	}
	for _, span := range part.Spans {
		ranges = append(ranges, offsetsBehind(span)...)
	}
	return ranges
}

func offsetsBehind(span ledger.Span) []ledger.Range {
	if span.Reparsed == nil {
		return nil
	}
	return ledger.Without(offsetsIn(span.Reparsed), []ledger.Range{{Stream: span.Reparsed.Stream, To: ledger.FloorOf(span.Source)}})
}

// overlap gives the stretches of some ranges that others cover too.
func overlap(ranges, others []ledger.Range) []ledger.Range {
	return ledger.Without(ranges, ledger.Without(ranges, others))
}

var errCannotTell = errors.New("has some rows that were read before, and they cannot be told from the others")

// mark notes which of a task's rows are known. It reports false if they all are.
func (k *known) mark(task *Task) (isNew bool, err error) {
	part := task.Span.Reparsed
	if part.Kafka != nil {
		offsets := []ledger.Range{part.Kafka.Range()}
		task.knownOffsets = overlap(offsets, k.offsets)
		return len(task.knownOffsets) == 0 || !slices.Equal(task.knownOffsets, offsets), nil
	}
	if k.blind {
		return false, errCannotTell
	}
	var row, knownCount int64
	for _, span := range part.Spans {
		rows, err := k.rowsOf(span)
		if err != nil {
			return false, err
		}
		for _, r := range rows {
			task.knownRows, knownCount = append(task.knownRows, ledger.Range{From: row + r.From, To: row + r.To}), knownCount+r.To-r.From
		}
		row += span.Sentences
	}
	// Spans count the sentences that were found, of which a program's own stage may have dropped some.
	if knownCount > 0 && knownCount < row && row != part.Sentences {
		return false, errCannotTell
	}
	return knownCount == 0 || knownCount < row, nil
}

// rowsOf gives the rows of a span that are known, counted from its first.
func (k *known) rowsOf(span ledger.Span) ([]ledger.Range, error) {
	earlier, whole := k.spans[span.Source], []ledger.Range{{To: span.Sentences}}
	if !k.inputs[span.Source] && len(overlap(offsetsBehind(span), k.offsets)) > 0 {
		return nil, errors.New("is a reparse of rows that were read before")
	}
	var rows, items []ledger.Range
	counted, firstItem := span.Before >= 0, int64(math.MaxInt64)
	for _, e := range earlier {
		rows = append(rows, ledger.Range{From: e.Before - span.Before, To: e.Before - span.Before + e.Sentences})
		items = append(items, ledger.Range{From: e.From, To: e.To})
		counted, firstItem = counted && e.Before >= 0, min(firstItem, e.From)
	}
	if counted || len(earlier) == 0 {
		return overlap(whole, rows), nil
	}
	// The input's first rows have expired on one side, so the rest cannot be counted. Whole spans can still be compared.
	own := []ledger.Range{{From: span.From, To: span.To}}
	switch {
	case len(overlap(own, items)) == 0:
		return nil, nil
	case len(ledger.Without(own, items, []ledger.Range{{To: firstItem}})) == 0:
		return whole, nil
	}
	return nil, errCannotTell
}

// checkSource makes sure that the known input is the source's too, or has expired there.
// Only if strict is it an error that the source has less.
func (k *known) checkSource(source *reading.Snapshot, parts []*ledger.Summary, strict bool) error {
	expires, compacted := source.Ledger.FromKafka, k.compacted
	for stream, offsets := range k.topics {
		if now := source.Ledger.Offsets[stream]; now != nil && !now.SameTopic(offsets) || !expires && strict {
			return fmt.Errorf("it is not from the same topic %s", offsets.Topic)
		}
	}
	now := map[string][]ledger.Span{}
	for _, part := range parts {
		compacted = compacted || part.Copied != nil
		for _, span := range part.Spans {
			if k.spans[span.Source] != nil {
				now[span.Source] = append(now[span.Source], span)
			}
		}
	}
	for _, input := range slices.Sorted(maps.Keys(k.spans)) {
		read := slices.MaxFunc(k.spans[input], compareEnds)
		spans, last := now[input], ledger.Span{}
		if len(spans) > 0 {
			last = spans[len(spans)-1]
		}
		switch {
		case slices.ContainsFunc(spans, func(span ledger.Span) bool { return span.Digest == read.Digest }):
		case expires && read.IsReparsed(), source.OnlyPart != "" && len(spans) == 0:
		// A copy joins spans, so the digest of the place where the folder stopped may be gone.
		case compacted && (last.To > read.To || last.Size > read.Size):
		case last.Done && (!compacted || last.Size == read.Size):
			return fmt.Errorf("its rows of %s are not those that were read", printable.Line(input))
		case strict:
			return fmt.Errorf("it lacks rows of %s that were read", printable.Line(input))
		}
	}
	return nil
}

// compareEnds orders two spans of an input. Sentences count before items, since text that is added to a file can lengthen its last item.
func compareEnds(a, b ledger.Span) int {
	if a.Before < 0 || b.Before < 0 {
		return cmp.Compare(a.To, b.To)
	}
	return cmp.Compare(a.Before+a.Sentences, b.Before+b.Sentences)
}
