package output

import (
	"context"

	"golang.org/x/sync/errgroup"
)

// Position is where the stream of a Kafka partition ends.
type Position struct {
	// Last is the range of the last part, or nil if there is none.
	Last  *Offsets
	Claim *Claim
}

// Positions reads the last part of each partition's stream, and claims the next number.
func (t *Table) Positions(ctx context.Context, topic string, partitions []int32) ([]Position, error) {
	rejects, err := t.store.Sub(rejectsFolder).List(ctx)
	if err != nil {
		return nil, err
	}
	files, err := t.PartNames(ctx)
	if err != nil {
		return nil, err
	}
	next := map[string]int64{}
	for _, partition := range partitions {
		next[kafkaStream(topic, partition)] = 0
	}
	for _, file := range files {
		name, _ := parsePartName(file, partSuffix)
		if free, wanted := next[name.stream]; wanted {
			next[name.stream] = max(free, name.number+1)
		}
	}
	positions, last := make([]Position, len(partitions)), make([]Manifest, len(partitions))
	var group errgroup.Group
	group.SetLimit(footersAtOnce)
	for i, partition := range partitions {
		stream := kafkaStream(topic, partition)
		if positions[i].Claim = (&Claim{next: partName{stream, next[stream]}}); next[stream] == 0 {
			continue
		}
		group.Go(func() error {
			part, err := t.Part(ctx, partName{stream, next[stream] - 1}.String())
			if err != nil {
				return err
			}
			defer part.Close()
			positions[i].Last, last[i] = part.Kafka, part.Manifest
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return positions, t.mendRejects(ctx, rejects, last, next)
}
