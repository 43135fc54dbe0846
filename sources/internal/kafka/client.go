package kafka

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"syscall"
	"time"

	kafkago "github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcmill/arcmill/internal/base/retry"
)

const (
	dialTimeout    = 5 * time.Second
	requestTimeout = 10 * time.Second
)

// client asks the brokers about one topic.
type client struct {
	Address
	transport *kafkago.Transport
	retries   *retry.Policy
	// topicID is that of the topic when it was opened.
	topicID string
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
		retries: &retry.Policy{Patience: cmp.Or(patience, retry.DefaultPatience), Log: log, Passing: isPassing},
	}, nil
}

// permanent is a fault that trying again cannot mend.
type permanent struct{ error }

func (p permanent) Unwrap() error { return p.error }

func permanentf(format string, args ...any) error { return permanent{fmt.Errorf(format, args...)} }

func isPassing(err error) bool {
	var code kafkago.Error
	return !errors.As(err, new(permanent)) && (!errors.As(err, &code) || !slices.Contains([]kafkago.Error{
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
		return permanentf("%w; give the broker's authority with --tls-ca", err)
	case errors.Is(err, syscall.ECONNREFUSED), errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("the broker is unreachable: %w", err)
	case isHangUp(err):
		return fmt.Errorf("the broker closed the connection; if it is up, check --tls, --sasl and the password: %w", err)
	}
	return err
}

func isHangUp(err error) bool {
	return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, syscall.ECONNRESET) || errors.Is(err, syscall.EPIPE)
}

// ask sends a request that the broker answers at once.
func ask[Response kmsg.Response](ctx context.Context, c *client, broker int32, request kmsg.Request) (Response, error) {
	return askWithin[Response](ctx, c, requestTimeout, broker, request)
}

// askWithin repeats a request without a word when the broker hangs up, which is how it ends a SASL session that has expired.
// The transport then drops that connection, and takes another from its pool or logs in anew.
func askWithin[Response kmsg.Response](ctx context.Context, c *client, limit time.Duration, broker int32, request kmsg.Request) (none Response, _ error) {
	const mostPooled = 5 // connections to one broker, which may all have expired
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	for try := 0; ; try++ {
		answer, err := c.transport.RoundTrip(ctx, kafkago.TCP(c.Brokers...), &exchange{broker: broker, request: request})
		if err == nil {
			return answer.(*exchange).response.(Response), nil
		}
		if !isHangUp(err) || try == mostPooled {
			return none, explain(err)
		}
	}
}

// refusal turns the code in a broker's answer into an error, or nil.
func refusal(code int16) error {
	if code == 0 {
		return nil
	}
	return kafkago.Error(code)
}
