package reading

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/store"
)

// findLags compares the snapshot with the partitions beside it that may have got more input since: those that it was
// reparsed from, and those that have been written to since it was first complete. The result replaces what a copy has
// recorded of the same partition. One that cannot be read says nothing of this one, and is passed over.
func (s *Snapshot) findLags(ctx context.Context, options store.Options) error {
	location, isInFolder := strings.CutSuffix(s.String(), ledger.PartitionPrefix+s.Model)
	folder, err := store.Open(cmp.Or(location, "."), options)
	if !isInFolder || err != nil {
		return nil
	}
	others, _ := ledger.PartitionsIn(ctx, folder)
	ancestors := ancestorsOf(s.Partition, others)
	covered := sync.OnceValue(func() *coverage { return coverageOf(s.Ledger) })
	for _, other := range others {
		if other.Model == s.Model {
			continue
		}
		s.Behind = slices.DeleteFunc(slices.Clone(s.Behind), func(lag ledger.Lag) bool { return lag.Model == other.Model })
		if !ancestors[other.Model] && !other.MayHaveGrownSince(s.Partition) {
			continue
		}
		if lacking, err := covered().lacksOf(ctx, other); err == nil && lacking > 0 {
			s.Behind = append(s.Behind, ledger.Lag{Model: other.Model, Sentences: lacking})
		}
	}
	return ctx.Err()
}

// ancestorsOf gives the model that a partition was reparsed from, the one that that was reparsed from, and so on.
func ancestorsOf(p *ledger.Partition, others []*ledger.Partition) map[string]bool {
	ancestors := map[string]bool{}
	for model := p.Terms.First.ReparsedModel(); model != "" && !ancestors[model]; {
		ancestors[model] = true
		if at := slices.IndexFunc(others, func(other *ledger.Partition) bool { return other.Model == model }); at >= 0 {
			model = others[at].Terms.First.ReparsedModel()
		}
	}
	return ancestors
}

// coverage is how far a partition goes in the original input, which is all that two models' partitions have in common.
type coverage struct {
	// inputs has the span that goes furthest, both by its source and by its path.
	inputs map[string]*ledger.Span
	// ends has the last offset, by stream.
	ends map[string]int64
}

func coverageOf(l *ledger.Ledger) *coverage {
	c := &coverage{inputs: map[string]*ledger.Span{}, ends: map[string]int64{}}
	for _, part := range l.Parts {
		c.add(&part.Summary)
	}
	for stream, offsets := range l.Offsets {
		c.ends[stream] = max(c.ends[stream], offsets.To)
	}
	return c
}

func (c *coverage) add(part *ledger.Summary) {
	if part.Kafka != nil {
		c.ends[part.Stream] = max(c.ends[part.Stream], part.Kafka.To)
	}
	for i := range part.Spans {
		span := &part.Spans[i]
		if span.Reparsed != nil {
			c.add(span.Reparsed)
		}
		for _, key := range []string{span.Source, span.Path} {
			if key != "" && !reaches(c.inputs[key], span) {
				c.inputs[key] = span
			}
		}
	}
}

// reaches reports whether one span of an input goes at least as far as another. Sizes count before items, because
// text that is added to a file can lengthen its last item, and editions of the reading cut a file differently.
func reaches(held, span *ledger.Span) bool {
	return held != nil && (held.Done && held.Size >= span.Size || held.To > span.To || held.To == span.To && held.Digest == span.Digest && !span.Done)
}

// lacksOf counts the sentences of another partition that lie beyond the coverage.
func (c *coverage) lacksOf(ctx context.Context, other *ledger.Partition) (sentences int64, err error) {
	names, err := other.PartNames(ctx)
	if err != nil {
		return 0, err
	}
	parts, err := other.Summaries(ctx, slices.DeleteFunc(names, func(name string) bool {
		reparsed := c.inputs[ledger.PartitionPrefix+other.Model+"/"+name]
		return reparsed != nil && reparsed.Done
	}))
	for _, part := range parts {
		sentences += c.lacks(part)
	}
	return sentences, err
}

// lacks leaves out a part from Kafka that the coverage ends inside, so its count can be too low, but not too high.
func (c *coverage) lacks(part *ledger.Summary) (sentences int64) {
	if part.Kafka != nil && part.Kafka.From >= c.ends[part.Stream] {
		return part.Sentences
	}
	for i := range part.Spans {
		switch span := &part.Spans[i]; {
		case span.Reparsed != nil:
			sentences += c.lacks(span.Reparsed)
		case !span.IsReparsed() && !reaches(c.inputs[span.Source], span) && !reaches(c.inputs[span.Path], span):
			sentences += span.Sentences
		}
	}
	return sentences
}
