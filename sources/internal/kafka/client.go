package kafka

import (
	"cmp"
	"context"
	"crypto/tls"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"strings"
	"syscall"
	"time"

	kafkago "github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcmill/arcmill/internal/base/retry"
)

const (
	dialTimeout    = 5 * time.Second
	requestTimeout = 10 * time.Second
	// The isolation levels.
	readUncommitted, readCommitted = 0, 1
)

// client asks the brokers about one topic.
type client struct {
	Address
	transport *kafkago.Transport
	dialer    *kafkago.Dialer
	retries   *retry.Policy
}

func newClient(address Address, security Security, patience time.Duration, log *slog.Logger) (*client, error) {
	config, err := security.tlsConfig()
	if err != nil {
		return nil, err
	}
	login, err := security.login()
	if err != nil {
		return nil, err
	}
	return &client{
		Address: address,
		transport: &kafkago.Transport{
			ClientID: clientID, DialTimeout: dialTimeout, TLS: config, SASL: login, MetadataTopics: []string{address.Topic},
		},
		dialer:  &kafkago.Dialer{ClientID: clientID, Timeout: dialTimeout, TLS: config, SASLMechanism: login},
		retries: &retry.Policy{Patience: cmp.Or(patience, retry.DefaultPatience), Log: log, Passing: isPassing},
	}, nil
}

// lasting is a fault that trying again cannot mend.
type lasting struct{ error }

func (l lasting) Unwrap() error { return l.error }

func lastingf(format string, args ...any) error { return lasting{fmt.Errorf(format, args...)} }

func isPassing(err error) bool {
	var code kafkago.Error
	return !errors.As(err, new(lasting)) && (!errors.As(err, &code) || !slices.Contains([]kafkago.Error{
		kafkago.SASLAuthenticationFailed, kafkago.UnsupportedSASLMechanism, kafkago.IllegalSASLState,
		kafkago.TopicAuthorizationFailed, kafkago.GroupAuthorizationFailed, kafkago.ClusterAuthorizationFailed,
		kafkago.InvalidSessionTimeout, kafkago.InconsistentGroupProtocol, kafkago.InvalidGroupId, kafkago.InvalidTopic,
		kafkago.UnsupportedVersion,
	}, code))
}

// explain adds the way out to the errors that a wrong setting causes.
func explain(err error) error {
	switch {
	case errors.Is(err, kafkago.SASLAuthenticationFailed):
		return fmt.Errorf("the broker refused the user or password; check --sasl-user and %s: %w", PasswordVariable, err)
	case errors.As(err, new(*tls.CertificateVerificationError)):
		return lastingf("%w; give the broker's authority with --tls-ca", err)
	case errors.Is(err, syscall.ECONNREFUSED), errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("the broker is unreachable: %w", err)
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, syscall.ECONNRESET):
		return fmt.Errorf("the broker closed the connection; if it is up, check --tls, --sasl and the password: %w", err)
	}
	return err
}

func ask[Response kmsg.Response](ctx context.Context, c *client, broker int32, request kmsg.Request) (response Response, _ error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	answer, err := c.transport.RoundTrip(ctx, kafkago.TCP(c.Brokers...), &exchange{broker: broker, request: request})
	if err != nil {
		return response, explain(err)
	}
	return answer.(*exchange).response.(Response), nil
}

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

// describe never has the broker create the topic.
func (c *client) describe(ctx context.Context) (topic, error) {
	request := kmsg.NewPtrMetadataRequest()
	request.Topics = []kmsg.MetadataRequestTopic{{Topic: &c.Topic}}
	response, err := ask[*kmsg.MetadataResponse](ctx, c, anyBroker, request)
	if err != nil {
		return topic{}, err
	}
	if len(response.Topics) != 1 {
		return topic{}, errors.New("the broker did not describe the topic")
	}
	found := response.Topics[0]
	if code := kafkago.Error(found.ErrorCode); code == kafkago.UnknownTopicOrPartition {
		return topic{}, errNoTopic
	} else if code != 0 {
		return topic{}, code
	}
	t := topic{leaders: make([]int32, len(found.Partitions))}
	if found.TopicID != [16]byte{} {
		t.id = base64.RawURLEncoding.EncodeToString(found.TopicID[:])
	}
	slices.SortFunc(found.Partitions, func(a, b kmsg.MetadataResponseTopicPartition) int { return cmp.Compare(a.Partition, b.Partition) })
	for i, partition := range found.Partitions {
		t.leaders[i] = partition.Leader
	}
	return t, nil
}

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

// bounds describes the topic afresh, and tries again until it has an answer for every partition.
func (c *client) bounds(ctx context.Context, partitions []int32) (t topic, found map[int32]bounds, err error) {
	const latest, earliest = -1, -2
	err = c.retries.Do(ctx, "read the offsets of "+c.String(), func() error {
		if t, err = c.describe(ctx); err != nil {
			return err
		}
		starts, startErr := c.listOffsets(ctx, t, partitions, earliest, readUncommitted)
		if startErr != nil {
			return startErr
		}
		stables, stableErr := c.listOffsets(ctx, t, partitions, latest, readCommitted)
		ends, endErr := c.listOffsets(ctx, t, partitions, latest, readUncommitted)
		found = map[int32]bounds{}
		for _, partition := range partitions {
			found[partition] = bounds{starts[partition], stables[partition], ends[partition]}
		}
		return cmp.Or(stableErr, endErr)
	})
	return t, found, err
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
