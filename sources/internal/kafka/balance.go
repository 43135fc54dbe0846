package kafka

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/twmb/franz-go/pkg/kmsg"
)

// Members describe themselves, and get their partitions, in the format of Kafka's own consumers, so that its tools can show them.
// All releases of arcmill must agree on this, because they share a group during an upgrade.
const protocolType, protocolName = "consumer", "arcmill"

// subscription is what a member tells the group's leader.
func subscription(topic, destination string) []byte {
	return (&kmsg.ConsumerMemberMetadata{Topics: []string{topic}, UserData: []byte(destination)}).AppendTo(nil)
}

// team is the members that read one topic into one output. Each team gets all partitions of its topic.
// So a new model or output that is given the group of an old one reads the whole topic, and takes nothing from the old.
type team struct{ topic, destination string }

func teamOf(member kmsg.JoinGroupResponseMember) (team, error) {
	// Later versions only add fields at the end, and kafka-go claims one whose fields it leaves out. So read it as version 0.
	data := slices.Clone(member.ProtocolMetadata)
	clear(data[:min(2, len(data))])
	var said kmsg.ConsumerMemberMetadata
	if said.ReadFrom(data) != nil || len(said.Topics) != 1 {
		return team{}, permanentf("the member %s is not arcmill; give another --group", member.MemberID)
	}
	return team{said.Topics[0], string(said.UserData)}, nil
}

// shareOut is the leader's job: it deals each team's partitions to its members in turn.
func (c *client) shareOut(ctx context.Context, members []kmsg.JoinGroupResponseMember) ([]kmsg.SyncGroupRequestGroupAssignment, error) {
	slices.SortFunc(members, func(a, b kmsg.JoinGroupResponseMember) int { return cmp.Compare(a.MemberID, b.MemberID) })
	teams, names := map[team][]string{}, []string{c.Topic}
	for _, member := range members {
		t, err := teamOf(member)
		if err != nil {
			return nil, err
		}
		if teams[t] = append(teams[t], member.MemberID); !slices.Contains(names, t.topic) {
			names = append(names, t.topic)
		}
	}
	topics, err := c.metadata(ctx, anyBroker, names...)
	if err != nil {
		return nil, err
	}
	var shares []kmsg.SyncGroupRequestGroupAssignment
	for t, ids := range teams {
		count := len(topics[t.topic].leaders)
		for i, id := range ids {
			share := kmsg.ConsumerMemberAssignmentTopic{Topic: t.topic}
			for partition := i; partition < count; partition += len(ids) {
				share.Partitions = append(share.Partitions, int32(partition))
			}
			encoded := kmsg.ConsumerMemberAssignment{Topics: []kmsg.ConsumerMemberAssignmentTopic{share}, UserData: []byte(strconv.Itoa(count))}
			shares = append(shares, kmsg.SyncGroupRequestGroupAssignment{MemberID: id, MemberAssignment: encoded.AppendTo(nil)})
		}
	}
	return shares, nil
}

// readShare decodes what the leader sent. One that does not say how many partitions it knew of is taken to have known seen.
func readShare(data []byte, seen int) (assignment, error) {
	var share kmsg.ConsumerMemberAssignment
	if err := share.ReadFrom(data); err != nil && len(data) > 0 {
		return assignment{}, fmt.Errorf("cannot read the assignment: %w", err)
	}
	a := assignment{outOf: seen}
	if count, err := strconv.Atoi(string(share.UserData)); err == nil {
		a.outOf = count
	}
	for _, topic := range share.Topics {
		a.partitions = append(a.partitions, topic.Partitions...)
	}
	return a, nil
}
