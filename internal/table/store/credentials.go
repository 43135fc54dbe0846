package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"sync/atomic"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	awsretry "github.com/aws/aws-sdk-go-v2/aws/retry"
	awshttp "github.com/aws/aws-sdk-go-v2/aws/transport/http"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/credentials/ec2rolecreds"
	"github.com/aws/aws-sdk-go-v2/credentials/endpointcreds"
	"github.com/aws/aws-sdk-go-v2/feature/ec2/imds"
	"github.com/aws/smithy-go/logging"
	"github.com/minio/minio-go/v7/pkg/credentials"
)

// setup is what Amazon's library finds in the environment and in the shared config and credentials files.
type setup struct {
	env     config.EnvConfig
	profile config.SharedConfig
	// keys fetches a role's temporary keys when they are first needed, renews them, and keeps them while their issuer is down.
	keys aws.CredentialsProvider
	// origin says where the keys come from, for errors.
	origin string
}

const (
	webIdentityVariable = "AWS_WEB_IDENTITY_TOKEN_FILE"
	containerVariable   = "AWS_CONTAINER_CREDENTIALS_FULL_URI"

	// issuerTimeout leaves a request that has to wait for its keys most of its requestTime.
	issuerTimeout = 5 * time.Second
)

// loadSetup takes the first credentials that are named: keys, a profile, or the role of a pod or task. It sends no request.
func loadSetup(log *slog.Logger) (*setup, error) {
	s, err := loadWith(log)
	if err != nil {
		return nil, err
	}
	switch {
	case s.env.Credentials.HasKeys():
		s.origin = "AWS_ACCESS_KEY_ID"
	case namesCredentials(s.profile):
		// Unless it is asked for the profile, the library prefers a pod's web identity.
		if s, err = loadWith(log, config.WithSharedConfigProfile(s.profile.Profile)); err != nil {
			return nil, err
		}
		s.origin = fmt.Sprintf("the AWS profile %q", s.profile.Profile)
	case aws.IsCredentialsProvider(s.keys, (*ec2rolecreds.Provider)(nil)): // the library's last resort
		return nil, errors.New("no credentials; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, name a profile that has some in AWS_PROFILE, " +
			"or give the pod a role (" + webIdentityVariable + " or " + containerVariable + ")")
	default:
		s.origin = "the role that " + webIdentityVariable + " names"
		if s.env.WebIdentityTokenFilePath == "" {
			s.origin = "the container's role"
		}
		if s.env.SharedConfigProfile != "" {
			log.Warn("the AWS profile has no credentials, so others are used", "profile", s.env.SharedConfigProfile, "using", s.origin)
		}
	}
	return s, nil
}

func namesCredentials(p config.SharedConfig) bool {
	return p.Credentials.HasKeys() || cmp.Or(p.RoleARN, p.CredentialProcess, p.SSOSessionName, p.SSOStartURL, p.SSOAccountID, p.LoginSession) != ""
}

func loadWith(log *slog.Logger, options ...func(*config.LoadOptions) error) (*setup, error) {
	client := awshttp.NewBuildableClient().WithTimeout(issuerTimeout)
	loaded, err := config.LoadDefaultConfig(context.Background(), append(options,
		config.WithEC2IMDSClientEnableState(imds.ClientDisabled),
		config.WithDefaultsMode(aws.DefaultsModeLegacy), // "auto" would ask the metadata service too
		config.WithDefaultRegion("aws-global"),          // only for STS, which needs one
		config.WithHTTPClient(client),
		config.WithEndpointCredentialOptions(func(o *endpointcreds.Options) { o.HTTPClient = client.WithTransportOptions(spareAgents) }),
		config.WithRetryer(func() aws.Retryer { return aws.NopRetryer{} }), // the store's policy retries, and logs it
		config.WithLogger(logging.LoggerFunc(func(class logging.Classification, format string, args ...any) {
			if class == logging.Warn {
				log.Warn("Amazon's library warns", "detail", fmt.Sprintf(format, args...))
			}
		})),
	)...)
	if err != nil {
		// The cause is not wrapped, or a missing file would pass for a missing object.
		return nil, fmt.Errorf("%v; check AWS_PROFILE, the other AWS variables, and the shared config and credentials files", err)
	}
	s := &setup{keys: loaded.Credentials}
	for _, source := range loaded.ConfigSources {
		switch source := source.(type) {
		case config.EnvConfig:
			s.env = source
		case config.SharedConfig:
			s.profile = source
		}
	}
	return s, nil
}

// spareAgents goes straight to a credential agent on plain HTTP, which runs beside the container where no proxy can reach it.
func spareAgents(transport *http.Transport) {
	transport.Proxy = func(r *http.Request) (*url.URL, error) {
		if r.URL.Scheme == "http" {
			return nil, nil
		}
		return http.ProxyFromEnvironment(r)
	}
}

// endpoint is the address of S3, by the order that all of Amazon's SDKs follow.
func (s *setup) endpoint() string {
	const amazon = "https://s3.amazonaws.com"
	if aws.ToBool(cmp.Or(s.env.IgnoreConfiguredEndpoints, s.profile.IgnoreConfiguredEndpoints)) {
		return amazon
	}
	fromEnv, _, _ := s.env.GetServiceBaseEndpoint(context.Background(), "S3") // neither can fail
	fromProfile, _, _ := s.profile.GetServiceBaseEndpoint(context.Background(), "S3")
	return cmp.Or(fromEnv, s.env.BaseEndpoint, fromProfile, s.profile.BaseEndpoint, amazon)
}

// keyring hands the keys to the S3 client, which calls it under a lock for each request.
type keyring struct {
	setup *setup
	log   *slog.Logger
	// rejected says that S3 has called the keys expired. All is then read anew, since a sidecar may have rewritten the files.
	rejected atomic.Bool
}

// IsExpired leaves the caching to Amazon's library.
func (*keyring) IsExpired() bool { return true }

func (k *keyring) Retrieve() (credentials.Value, error) { return k.RetrieveWithCredContext(nil) }

func (k *keyring) RetrieveWithCredContext(caller *credentials.CredContext) (credentials.Value, error) {
	ctx := context.Background()
	if caller != nil && caller.Context != nil {
		ctx = caller.Context
	}
	if k.rejected.Load() {
		fresh, err := loadSetup(k.log)
		if err != nil {
			return credentials.Value{}, err
		}
		k.setup = fresh
		k.rejected.Store(false)
	}
	keys, err := k.setup.keys.Retrieve(ctx)
	if err == nil && !keys.HasKeys() {
		err = errors.New("the answer has no keys") // the client would go on unsigned
	}
	if err != nil {
		return credentials.Value{}, keysError{fmt.Sprintf("cannot get the keys of %s: %v", k.setup.origin, err), issuerMayRecover(err)}
	}
	return credentials.Value{
		AccessKeyID: keys.AccessKeyID, SecretAccessKey: keys.SecretAccessKey, SessionToken: keys.SessionToken, SignerType: credentials.SignatureV4,
	}, nil
}

// keysError does not wrap its cause, or a missing token file would pass for a missing object.
type keysError struct {
	message string
	passing bool
}

func (e keysError) Error() string { return e.message }

// issuerMayRecover tells an outage, or a limit on the rate, from a refusal.
func issuerMayRecover(err error) bool {
	checks := append(awsretry.IsErrorRetryables{
		awsretry.RetryableErrorCode{Codes: map[string]struct{}{"IDPCommunicationError": {}}}, // STS could not reach the token's issuer
		awsretry.RetryableHTTPStatusCode{Codes: map[int]struct{}{http.StatusTooManyRequests: {}}},
	}, awsretry.DefaultRetryables...)
	return errors.Is(err, context.DeadlineExceeded) || checks.IsErrorRetryable(err).Bool()
}
