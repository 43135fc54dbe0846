package kafka

import (
	"errors"
	"net"
	"regexp"
	"strings"
)

// Address is a topic, and some brokers of its cluster.
type Address struct {
	Brokers []string
	Topic   string
}

const scheme = "kafka://"

// IsAddress reports whether an input is meant to be a topic.
func IsAddress(input string) bool { return strings.HasPrefix(input, scheme) }

var topicName = regexp.MustCompile(`^[a-zA-Z0-9._-]{1,249}$`)

// ParseAddress reads kafka://host:port/topic. Several brokers have commas between them.
// Its errors do not repeat the input, which could hold a password.
func ParseAddress(input string) (Address, error) {
	if strings.Contains(input, "@") {
		return Address{}, errors.New("a Kafka address takes no user or password; use --sasl-user and " + PasswordVariable)
	}
	hosts, topic, _ := strings.Cut(strings.TrimPrefix(input, scheme), "/")
	address := Address{Topic: topic}
	for broker := range strings.SplitSeq(hosts, ",") {
		if _, _, err := net.SplitHostPort(broker); err != nil {
			broker = net.JoinHostPort(strings.Trim(broker, "[]"), "9092")
		}
		if strings.HasPrefix(broker, ":") || !topicName.MatchString(topic) {
			return Address{}, errors.New("write a topic as kafka://host:port/topic; its name has letters, digits, '.', '_' and '-'")
		}
		address.Brokers = append(address.Brokers, broker)
	}
	return address, nil
}

func (a Address) String() string { return scheme + strings.Join(a.Brokers, ",") + "/" + a.Topic }
