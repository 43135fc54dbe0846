package kafka

import (
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"

	kafkago "github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// The isolation levels.
const readUncommitted, readCommitted = 0, 1

// topic is the brokers' view of the topic at one moment.
type topic struct {
	id string
	// leaders has the broker of each partition.
	leaders []int32
}

func (t topic) partitions() []int32 {
	partitions := make([]int32, len(t.leaders))
	for i := range partitions {
		partitions[i] = int32(i)
	}
	return partitions
}

// metadata asks one broker about some topics, and never has it create them. Those that do not exist are left out.
func (c *client) metadata(ctx context.Context, broker int32, names ...string) (map[string]topic, error) {
	request := kmsg.NewPtrMetadataRequest()
	for _, name := range names {
		request.Topics = append(request.Topics, kmsg.MetadataRequestTopic{Topic: &name})
	}
	response, err := ask[*kmsg.MetadataResponse](ctx, c, broker, request)
	if err != nil {
		return nil, err
	}
	topics := map[string]topic{}
	for _, found := range response.Topics {
		if code := kafkago.Error(found.ErrorCode); code == kafkago.UnknownTopicOrPartition || found.Topic == nil {
			continue
		} else if code != 0 {
			return nil, code
		}
		t := topic{leaders: make([]int32, len(found.Partitions))}
		if found.TopicID != [16]byte{} {
			t.id = base64.RawURLEncoding.EncodeToString(found.TopicID[:])
		}
		slices.SortFunc(found.Partitions, func(a, b kmsg.MetadataResponseTopicPartition) int { return cmp.Compare(a.Partition, b.Partition) })
		for i, partition := range found.Partitions {
			t.leaders[i] = partition.Leader
		}
		topics[*found.Topic] = t
	}
	return topics, nil
}

// describe asks one broker about the client's topic, and fails for good if that is no longer the one that was opened.
func (c *client) describe(ctx context.Context, broker int32) (topic, error) {
	topics, err := c.metadata(ctx, broker, c.Topic)
	t, exists := topics[c.Topic]
	switch {
	case err != nil:
		return topic{}, err
	case !exists:
		return topic{}, errNoTopic
	case !c.mayBe(t.id):
		return topic{}, permanent{errReplaced}
	}
	return t, nil
}

// open finds the topic, and keeps its id.
func (c *client) open(ctx context.Context) (t topic, err error) {
	err = c.retries.Do(ctx, "open "+c.String(), func() error {
		if t, err = c.describe(ctx, anyBroker); errors.Is(err, errNoTopic) {
			return permanent{err}
		}
		return err
	})
	c.topicID = t.id
	return t, err
}

// current describes the topic, and tries again until a broker answers.
func (c *client) current(ctx context.Context) (t topic, err error) {
	err = c.retries.Do(ctx, "describe "+c.String(), func() error {
		t, err = c.describe(ctx, anyBroker)
		return err
	})
	return t, err
}

// mayBe reports whether an id may be that of the topic that was opened. Brokers before 2.8 give none.
func (c *client) mayBe(id string) bool { return id == c.topicID || id == "" || c.topicID == "" }

var errReplaced = errors.New("the topic was deleted and created anew while it was being read; parse the new one into another --out")

// errNoTopic is tried again, because a broker that has just started may not know its topics yet.
var errNoTopic = errors.New("the topic does not exist; check its name, or create it")

// byLeader groups partitions by the broker that serves them.
func (t topic) byLeader(partitions []int32) (map[int32][]int32, error) {
	groups := map[int32][]int32{}
	for _, partition := range partitions {
		if int(partition) >= len(t.leaders) || t.leaders[partition] < 0 {
			return nil, fmt.Errorf("partition %d: %w", partition, kafkago.LeaderNotAvailable)
		}
		groups[t.leaders[partition]] = append(groups[t.leaders[partition]], partition)
	}
	return groups, nil
}

// bounds are the offsets of a partition. Records from stable on may belong to a transaction that is still open.
type bounds struct{ start, stable, end int64 }

// bounds tries again until it has an answer for every partition.
func (c *client) bounds(ctx context.Context, partitions []int32) (found map[int32]bounds, err error) {
	const latest, earliest = -1, -2
	err = c.retries.Do(ctx, "read the offsets of "+c.String(), func() error {
		t, err := c.describe(ctx, anyBroker)
		if err != nil {
			return err
		}
		starts, err := c.listOffsets(ctx, t, partitions, earliest, readUncommitted)
		if err != nil {
			return err
		}
		stables, stableErr := c.listOffsets(ctx, t, partitions, latest, readCommitted)
		ends, endErr := c.listOffsets(ctx, t, partitions, latest, readUncommitted)
		found = map[int32]bounds{}
		for _, partition := range partitions {
			found[partition] = bounds{starts[partition], stables[partition], ends[partition]}
		}
		return cmp.Or(stableErr, endErr)
	})
	return found, err
}

func (c *client) listOffsets(ctx context.Context, t topic, partitions []int32, timestamp int64, isolation int8) (map[int32]int64, error) {
	groups, err := t.byLeader(partitions)
	if err != nil {
		return nil, err
	}
	offsets := map[int32]int64{}
	for leader, led := range groups {
		wanted := kmsg.ListOffsetsRequestTopic{Topic: c.Topic}
		for _, partition := range led {
			one := kmsg.NewListOffsetsRequestTopicPartition()
			one.Partition, one.Timestamp = partition, timestamp
			wanted.Partitions = append(wanted.Partitions, one)
		}
		request := kmsg.NewPtrListOffsetsRequest()
		request.IsolationLevel, request.Topics = isolation, []kmsg.ListOffsetsRequestTopic{wanted}
		response, err := ask[*kmsg.ListOffsetsResponse](ctx, c, leader, request)
		if err != nil {
			return nil, err
		}
		for _, answered := range response.Topics {
			for _, one := range answered.Partitions {
				if one.ErrorCode != 0 {
					return nil, fmt.Errorf("partition %d: %w", one.Partition, kafkago.Error(one.ErrorCode))
				}
				offsets[one.Partition] = one.Offset
			}
		}
	}
	if len(offsets) != len(partitions) {
		return nil, errors.New("the broker left out a partition")
	}
	return offsets, nil
}

func (c *client) isCompacted(ctx context.Context) (bool, error) {
	request := kmsg.NewPtrDescribeConfigsRequest()
	request.Resources = []kmsg.DescribeConfigsRequestResource{
		{ResourceType: kmsg.ConfigResourceTypeTopic, ResourceName: c.Topic, ConfigNames: []string{"cleanup.policy"}},
	}
	response, err := ask[*kmsg.DescribeConfigsResponse](ctx, c, anyBroker, request)
	if err != nil {
		return false, err
	}
	for _, resource := range response.Resources {
		for _, config := range resource.Configs {
			if config.Name == "cleanup.policy" && config.Value != nil && strings.Contains(*config.Value, "compact") {
				return true, nil
			}
		}
	}
	return false, nil
}
