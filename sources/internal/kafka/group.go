package kafka

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	kafkago "github.com/segmentio/kafka-go"

	"github.com/arcmill/arcmill/internal/base/retry"
)

// assignment is the partitions that this process reads until its context ends.
type assignment struct {
	partitions []int32
	// committed has the group's offsets, and commit moves them. Both are nil without a group.
	committed map[int32]int64
	commit    func(map[int]int64) error
}

// consumer reads an assignment. It returns errReassigned to be given the next one.
type consumer func(context.Context, assignment) error

var errReassigned = errors.New("the partitions were assigned anew")

// watchInterval is how often the topic is checked for new partitions.
const watchInterval = 5 * time.Second

// alone assigns all partitions to this process, and again whenever there are more.
func (c *client) alone(ctx context.Context, t topic, consume consumer) error {
	for {
		assigned, reassign := context.WithCancelCause(ctx)
		grown := make(chan topic, 1)
		go func(known int) {
			for retry.Sleep(assigned, watchInterval) == nil {
				if now, err := c.describe(assigned); err == nil && len(now.leaders) > known {
					grown <- now
					reassign(errReassigned)
				}
			}
		}(len(t.leaders))
		err := consume(assigned, assignment{partitions: t.partitions()})
		if reassign(nil); !errors.Is(err, errReassigned) {
			return err
		}
		t = <-grown
	}
}

// inGroup takes the assignments of a consumer group, and leaves the group at the end.
func (c *client) inGroup(ctx context.Context, name, destination string, session time.Duration, consume consumer) error {
	group, err := kafkago.NewConsumerGroup(kafkago.ConsumerGroupConfig{
		ID: name, Brokers: c.Brokers, Topics: []string{c.Topic}, Dialer: c.dialer,
		GroupBalancers: []kafkago.GroupBalancer{balancer{destination}},
		SessionTimeout: session, HeartbeatInterval: min(session/4, time.Second), JoinGroupBackoff: time.Second,
		WatchPartitionChanges: true, PartitionWatchInterval: watchInterval,
	})
	if err != nil {
		return err
	}
	defer leave(group)
	for {
		var generation *kafkago.Generation
		err := c.retries.Do(ctx, fmt.Sprintf("join the group %s at %s", name, c), func() (err error) {
			generation, err = group.Next(ctx)
			return explain(err)
		})
		if err != nil {
			return err
		}
		if err := c.runGeneration(ctx, generation, consume); !errors.Is(err, errReassigned) {
			return err
		}
	}
}

// runGeneration holds the rebalance up until consume has committed what it had.
func (c *client) runGeneration(ctx context.Context, generation *kafkago.Generation, consume consumer) error {
	a := assignment{committed: map[int32]int64{}, commit: func(offsets map[int]int64) error {
		return generation.CommitOffsets(map[string]map[int]int64{c.Topic: offsets})
	}}
	for _, one := range generation.Assignments[c.Topic] {
		if a.partitions = append(a.partitions, int32(one.ID)); one.Offset >= 0 {
			a.committed[int32(one.ID)] = one.Offset
		}
	}
	assigned, reassign := context.WithCancelCause(ctx)
	defer reassign(nil)
	consumed := make(chan struct{})
	// Were this function to return at the end of the run, the library would join the group again before it left.
	generation.Start(func(current context.Context) {
		<-current.Done()
		reassign(errReassigned)
		<-consumed
	})
	defer close(consumed)
	return consume(assigned, a)
}

// leave gives up after a while, because the library cannot interrupt a join. The session then times out.
func leave(group *kafkago.ConsumerGroup) {
	left := make(chan struct{})
	go func() {
		defer close(left)
		_ = group.Close() // a member that fails to leave times out too
	}()
	select {
	case <-left:
	case <-time.After(dialTimeout):
	}
}

// balancer shares out all partitions among the members of each destination.
// So a new model or output that is given the group of an old one gets the whole topic, and takes nothing from it.
type balancer struct{ destination string }

func (balancer) ProtocolName() string        { return "arcmill" }
func (b balancer) UserData() ([]byte, error) { return []byte(b.destination), nil }

func (balancer) AssignGroups(members []kafkago.GroupMember, partitions []kafkago.Partition) kafkago.GroupMemberAssignments {
	slices.SortFunc(partitions, func(a, b kafkago.Partition) int { return cmp.Compare(a.ID, b.ID) })
	teams := map[string][]kafkago.GroupMember{}
	for _, member := range members {
		teams[string(member.UserData)] = append(teams[string(member.UserData)], member)
	}
	assignments := kafkago.GroupMemberAssignments{}
	for _, team := range teams {
		maps.Copy(assignments, kafkago.RoundRobinGroupBalancer{}.AssignGroups(team, partitions))
	}
	return assignments
}
