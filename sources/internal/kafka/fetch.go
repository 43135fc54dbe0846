package kafka

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	kafkago "github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kmsg"
	"golang.org/x/sync/errgroup"
)

const (
	// A partition's share of a fetch makes about one row group.
	partitionBytes = 1 << 20
	// fetchBytes is shared among the brokers, so that memory does not grow with the cluster.
	fetchBytes = 4 << 20
	longPoll   = 500 * time.Millisecond
)

// stretch is the offsets [from, to) of a partition. Its batches may also hold records outside that range.
type stretch struct {
	partition int32
	from, to  int64
	batches   []kmsg.RecordBatch
	// stable is the partition's end at the time.
	stable int64
}

// progress is how far a partition has been fetched, and where fetching stops.
type progress struct{ next, stop int64 }

// errStale means that the positions have to be read again, which also names the cause if there is one.
var errStale = errors.New("the position is out of date")

// fetch sends the stretches of each partition in order, and outlasts broker faults. It returns nil when all have stopped.
func (c *client) fetch(ctx context.Context, partitions map[int32]*progress, out chan<- stretch) error {
	outage := c.retries.Outage("fetch from " + c.String())
	for {
		var open []int32
		for partition, p := range partitions {
			if p.next < p.stop {
				open = append(open, partition)
			}
		}
		if len(open) == 0 {
			return nil
		}
		slices.Sort(open)
		t, err := c.describe(ctx, anyBroker)
		var groups map[int32][]int32
		if err == nil {
			groups, err = t.byLeader(open)
		}
		if err == nil {
			var healthy bool
			if healthy, err = c.fetchFromLeaders(ctx, groups, partitions, out); healthy {
				outage.End()
			}
		}
		if errors.Is(err, kafkago.OffsetOutOfRange) {
			return errStale
		}
		if err != nil {
			if err := outage.Wait(ctx, err); err != nil {
				return err
			}
		}
	}
}

// fetchFromLeaders runs until one fails. It reports whether all had answered before that.
func (c *client) fetchFromLeaders(ctx context.Context, groups map[int32][]int32, partitions map[int32]*progress, out chan<- stretch) (bool, error) {
	group, ctx := errgroup.WithContext(ctx)
	var answered atomic.Int64
	for leader, led := range groups {
		group.Go(func() error {
			f := fetcher{client: c, leader: leader, led: led, maxBytes: int32(max(fetchBytes/len(groups), partitionBytes)), partitions: partitions, out: out}
			for first := true; len(f.led) > 0; first = false {
				if err := f.fetchOnce(ctx); err != nil {
					return err
				}
				if first && f.silences == 0 {
					answered.Add(1)
				}
			}
			return nil
		})
	}
	err := group.Wait()
	return int(answered.Load()) == len(groups), err
}

// fetcher reads the partitions that one broker leads.
type fetcher struct {
	*client
	leader     int32
	led        []int32
	maxBytes   int32
	partitions map[int32]*progress
	out        chan<- stretch
	// silences counts the fetches in a row that brought nothing, although a partition was not at its end.
	silences   int
	silentEnds map[int32]int64
}

func (f *fetcher) request() *kmsg.FetchRequest {
	wanted := kmsg.FetchRequestTopic{Topic: f.Topic}
	for _, partition := range f.led {
		one := kmsg.NewFetchRequestTopicPartition()
		one.Partition, one.FetchOffset, one.PartitionMaxBytes = partition, f.partitions[partition].next, partitionBytes
		wanted.Partitions = append(wanted.Partitions, one)
	}
	request := kmsg.NewPtrFetchRequest()
	request.MaxWaitMillis, request.MinBytes, request.MaxBytes = int32(longPoll.Milliseconds()), 1, f.maxBytes
	request.IsolationLevel, request.Topics = readCommitted, []kmsg.FetchRequestTopic{wanted}
	return request
}

func (f *fetcher) fetchOnce(ctx context.Context) error {
	response, err := ask[*kmsg.FetchResponse](ctx, f.client, f.leader, f.request())
	if err != nil {
		return err
	}
	if response.ErrorCode != 0 {
		return kafkago.Error(response.ErrorCode)
	}
	var stretches []stretch
	silent := response.ThrottleMillis == 0
	for _, answered := range response.Topics {
		for i := range answered.Partitions {
			one := &answered.Partitions[i]
			s, err := f.stretchOf(one)
			if err != nil {
				return fmt.Errorf("partition %d: %w", one.Partition, err)
			}
			stretches, silent = append(stretches, s), silent && len(one.RecordBatches) == 0
		}
	}
	if err := f.crossEmptyTails(ctx, stretches, silent); err != nil {
		return err
	}
	// A fetch names the topic, and a new one of that name answers it just as well. An id never comes back,
	// so if this broker still has the old one afterwards, the records are from the old topic.
	if slices.ContainsFunc(stretches, func(s stretch) bool { return s.to > s.from }) {
		if _, err := f.describe(ctx, f.leader); err != nil {
			return err
		}
	}
	for _, s := range stretches {
		select {
		case f.out <- s:
		case <-ctx.Done():
			return ctx.Err()
		}
		if s.to == s.from {
			continue
		}
		// The broker fills its answer from the first partition on, so one that was served goes to the back.
		p := f.partitions[s.partition]
		f.led = slices.DeleteFunc(f.led, func(partition int32) bool { return partition == s.partition })
		if p.next = s.to; p.next < p.stop {
			f.led = append(f.led, s.partition)
		}
	}
	return nil
}

func (f *fetcher) stretchOf(fetched *kmsg.FetchResponseTopicPartition) (stretch, error) {
	if fetched.ErrorCode != 0 {
		return stretch{}, kafkago.Error(fetched.ErrorCode)
	}
	if !slices.Contains(f.led, fetched.Partition) {
		return stretch{}, errors.New("it was not asked for")
	}
	p := f.partitions[fetched.Partition]
	batches, next, err := committedBatches(fetched)
	return stretch{
		partition: fetched.Partition, from: p.next, to: min(max(next, p.next), p.stop), batches: batches, stable: fetched.LastStableOffset,
	}, err
}

// crossEmptyTails moves past the end of a partition whose last records were compacted away, for which a fetch brings nothing.
// On any other topic such silence is a fault, such as slow tiered storage, and moving on would lose records.
func (f *fetcher) crossEmptyTails(ctx context.Context, stretches []stretch, silent bool) error {
	behind := slices.IndexFunc(stretches, func(s stretch) bool { return s.to < s.stable })
	if !silent || behind < 0 {
		f.silences = 0
		return nil
	}
	if f.silences == 0 {
		f.silentEnds = map[int32]int64{}
		for _, s := range stretches {
			f.silentEnds[s.partition] = s.stable
		}
	}
	if f.silences++; f.silences < 3 {
		return nil
	}
	compacted, err := f.isCompacted(ctx)
	if err != nil {
		return err
	}
	if s := stretches[behind]; !compacted {
		return fmt.Errorf("partition %d: the broker sends no records from offset %d, although it ends at %d", s.partition, s.to, s.stable)
	}
	for i, s := range stretches {
		// Only as far as the end that was already known when the silence began.
		stretches[i].to = max(s.to, min(f.silentEnds[s.partition], f.partitions[s.partition].stop))
	}
	f.silences = 0
	return nil
}
