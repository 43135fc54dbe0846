// Package kafka is the source that reads a topic.
//
// A consumer group only shares out the work. The position of each partition is read from the output, and a process that
// has lost a partition is stopped by the output too, when it tries to commit.
package kafka

import (
	"context"
	"errors"
	"log/slog"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/arcmill/arcmill/internal/base/retry"
	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/pipeline"
)

// Source implements pipeline.Source. The package sources describes its options, and fills in their defaults.
type Source struct {
	Address            Address
	Security           Security
	Group              string
	Drain, SkipExpired bool
	SessionTimeout     time.Duration
	MaxMessage         int64
	Input              input.Options
	// Table is the output to resume. Without one, a group's offsets give the position, and a crash can repeat rows.
	Table    *output.Table
	Patience time.Duration
	Log      *slog.Logger
	Lag      func(map[int32]int64)

	client *client
	queue  *pipeline.Queue
	// stops is where each partition ends when draining.
	stops map[int32]bounds
	// origin is read when the first partitions are assigned.
	origin *ledger.Origin
	// reached stands in for the output when there is no table.
	reached map[int32]int64
}

// Read implements pipeline.Source. Unless it drains, it ends only with ctx, and that is no error.
func (s *Source) Read(ctx context.Context, queue *pipeline.Queue) error {
	err := s.read(ctx, queue)
	if !s.Drain && ctx.Err() != nil && errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}

func (s *Source) read(ctx context.Context, queue *pipeline.Queue) (err error) {
	s.queue, s.origin, s.reached = queue, nil, map[int32]int64{}
	if s.client, err = newClient(s.Address, s.Security, s.Patience, s.Log); err != nil {
		return err
	}
	defer s.client.transport.CloseIdleConnections()
	t, err := s.client.open(ctx)
	if err != nil {
		return err
	}
	destination := ""
	if s.Table != nil {
		s.Table.Earliest = s.earliest
		if s.Input, err = s.Table.UseInput(ctx, "Kafka", s.Input); err != nil {
			return err
		}
		// Not the location, which differs where machines mount one folder in different places.
		if destination, err = s.Table.Identity(ctx); err != nil {
			return err
		}
	}
	if s.Drain {
		if s.stops, err = s.client.bounds(ctx, t.partitions()); err != nil {
			return err
		}
	}
	if s.Group == "" {
		return s.client.alone(ctx, s.consume)
	}
	m := &member{client: s.client, group: s.Group, destination: destination, session: s.SessionTimeout, needsOffsets: s.Table == nil}
	return m.run(ctx, s.consume)
}

// consume reads an assignment, from the output's position, and from there again each time another writer got in first.
func (s *Source) consume(ctx context.Context, a assignment) error {
	s.Log.Info("reading", "topic", s.Address.Topic, "partitions", a.partitions)
	defer s.reportLag(nil)
	maps.Copy(s.reached, a.committed)
	for {
		err := s.runSession(ctx, a)
		if err == nil {
			err = s.awaitOthers(ctx)
		}
		if errors.Is(err, errStale) {
			s.Log.Info("reading the position again", "topic", s.Address.Topic)
			if err = retry.Sleep(ctx, 100*time.Millisecond); err == nil {
				continue
			}
		}
		if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
			return context.Cause(ctx)
		}
		return err
	}
}

func (s *Source) reportLag(lag map[int32]int64) {
	if s.Lag != nil {
		s.Lag(lag)
	}
}

// stop is the offset at which a partition is done. One that was added after a drain began is done at once.
func (s *Source) stop(partition int32) int64 {
	if s.Drain {
		return s.stops[partition].stable
	}
	return math.MaxInt64
}

// awaitOthers ends a drain when the output has every partition. Until then this process stays in the group,
// because it may yet have to take over from a member that dies.
func (s *Source) awaitOthers(ctx context.Context) error {
	if s.Table == nil {
		return nil
	}
	for waiting := slices.Sorted(maps.Keys(s.stops)); ; {
		positions, err := s.positions(ctx, waiting)
		if err != nil {
			return err
		}
		waiting = slices.DeleteFunc(waiting, func(partition int32) bool { return positions[partition].offset >= s.stop(partition) })
		// The ends are those of the topic that was opened, and mean nothing if it has been replaced since.
		if _, err := s.client.current(ctx); err != nil {
			return err
		}
		if len(waiting) == 0 {
			return s.Table.MarkComplete(ctx, &ledger.Ledger{})
		}
		if err := retry.Sleep(ctx, time.Second); err != nil {
			return err
		}
	}
}
