package store

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/minio/minio-go/v7/pkg/credentials"
)

// findCredentials takes the first that the environment names: keys, a profile, or the role of a pod or task.
// A role is fetched with the first request.
func findCredentials() (*credentials.Credentials, error) {
	keys := credentials.NewChainCredentials([]credentials.Provider{&credentials.EnvAWS{}, &credentials.FileAWSCredentials{}})
	if found, err := keys.GetWithContext(nil); err == nil && found.AccessKeyID != "" {
		return keys, nil
	}
	issuer, err := findIssuer(os.Getenv)
	if err != nil {
		return nil, err
	}
	transport := &http.Transport{DisableKeepAlives: true}
	if issuer.remote {
		transport.Proxy = http.ProxyFromEnvironment
	}
	// Without an Endpoint the library would fall back on the instance's metadata service, and a redirect could lead there.
	return credentials.New(&role{issuer: issuer, source: credentials.IAM{Endpoint: issuer.url, Client: &http.Client{
		Transport: transport, Timeout: issuerTimeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}}), nil
}

// issuer is a service that hands out the temporary keys of a role.
type issuer struct {
	url string
	// variable is the one that asked for it.
	variable string
	// remote is false for an agent beside the container, which no proxy can reach.
	remote bool
}

const (
	webIdentityVariable = "AWS_WEB_IDENTITY_TOKEN_FILE"
	relativeURIVariable = "AWS_CONTAINER_CREDENTIALS_RELATIVE_URI"
	fullURIVariable     = "AWS_CONTAINER_CREDENTIALS_FULL_URI"

	// issuerTimeout leaves a request that has to wait for its keys most of its requestTime.
	issuerTimeout = 5 * time.Second
)

// agentHosts are where ECS and EKS run their credential agents.
var agentHosts = []string{"169.254.170.2", "169.254.170.23", "fd00:ec2::23"}

// findIssuer follows the rules of Amazon's SDKs, but never ends at the instance's metadata service.
func findIssuer(getenv func(string) string) (issuer, error) {
	switch relative, full := getenv(relativeURIVariable), getenv(fullURIVariable); {
	case getenv(webIdentityVariable) != "":
		address := cmp.Or(getenv("AWS_ENDPOINT_URL_STS"), getenv("AWS_ENDPOINT_URL"), amazonSTS(region(getenv)))
		return issuer{url: address, variable: webIdentityVariable, remote: true}, nil
	case strings.HasPrefix(relative, "/"):
		return issuer{url: credentials.DefaultECSRoleEndpoint + relative, variable: relativeURIVariable}, nil
	case relative != "":
		return issuer{}, errors.New(relativeURIVariable + " must start with a slash")
	case full != "":
		address, err := url.Parse(full)
		if err != nil || address.Scheme != "https" && (address.Scheme != "http" || !isAgentHost(address.Hostname())) {
			return issuer{}, errors.New(fullURIVariable + " must be https, or http to loopback or to the agent of ECS or EKS")
		}
		return issuer{url: full, variable: fullURIVariable, remote: !isAgentHost(address.Hostname())}, nil
	}
	return issuer{}, errors.New("no credentials; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_SHARED_CREDENTIALS_FILE, " +
		"or give the pod a role (" + webIdentityVariable + " or " + fullURIVariable + ")")
}

func isAgentHost(host string) bool {
	address, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && (address.IsLoopback() || slices.Contains(agentHosts, address.String()))
}

func region(getenv func(string) string) string {
	return cmp.Or(getenv("AWS_REGION"), getenv("AWS_DEFAULT_REGION"))
}

func amazonSTS(region string) string {
	switch {
	case region == "":
		return credentials.DefaultSTSRoleEndpoint
	case strings.HasPrefix(region, "cn-"):
		return "https://sts." + region + ".amazonaws.com.cn"
	}
	return "https://sts." + region + ".amazonaws.com"
}

// role renews its keys after four fifths of their life, and reads the token's file anew each time.
// While the issuer is down it goes on with the keys that it has. The library calls it under a lock.
type role struct {
	issuer issuer
	source credentials.IAM
	keys   credentials.Value
	// quietUntil spares each request the wait for an issuer that has just failed.
	quietUntil time.Time
}

func (r *role) IsExpired() bool { return r.source.IsExpired() && !time.Now().Before(r.quietUntil) }

func (r *role) Retrieve() (credentials.Value, error) { return r.RetrieveWithCredContext(nil) }

func (r *role) RetrieveWithCredContext(context *credentials.CredContext) (credentials.Value, error) {
	keys, err := r.source.RetrieveWithCredContext(context)
	if err == nil && (keys.AccessKeyID == "" || keys.SecretAccessKey == "") {
		err = errors.New("the answer has no keys") // the client would go on unsigned
	}
	switch left := time.Until(r.keys.Expiration); {
	case err == nil:
		r.keys = keys
	case left > requestTime:
		r.quietUntil = time.Now().Add(min(left/4, time.Minute))
	default:
		// The cause is not wrapped, or a missing token file would pass for a missing object.
		return credentials.Value{}, fmt.Errorf("cannot get the keys of the role that %s names from %s: %v", r.issuer.variable, r.issuer.url, err)
	}
	return r.keys, nil
}
