package kafka

import (
	"context"
	"fmt"

	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/output"
)

// position is the offset at which a partition goes on, and the claim on its next part if there is a table.
type position struct {
	offset int64
	claim  *output.Claim
}

// positions finds where each partition ends in the output. One that has nothing there yet stands at the topic's origin.
func (s *Source) positions(ctx context.Context, partitions []int32) (map[int32]position, error) {
	recorded, err := s.recorded(ctx, partitions)
	if err != nil {
		return nil, err
	}
	// This check comes first, so that the origin of a wrong topic is not recorded.
	for _, one := range recorded {
		if one.Last != nil && !s.client.mayBe(one.Last.TopicID) {
			return nil, s.otherTopic()
		}
	}
	if s.origin == nil {
		origin, err := s.findOrigin(ctx)
		if err != nil {
			return nil, err
		}
		s.origin = &origin
	}
	positions := map[int32]position{}
	for i, partition := range partitions {
		offset := s.origin.Start(partition)
		if last := recorded[i].Last; last != nil {
			offset = last.To
		}
		positions[partition] = position{offset, recorded[i].Claim}
	}
	return positions, nil
}

func (s *Source) recorded(ctx context.Context, partitions []int32) ([]output.Position, error) {
	if s.Table != nil {
		return s.Table.Positions(ctx, s.Address.Topic, partitions)
	}
	recorded := make([]output.Position, len(partitions))
	for i, partition := range partitions {
		if offset, known := s.reached[partition]; known {
			recorded[i].Last = &ledger.Offsets{To: offset}
		}
	}
	return recorded, nil
}

func (s *Source) findOrigin(ctx context.Context) (ledger.Origin, error) {
	present := func() (ledger.Origin, error) {
		t, err := s.client.current(ctx)
		if err != nil {
			return ledger.Origin{}, err
		}
		now, err := s.client.bounds(ctx, t.partitions())
		origin := ledger.Origin{TopicID: t.id}
		for _, partition := range t.partitions() {
			origin.Starts = append(origin.Starts, now[partition].start)
		}
		return origin, err
	}
	if s.Table == nil {
		return present()
	}
	origin, err := s.Table.Origin(ctx, s.Address.Topic, present)
	if err == nil && !s.client.mayBe(origin.TopicID) {
		err = s.otherTopic()
	}
	return origin, err
}

// earliest lets the table see whether the topic still has what an earlier model parsed and this one lacks.
func (s *Source) earliest(ctx context.Context, topic string, partition int32) (int64, error) {
	if topic != s.Address.Topic {
		return 0, nil // the run that reads that topic checks it against its position
	}
	now, err := s.client.bounds(ctx, []int32{partition})
	return now[partition].start, err
}

func (s *Source) otherTopic() error {
	return fmt.Errorf("%s is not the topic that the output was parsed from: it was created anew, or is in another cluster; "+
		"give another --out", s.Address)
}

// startOf checks a partition's recorded position against the broker's bounds.
func (s *Source) startOf(partition int32, recorded int64, now bounds) (int64, error) {
	where := fmt.Sprintf("%s partition %d", s.Address, partition)
	switch {
	case recorded > now.end:
		return 0, fmt.Errorf("%s ends at offset %d, but was already parsed up to %d: it was truncated or created anew; "+
			"give another --out", where, now.end, recorded)
	case recorded < now.start && !s.SkipExpired:
		return 0, fmt.Errorf("%s: offsets %d to %d expired by retention before they were parsed; "+
			"add --skip-expired to go on without them", where, recorded, now.start-1)
	case recorded < now.start:
		s.Log.Warn("skipping expired offsets", "partition", partition, "from", recorded, "to", now.start-1)
		return now.start, nil
	}
	return recorded, nil
}
