package output

import (
	"context"
	"fmt"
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
	var names []string
	for stream, free := range next {
		if free > 0 {
			names = append(names, partName{stream, free - 1}.String())
		}
	}
	last, err := t.Manifests(ctx, names)
	if err != nil {
		return nil, err
	}
	ends := map[string]*Offsets{}
	for i, manifest := range last {
		if manifest.Name() != names[i] || manifest.Kafka == nil {
			return nil, fmt.Errorf("%s: %s is a copy of %s; delete it", t, names[i], manifest.Name())
		}
		ends[manifest.Stream] = manifest.Kafka
	}
	positions := make([]Position, len(partitions))
	for i, partition := range partitions {
		stream := kafkaStream(topic, partition)
		positions[i] = Position{Last: ends[stream], Claim: &Claim{next: partName{stream, next[stream]}}}
	}
	return positions, t.mendRejects(ctx, rejects, last, next)
}
