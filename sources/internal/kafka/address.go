package kafka

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"os"
	"regexp"
	"strings"

	"github.com/segmentio/kafka-go/sasl"
	"github.com/segmentio/kafka-go/sasl/plain"
	"github.com/segmentio/kafka-go/sasl/scram"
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

// PasswordVariable holds the SASL password. No flag does, because other users can see a command line.
const PasswordVariable = "ARCMILL_SASL_PASSWORD"

// Security says how to connect. The zero value is plain text, with no login.
type Security struct {
	// TLS is implied by any of the three files.
	TLS                       bool
	CAFile, CertFile, KeyFile string
	// Mechanism is plain, scram-sha-256 or scram-sha-512.
	Mechanism, User, PasswordFile string
}

func (s Security) tlsConfig() (*tls.Config, error) {
	if !s.TLS && s.CAFile+s.CertFile+s.KeyFile == "" {
		return nil, nil
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if s.CAFile != "" {
		certificates, err := os.ReadFile(s.CAFile)
		if err != nil {
			return nil, fmt.Errorf("--tls-ca: %w", err)
		}
		if config.RootCAs = x509.NewCertPool(); !config.RootCAs.AppendCertsFromPEM(certificates) {
			return nil, fmt.Errorf("--tls-ca: %s holds no certificate in PEM form", s.CAFile)
		}
	}
	if s.CertFile+s.KeyFile != "" {
		pair, err := tls.LoadX509KeyPair(s.CertFile, s.KeyFile)
		if err != nil {
			return nil, fmt.Errorf("--tls-cert and --tls-key: %w", err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	return config, nil
}

func (s Security) login() (sasl.Mechanism, error) {
	if s.Mechanism+s.User+s.PasswordFile == "" {
		return nil, nil
	}
	password := os.Getenv(PasswordVariable)
	if s.PasswordFile != "" {
		content, err := os.ReadFile(s.PasswordFile)
		if err != nil {
			return nil, fmt.Errorf("--sasl-password-file: %w", err)
		}
		password = strings.TrimRight(string(content), "\r\n")
	}
	if s.User == "" || password == "" {
		return nil, errors.New("SASL needs --sasl-user, and a password in " + PasswordVariable + " or --sasl-password-file")
	}
	name := strings.ToLower(s.Mechanism)
	if name == "plain" {
		return plain.Mechanism{Username: s.User, Password: password}, nil
	}
	algorithm, known := map[string]scram.Algorithm{"scram-sha-256": scram.SHA256, "scram-sha-512": scram.SHA512}[name]
	if !known {
		return nil, fmt.Errorf("--sasl is %q, but takes plain, scram-sha-256 or scram-sha-512", s.Mechanism)
	}
	mechanism, err := scram.Mechanism(algorithm, s.User, password)
	if err != nil {
		return nil, errors.New("the SASL user or password has a character that SCRAM does not allow") // err would quote it
	}
	return mechanism, nil
}

// Validate reports a setting that is missing, or a file that cannot be used.
func (s Security) Validate() error {
	_, tlsErr := s.tlsConfig()
	_, loginErr := s.login()
	return errors.Join(tlsErr, loginErr)
}
