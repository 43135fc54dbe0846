package kafka

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/segmentio/kafka-go/sasl"
	"github.com/segmentio/kafka-go/sasl/plain"
	"github.com/xdg-go/scram"
)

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
	name := strings.ToUpper(s.Mechanism)
	if name == "PLAIN" {
		return plain.Mechanism{Username: s.User, Password: password}, nil
	}
	hash, known := map[string]scram.HashGeneratorFcn{"SCRAM-SHA-256": scram.SHA256, "SCRAM-SHA-512": scram.SHA512}[name]
	if !known {
		return nil, fmt.Errorf("--sasl is %q, but takes plain, scram-sha-256 or scram-sha-512", s.Mechanism)
	}
	client, err := hash.NewClientUnprepped(s.User, password, "")
	return scramLogin{name, client}, err
}

// Validate reports a setting that is missing, or a file that cannot be used.
func (s Security) Validate() error {
	_, tlsErr := s.tlsConfig()
	_, loginErr := s.login()
	return errors.Join(tlsErr, loginErr)
}

// scramLogin uses the password byte for byte, as Kafka and its other clients do.
// kafka-go's own follows the RFC and normalises it first, which turns "m²" into "m2".
type scramLogin struct {
	name   string
	client *scram.Client
}

func (l scramLogin) Name() string { return l.name }

func (l scramLogin) Start(context.Context) (sasl.StateMachine, []byte, error) {
	conversation := l.client.NewConversation()
	opening, err := conversation.Step("")
	return scramConversation{conversation}, []byte(opening), err
}

type scramConversation struct{ *scram.ClientConversation }

func (c scramConversation) Next(_ context.Context, challenge []byte) (done bool, _ []byte, _ error) {
	response, err := c.Step(string(challenge))
	return c.Done(), []byte(response), err
}
