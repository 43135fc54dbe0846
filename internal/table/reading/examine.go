package reading

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/table/ledger"
)

// examine finds out all that a partition can tell of itself. It leaves damage in the ledger's Faults.
func examine(ctx context.Context, p *ledger.Partition, inspect func(context.Context, *ledger.Part) error) (*Snapshot, error) {
	if p.OnlyPart != "" {
		held, err := p.LedgerOf(ctx, []string{p.OnlyPart}, inspect)
		return &Snapshot{Partition: p, Ledger: held}, err
	}
	// A run or a lifecycle rule that is at work meanwhile can make a sound partition look damaged, but not in the same way twice.
	const mostLooks = 3
	var before []string
	for look := 1; ; look++ {
		s, err := examineOnce(ctx, p, inspect)
		if err != nil || len(s.Ledger.Faults) == 0 || slices.Equal(s.Ledger.Faults, before) || look == mostLooks {
			return s, err
		}
		before = s.Ledger.Faults
	}
}

func examineOnce(ctx context.Context, p *ledger.Partition, inspect func(context.Context, *ledger.Part) error) (*Snapshot, error) {
	// The records are read before the listing, so that they cannot speak of parts that came after it.
	var success ledger.SuccessRecord
	if _, err := ledger.ReadRecord(ctx, p.Store, ledger.SuccessFile, &success); err != nil {
		return nil, err
	}
	record, _, err := p.ReadEnds(ctx)
	if err != nil {
		return nil, err
	}
	names, strays, err := list(ctx, p)
	if err != nil {
		return nil, err
	}
	// The listing may reach past a handover, or into a run that has begun since.
	if terms, err := p.ReadTerms(ctx); err != nil {
		return nil, err
	} else if terms.Exist() {
		p.Terms = terms
	}
	if err := p.ReadCompletions(ctx); err != nil {
		return nil, err
	}
	s := &Snapshot{Partition: p, Growing: p.Completed.IsZero() || !p.Completed.Equal(success.Completed)}
	if s.Ledger, err = p.LedgerOf(ctx, names, inspect); err != nil {
		return nil, err
	}
	for _, name := range strays {
		s.Ledger.Fault("stray: %s is not a part, but queries will read it", name)
	}
	s.checkSuccess(success)
	s.findMissing(record.Progress)
	return s, cmp.Or(s.checkSeals(ctx), s.checkKafka(ctx, record.Ends))
}

// list lists twice, because a listing that is taken while others commit can miss a part and show a later one.
// The second has all that came before any part of the first. Strays are the other files that a query engine would read.
func list(ctx context.Context, p *ledger.Partition) (parts, strays []string, err error) {
	first, err := p.PartNames(ctx)
	if err != nil {
		return nil, nil, err
	}
	// The shards count as one stream here, since a generation follows all shards of the one before.
	sequence := func(name string) string {
		if place := ledger.PlaceOf(name); place.IsKafka() {
			return place.Stream
		}
		return ""
	}
	last := map[string]string{}
	for _, name := range first {
		last[sequence(name)] = name
	}
	second, err := p.Store.List(ctx)
	for _, name := range second {
		switch _, isPart := ledger.ParsePartName(name, ledger.PartSuffix); {
		case isPart && name <= last[sequence(name)]:
			parts = append(parts, name)
		case !isPart && strings.HasSuffix(name, ledger.PartSuffix) && name[0] != '.' && name[0] != '_':
			strays = append(strays, name)
		}
	}
	return parts, strays, err
}

// checkSuccess looks for last parts that are gone, and notes the streams other than Kafka's that start late.
func (s *Snapshot) checkSuccess(success ledger.SuccessRecord) {
	l := s.Ledger
	// A record without counts is that of parts which may expire, even if none is left to tell.
	l.FromKafka = l.FromKafka || len(success.Next) > 0 && success.Parts == 0
	starts := maps.Clone(l.First)
	for _, stream := range slices.Sorted(maps.Keys(success.Next)) {
		if next, hasParts := l.Next[stream]; !hasParts && l.FromKafka {
			starts[stream] = success.Next[stream]
		} else if next < success.Next[stream] {
			l.Fault("gap: %s is missing, though %s counts it", ledger.PartName{Stream: stream, Number: next}, ledger.SuccessFile)
		}
	}
	if len(l.Faults) == 0 && !l.StartsLate() && (len(l.Parts) < success.Parts || l.Sentences < success.Sentences) {
		likely := "all parts are missing"
		if len(l.Parts) > 0 {
			last := l.Parts[len(l.Parts)-1]
			likely = fmt.Sprintf("%s or the last part of another shard is missing", ledger.PartName{Stream: last.Stream, Number: last.Number + 1})
		}
		l.Fault("gap: %s: %s counts %d sentences in %d parts, but there are %d in %d",
			likely, ledger.SuccessFile, success.Sentences, success.Parts, l.Sentences, len(l.Parts))
	}
	for stream, start := range starts {
		if l.FromKafka && !(ledger.PartName{Stream: stream}).IsKafka() {
			s.expire(ledger.Range{Stream: stream, Model: s.Model, To: start}, start)
		}
	}
}

// checkSeals looks for the last parts of a reparse that has since taken up its input, whose _SUCCESS may not count them.
// The handover was recorded only after each of their streams was sealed.
func (s *Snapshot) checkSeals(ctx context.Context) error {
	if s.Terms.TakenUp == nil {
		return nil
	}
	generations, err := s.ReadGenerations(ctx)
	for _, g := range generations {
		for shard := 0; g.Number < s.Terms.TakenUp.Generation && shard < g.Count; shard++ {
			stream := ledger.ShardStream(g.Number, shard)
			if next, hasParts := s.Ledger.Next[stream]; hasParts && !s.Ledger.Sealed[stream] && len(s.Ledger.Faults) == 0 {
				s.Ledger.Fault("gap: %s is missing, though its stream was ended by an empty part", ledger.PartName{Stream: stream, Number: next})
			}
		}
	}
	return err
}

// checkKafka holds each Kafka stream against the record of where it ended, and of where its topic began.
func (s *Snapshot) checkKafka(ctx context.Context, ends ledger.Ends) error {
	l, inherited := s.Ledger, ledger.Ends{}
	if h := s.Terms.TakenUp; h != nil {
		inherited = h.Ends
		ends.Merge(inherited)
	}
	starts := maps.Clone(l.First)
	for _, stream := range slices.Sorted(maps.Keys(ends)) {
		switch end, held := ends[stream], l.Offsets[stream]; {
		case held == nil: // the stream is listed all the same, as an empty range
			end.From, end.Skipped = end.To, 0
			l.Offsets[stream], starts[stream] = &end.Offsets, end.Next
		case end.To > held.To && end.Next > l.Next[stream]:
			l.Fault("gap: %s is missing, though the stream had reached offset %d", ledger.PartName{Stream: stream, Number: l.Next[stream]}, end.To)
		}
	}
	origins := map[string]*ledger.OriginRecord{}
	for stream, held := range l.Offsets {
		if starts[stream] == 0 {
			continue
		}
		if origins[held.Topic] == nil {
			origins[held.Topic] = &ledger.OriginRecord{}
			if _, err := ledger.ReadRecord(ctx, s.State(), ledger.OriginName(held.Topic), origins[held.Topic]); err != nil {
				return err
			}
		}
		from := max(origins[held.Topic].Start(held.Partition), inherited[stream].To)
		if from >= held.From { // the record of the origin has expired too, and was written anew
			from = 0
		}
		// The first part that is left may have skipped some offsets, which no part ever had.
		for _, gone := range ledger.Without([]ledger.Range{{Stream: stream, From: from, To: held.From}}, s.Missing) {
			s.expire(gone, starts[stream])
			starts[stream] = 0
		}
	}
	return nil
}

func (s *Snapshot) expire(gone ledger.Range, parts int64) {
	s.Expired, s.expiredParts = ledger.Union(s.Expired, []ledger.Range{gone}), s.expiredParts+parts
}

// findMissing gathers what the parts and the record say was never here.
func (s *Snapshot) findMissing(progress *ledger.Progress) {
	for _, skipped := range s.Ledger.Skipped {
		s.Missing = append(s.Missing, skipped.Range())
	}
	if progress != nil {
		s.Missing = append(s.Missing, progress.Missing...)
	}
	if progress != nil && s.Terms.TakenUp == nil { // or else the partition has since gone on by itself
		s.Behind, s.FromGrowing = progress.Behind, progress.Growing && s.Terms.First.IsReparse()
	}
	// The first two releases reparsed past a hole, and kept no record of it. It still shows between what they did reparse.
	if progress == nil && !s.Growing && !s.Ledger.StartsLate() {
		held := s.Ledger.ReparsedRanges(s.Terms.First.ReparsedModel())
		for i := 1; i < len(held); i++ {
			if hole := held[i]; hole.Stream == held[i-1].Stream {
				hole.From, hole.To = held[i-1].To, hole.From
				s.Missing = append(s.Missing, hole)
			}
		}
	}
	s.Missing = ledger.Union(s.Missing)
}
