package kafka

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"sync"
	"time"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/sources/internal/batcher"
)

// session reads some partitions on from one reading of their positions.
type session struct {
	*Source
	batcher.Batcher
	assignment assignment
	claims     map[int32]*output.Claim
	lag        map[int32]int64
	// filling is what the unfinished batch covers, or nil if there is none.
	filling *ledger.Offsets

	// durable has the offsets that are safe to tell the group.
	mutex   sync.Mutex
	durable map[int32]int64
	told    time.Time
}

// runSession returns nil when the partitions are drained. However it ends, it first commits what it has read.
func (s *Source) runSession(ctx context.Context, a assignment) error {
	n := &session{
		Source: s, Batcher: batcher.Batcher{Queue: s.queue, Log: s.Log, Search: input.Search{Wanted: s.Input.Wanted()}}, assignment: a,
		claims: map[int32]*output.Claim{}, lag: map[int32]int64{}, durable: map[int32]int64{}, told: time.Now(),
	}
	partitions, err := n.position(ctx)
	if err != nil {
		return err
	}
	err = n.pump(ctx, partitions)
	n.WarnOfMissingFields()
	if err := cmp.Or(n.put(false), output.Flush(s.queue), n.tellGroup()); err != nil {
		return err
	}
	if err == nil && n.anyLost() {
		return errStale
	}
	return err
}

// position reads the output first and the broker second, so that the output cannot seem to be ahead of the broker.
func (n *session) position(ctx context.Context) (map[int32]*progress, error) {
	assigned := n.assignment.partitions
	positions, err := n.positions(ctx, assigned)
	if err != nil {
		return nil, err
	}
	now, err := n.client.bounds(ctx, assigned)
	if err != nil {
		return nil, err
	}
	partitions := map[int32]*progress{}
	for _, partition := range assigned {
		recorded := positions[partition]
		start, err := n.startOf(partition, recorded.offset, now[partition])
		if err != nil {
			return nil, err
		}
		partitions[partition] = &progress{next: start, stop: n.stop(partition)}
		n.claims[partition], n.reached[partition], n.lag[partition] = recorded.claim, start, max(now[partition].stable-start, 0)
		if recorded.claim != nil {
			recorded.claim.Committed = func(part ledger.Manifest) { n.noteDurable(partition, part.Kafka.To) }
		}
		n.noteDurable(partition, recorded.offset)
	}
	// Gaps are recorded even if no message follows, but only once every partition has passed its checks.
	for _, partition := range assigned {
		if start := partitions[partition].next; start > positions[partition].offset {
			n.cover(partition, start, start)
			n.filling.Skipped = start - positions[partition].offset
			if err := n.put(false); err != nil {
				return nil, err
			}
		}
	}
	n.reportLag(maps.Clone(n.lag))
	return partitions, nil
}

// pump moves what is fetched to the queue, until the partitions are drained or something ends the session.
func (n *session) pump(ctx context.Context, partitions map[int32]*progress) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stretches, ended := make(chan stretch), make(chan error, 1)
	go func() {
		err := n.client.fetch(ctx, partitions, stretches)
		if err != nil || n.Drain { // a member without partitions stays until it is given some
			ended <- err
		}
	}()
	tick := time.NewTicker(batcher.Linger)
	defer tick.Stop()
	for {
		var err error
		select {
		case <-ctx.Done():
			return ctx.Err()
		case err := <-ended:
			return err
		case next := <-stretches:
			err = n.take(ctx, next)
		case <-tick.C:
			err = n.onTick()
		}
		if err != nil {
			return err
		}
	}
}

// onTick does what must not wait for the next message.
func (n *session) onTick() error {
	if n.anyLost() {
		return errStale
	}
	n.reportLag(maps.Clone(n.lag))
	if err := cmp.Or(n.put(false), n.Put(&output.Mark{})); err != nil || time.Since(n.told) < watchInterval {
		return err
	}
	return n.tellGroup()
}

func (n *session) anyLost() bool {
	for _, claim := range n.claims {
		if claim != nil && claim.Lost() {
			return true
		}
	}
	return false
}

// take turns a stretch into batches. When ctx ends it stops between two messages.
func (n *session) take(ctx context.Context, s stretch) error {
	if s.from == s.to {
		n.lag[s.partition] = max(s.stable-s.to, 0)
		return nil
	}
	if n.filling != nil && n.filling.Partition != s.partition {
		if err := n.put(false); err != nil {
			return err
		}
	}
	next := s.from
	for _, batch := range s.batches {
		for m, err := range messages(batch, n.MaxMessage) {
			if err != nil {
				return fmt.Errorf("%s partition %d: cannot decode the batch at offset %d: %w", n.Address, s.partition, batch.FirstOffset, err)
			}
			if m.offset < next || m.offset >= s.to {
				continue
			}
			if ctx.Err() != nil {
				return ctx.Err()
			}
			if err := n.add(s.partition, next, m); err != nil {
				return err
			}
			next = m.offset + 1
		}
	}
	if next < s.to {
		n.cover(s.partition, next, s.to)
	}
	n.lag[s.partition] = max(s.stable-s.to, 0)
	return nil
}

// cover notes that the unfinished batch accounts for the offsets up to to.
func (n *session) cover(partition int32, from, to int64) {
	if n.filling == nil {
		n.filling = &ledger.Offsets{Topic: n.Address.Topic, TopicID: n.client.topicID, Partition: partition, From: from}
	}
	n.filling.To = to
}

// add covers the offsets from from up to and with the message. A long message fills several batches.
func (n *session) add(partition int32, from int64, m message) error {
	items := n.itemsOf(partition, m)
	n.cover(partition, from, m.offset+1)
	cut := false
	for i := range items {
		if n.Full() {
			if err := n.put(true); err != nil {
				return err
			}
			cut = true
		}
		batcher.Detach(&items[i])
		n.Add(&items[i])
	}
	// The sink holds the batches of a cut message back until its end, so that end must not wait for the next message.
	if n.Full() || cut {
		return n.put(false)
	}
	return nil
}

// put queues the unfinished batch. A partial one ends inside a message.
func (n *session) put(partial bool) error {
	covered := n.filling
	if covered == nil {
		return nil
	}
	if !partial {
		n.filling, n.reached[covered.Partition] = nil, covered.To
	}
	return n.Put(&output.Mark{Claim: n.claims[covered.Partition], Offsets: new(*covered), Partial: partial})
}

func (n *session) noteDurable(partition int32, offset int64) {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	n.durable[partition] = offset
}

// tellGroup commits the group's offsets. With a table they only serve dashboards, so the broker's refusal is no error.
func (n *session) tellGroup() error {
	if n.told = time.Now(); n.assignment.commit == nil {
		return nil
	}
	if n.Table == nil {
		if err := n.queue.Wait(); err != nil {
			return err
		}
		for _, partition := range n.assignment.partitions {
			if offset, known := n.reached[partition]; known {
				n.noteDurable(partition, offset)
			}
		}
	}
	n.mutex.Lock()
	offsets := maps.Clone(n.durable)
	n.mutex.Unlock()
	if len(offsets) == 0 {
		return nil
	}
	if err := n.assignment.commit(offsets); err != nil {
		n.Source.Log.Warn("the group's offsets were not committed", "error", err)
	}
	return nil
}
