package kafka

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	kafkago "github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcmill/arcmill/internal/base/retry"
)

// rebalanceTimeout is how long the group waits for a member that is alive, but still committing what it has read.
const rebalanceTimeout = 5 * time.Minute

// member is this process in a consumer group.
//
// kafka-go's ConsumerGroup would do this job, but for three things: it stops its heartbeats when a rebalance starts,
// so a member is evicted while it commits; it rejoins whenever a connection closes; and it creates a topic that was deleted.
type member struct {
	*client
	group string
	// destination is the same for the members that write to one output.
	destination string
	session     time.Duration
	// needsOffsets says that the group's offsets are the position.
	needsOffsets bool

	// coordinator is the broker that runs the group. It can move at any time.
	coordinator atomic.Int32
	// id and generation are given by the coordinator, and change only between assignments.
	id         string
	generation int32
}

// run consumes one assignment after another, and leaves the group at the end.
func (m *member) run(ctx context.Context, consume consumer) error {
	defer m.leave(ctx)
	for {
		var a assignment
		err := m.retries.Do(ctx, fmt.Sprintf("join the group %s at %s", m.group, m.Address), func() (err error) {
			for a, err = m.join(ctx); mustRejoin(err); a, err = m.join(ctx) {
				if errors.Is(err, kafkago.UnknownMemberId) {
					m.id = ""
				}
			}
			return err
		})
		if err != nil {
			return err
		}
		switch err := m.hold(ctx, a, consume); {
		case errors.Is(err, errGrown):
			m.leave(ctx) // only a change of members is sure to start a rebalance
		case !errors.Is(err, errReassigned):
			return err
		}
	}
}

// mustRejoin knows the answers by which a coordinator asks a member to join, which are no faults.
func mustRejoin(err error) bool {
	return errors.Is(err, kafkago.MemberIDRequired) || errors.Is(err, kafkago.RebalanceInProgress) ||
		errors.Is(err, kafkago.UnknownMemberId) || errors.Is(err, kafkago.IllegalGeneration)
}

func (m *member) findCoordinator(ctx context.Context) error {
	request := kmsg.NewPtrFindCoordinatorRequest()
	request.CoordinatorKey = m.group
	response, err := ask[*kmsg.FindCoordinatorResponse](ctx, m.client, anyBroker, request)
	if err != nil {
		return err
	}
	if response.ErrorCode == 0 {
		m.coordinator.Store(response.NodeID)
	}
	return refusal(response.ErrorCode)
}

// join waits until all members have joined, and the leader has shared the partitions out.
func (m *member) join(ctx context.Context) (assignment, error) {
	t, err := m.describe(ctx, anyBroker)
	if err == nil {
		err = m.findCoordinator(ctx)
	}
	if err != nil {
		return assignment{}, err
	}
	request := kmsg.NewPtrJoinGroupRequest()
	request.Group, request.MemberID, request.ProtocolType = m.group, m.id, protocolType
	request.SessionTimeoutMillis, request.RebalanceTimeoutMillis = int32(m.session.Milliseconds()), int32(rebalanceTimeout.Milliseconds())
	request.Protocols = []kmsg.JoinGroupRequestProtocol{{Name: protocolName, Metadata: subscription(m.Topic, m.destination)}}
	joined, err := askWithin[*kmsg.JoinGroupResponse](ctx, m.client, rebalanceTimeout+requestTimeout, m.coordinator.Load(), request)
	if err != nil {
		return assignment{}, err
	}
	m.id, m.generation = cmp.Or(joined.MemberID, m.id), joined.Generation
	if joined.ErrorCode != 0 {
		return assignment{}, refusal(joined.ErrorCode)
	}
	share, err := m.awaitShare(ctx, joined)
	if err != nil {
		return assignment{}, err
	}
	a, err := readShare(share, len(t.leaders))
	if err == nil && m.needsOffsets {
		a.committed, err = m.committedOffsets(ctx, a.partitions)
	}
	return a, err
}

func (m *member) awaitShare(ctx context.Context, joined *kmsg.JoinGroupResponse) (_ []byte, err error) {
	request := kmsg.NewPtrSyncGroupRequest()
	request.Group, request.MemberID, request.Generation = m.group, m.id, m.generation
	request.ProtocolType, request.Protocol = new(protocolType), new(protocolName)
	if joined.LeaderID == m.id {
		if request.GroupAssignment, err = m.shareOut(ctx, joined.Members); err != nil {
			return nil, err
		}
	}
	response, err := askWithin[*kmsg.SyncGroupResponse](ctx, m.client, m.session+requestTimeout, m.coordinator.Load(), request)
	if err != nil {
		return nil, err
	}
	return response.MemberAssignment, refusal(response.ErrorCode)
}

// hold consumes an assignment. The heartbeats go on until all that was read is committed, even after a signal to stop,
// so that the next owner of a partition starts where this one ended.
func (m *member) hold(ctx context.Context, a assignment, consume consumer) error {
	assigned, revoke := context.WithCancelCause(ctx)
	defer revoke(nil)
	alive, release := context.WithCancel(context.WithoutCancel(ctx))
	var beating sync.WaitGroup
	beating.Go(func() { m.beat(alive, func() { revoke(errReassigned) }) })
	defer beating.Wait()
	defer release()
	a.commit = func(offsets map[int32]int64) error { return m.commitOffsets(alive, offsets) }
	return m.watching(assigned, a, consume)
}

// beat sends heartbeats until ctx ends. It revokes the assignment when the coordinator says so, or has been out of reach for a session.
func (m *member) beat(ctx context.Context, revoke func()) {
	for heard := time.Now(); retry.Sleep(ctx, min(m.session/4, time.Second)) == nil; {
		request := kmsg.NewPtrHeartbeatRequest()
		request.Group, request.MemberID, request.Generation = m.group, m.id, m.generation
		response, err := ask[*kmsg.HeartbeatResponse](ctx, m.client, m.coordinator.Load(), request)
		if err == nil {
			err = refusal(response.ErrorCode)
		}
		switch {
		case err == nil:
			heard = time.Now()
		case mustRejoin(err):
			revoke()
		default:
			if time.Since(heard) > m.session {
				revoke()
			}
			_ = m.findCoordinator(ctx) // if the fault lasts, joining reports it
		}
	}
}

// leave lets the others take over at once. If it fails they do so when the session times out.
func (m *member) leave(ctx context.Context) {
	if m.id == "" {
		return
	}
	request := kmsg.NewPtrLeaveGroupRequest()
	request.Group, request.MemberID, request.Members = m.group, m.id, []kmsg.LeaveGroupRequestMember{{MemberID: m.id}}
	_, _ = askWithin[*kmsg.LeaveGroupResponse](context.WithoutCancel(ctx), m.client, dialTimeout, m.coordinator.Load(), request)
	m.id = ""
}

// committedOffsets leaves out the partitions for which the group has none.
func (m *member) committedOffsets(ctx context.Context, partitions []int32) (map[int32]int64, error) {
	request := kmsg.NewPtrOffsetFetchRequest()
	request.Group, request.Topics = m.group, []kmsg.OffsetFetchRequestTopic{{Topic: m.Topic, Partitions: partitions}}
	response, err := ask[*kmsg.OffsetFetchResponse](ctx, m.client, m.coordinator.Load(), request)
	if err != nil {
		return nil, err
	}
	offsets, code := map[int32]int64{}, response.ErrorCode
	for _, topic := range response.Topics {
		for _, one := range topic.Partitions {
			if code = cmp.Or(code, one.ErrorCode); one.Offset >= 0 {
				offsets[one.Partition] = one.Offset
			}
		}
	}
	return offsets, refusal(code)
}

func (m *member) commitOffsets(ctx context.Context, offsets map[int32]int64) error {
	// The broker would take them for offsets in a new topic of that name, and the next run would start there.
	if _, err := m.describe(ctx, anyBroker); err != nil {
		return err
	}
	topic := kmsg.OffsetCommitRequestTopic{Topic: m.Topic}
	for partition, offset := range offsets {
		one := kmsg.NewOffsetCommitRequestTopicPartition()
		one.Partition, one.Offset = partition, offset
		topic.Partitions = append(topic.Partitions, one)
	}
	request := kmsg.NewPtrOffsetCommitRequest()
	request.Group, request.MemberID, request.Generation = m.group, m.id, m.generation
	request.Topics = []kmsg.OffsetCommitRequestTopic{topic}
	response, err := ask[*kmsg.OffsetCommitResponse](ctx, m.client, m.coordinator.Load(), request)
	if err != nil {
		return err
	}
	var code int16
	for _, topic := range response.Topics {
		for _, one := range topic.Partitions {
			code = cmp.Or(code, one.ErrorCode)
		}
	}
	return refusal(code)
}
