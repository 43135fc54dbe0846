package sources

import (
	"cmp"
	"errors"
	"time"

	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sources/internal/kafka"
)

// The defaults of KafkaOptions.
const (
	DefaultSessionTimeout = 10 * time.Second
	DefaultMaxMessage     = 8 << 20
)

// PasswordVariable is the environment variable with the SASL password, unless KafkaSecurity names a file.
const PasswordVariable = kafka.PasswordVariable

// KafkaOptions say how to consume a topic. The zero value follows all its partitions until the run's context ends.
type KafkaOptions struct {
	// Group is a consumer group, whose members share the partitions out.
	Group string
	// Drain stops at the end that the topic has at the start.
	Drain bool
	// SkipExpired goes on after offsets that retention deleted before they were parsed. Without it they are an error.
	SkipExpired bool
	// SessionTimeout is how long a silent member of the group keeps its partitions.
	SessionTimeout time.Duration
	// MaxMessage is the size in bytes above which a message is rejected.
	MaxMessage int64
	Security   KafkaSecurity
	// Lag, if set, gets the number of offsets that each assigned partition has left, and nil while there is no assignment.
	// It must not block.
	Lag func(map[int32]int64) `json:"-"`
}

// KafkaSecurity says how to connect to the brokers. The zero value is plain text, with no login.
type KafkaSecurity struct {
	// TLS is implied by any of the three files.
	TLS bool
	// CAFile has the authority that signed the brokers' certificates, and the other two the client's identity. All are PEM.
	CAFile, CertFile, KeyFile string
	// Mechanism is the SASL login: plain, scram-sha-256 or scram-sha-512.
	Mechanism, User, PasswordFile string
}

// IsTopic reports whether an input of arcmill parse is one for Kafka, and not for Files.
func IsTopic(input string) bool { return kafka.IsAddress(input) }

// Kafka returns a source of the messages at kafka://host:port/topic. Several brokers have commas between them.
// It checks the address and the options, and connects only when the run starts.
//
// With options.Resume each message is committed once, whatever crashes. Without it the group's offsets give the position,
// and a crash can repeat rows. Unless the source drains, it ends only with the run's context, and that is no error.
func Kafka(address string, options Options, consumer KafkaOptions) (pipeline.Source, error) {
	topic, err := kafka.ParseAddress(address)
	security := kafka.Security(consumer.Security)
	if err := errors.Join(err, security.Validate(), options.decoding().Validate()); err != nil {
		return nil, err
	}
	if options.Shard.Count > 1 {
		return nil, errors.New("--shard is for files; processes share a topic out with --group")
	}
	if consumer.SessionTimeout < 0 || consumer.MaxMessage < 0 {
		return nil, errors.New("--session-timeout and --max-message-size cannot be negative")
	}
	source := &kafka.Source{
		Address: topic, Security: security, Group: consumer.Group, Drain: consumer.Drain, SkipExpired: consumer.SkipExpired,
		SessionTimeout: cmp.Or(consumer.SessionTimeout, DefaultSessionTimeout), MaxMessage: cmp.Or(consumer.MaxMessage, DefaultMaxMessage),
		Input: options.decoding(), Patience: options.RetryFor, Log: options.log(), Lag: consumer.Lag,
	}
	return &resuming{options.Resume, func(table *output.Table) pipeline.Source {
		source.Table = table
		return source
	}}, nil
}
