package store

import (
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

// pod has a role and no keys. Its issuer and its S3 are on loopback, and the issuer names each key after the token that it was shown.
type pod struct {
	options   Options
	tokenFile string
	// life is that of the next keys. With 0 the issuer is down.
	life atomic.Int64
	// signedBy is the key and session token of the last request to S3, which refuses those in revoked.
	signedBy, revoked atomic.Value
}

func newPod(t *testing.T, variable string) *pod {
	p := &pod{tokenFile: filepath.Join(t.TempDir(), "token")}
	p.options = loopbackS3(t, func(w http.ResponseWriter, r *http.Request, s3 http.Handler) {
		key, _, _ := strings.Cut(strings.TrimPrefix(r.Header.Get("Authorization"), "AWS4-HMAC-SHA256 Credential="), "/")
		if p.signedBy.Store(key + " " + r.Header.Get("X-Amz-Security-Token")); p.signedBy.Load() == p.revoked.Load() {
			http.Error(w, "<Error><Code>ExpiredToken</Code></Error>", http.StatusBadRequest)
			return
		}
		s3.ServeHTTP(w, r)
	})
	issuer := httptest.NewServer(http.HandlerFunc(p.issue))
	t.Cleanup(issuer.Close)
	setenv(t, "AWS_ACCESS_KEY_ID", "", "AWS_SECRET_ACCESS_KEY", "", "AWS_ENDPOINT_URL_STS", issuer.URL+"/sts")
	if variable == webIdentityVariable {
		setenv(t, variable, p.tokenFile, "AWS_ROLE_ARN", "arn:aws:iam::1:role/parser", "AWS_ROLE_SESSION_NAME", "nightly")
	} else {
		setenv(t, variable, issuer.URL+"/agent", "AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE", p.tokenFile)
	}
	return p
}

func (p *pod) issue(w http.ResponseWriter, r *http.Request) {
	expires := time.Now().Add(time.Duration(p.life.Load())).UTC().Format(time.RFC3339)
	switch {
	case p.life.Load() == 0:
		w.WriteHeader(http.StatusServiceUnavailable)
	case r.URL.Path == "/agent":
		must(fmt.Fprintf(w, `{"AccessKeyId": "for-%s", "SecretAccessKey": "secret", "Token": "session", "Expiration": %q}`,
			r.Header.Get("Authorization"), expires))
	case r.URL.Path == "/sts" && r.FormValue("RoleArn") == "arn:aws:iam::1:role/parser" && r.FormValue("RoleSessionName") == "nightly":
		must(fmt.Fprintf(w, `<AssumeRoleWithWebIdentityResponse xmlns="https://sts.amazonaws.com/doc/2011-06-15/">
			<AssumeRoleWithWebIdentityResult><Credentials><AccessKeyId>for-%s</AccessKeyId><SecretAccessKey>secret</SecretAccessKey>
			<SessionToken>session</SessionToken><Expiration>%s</Expiration></Credentials></AssumeRoleWithWebIdentityResult>
			</AssumeRoleWithWebIdentityResponse>`, r.FormValue("WebIdentityToken"), expires))
	default:
		w.WriteHeader(http.StatusBadRequest)
	}
}

func (p *pod) rotate(token string, life time.Duration) {
	must(0, os.WriteFile(p.tokenFile, []byte(token), 0o600))
	p.life.Store(int64(life))
}

func TestAPodsRoleIsFetchedRenewedAndKeptThroughAnOutage(t *testing.T) {
	for _, variable := range []string{webIdentityVariable, fullURIVariable} {
		t.Run(variable, func(t *testing.T) {
			p := newPod(t, variable)
			folder := must(Open("s3://bucket", p.options))
			wantKey := func(why, want string) {
				t.Helper()
				if _, err := folder.List(t.Context()); err != nil || p.signedBy.Load() != want+" session" {
					t.Errorf("%s: signed by %q, with the error %v", why, p.signedBy.Load(), err)
				}
			}
			p.rotate("first", -time.Second)
			wantKey("at the start", "for-first")
			p.rotate("second", time.Hour)
			wantKey("after the keys ran out", "for-second")
			p.rotate("third", time.Hour)
			wantKey("while they are good", "for-second")
			p.revoked.Store("for-second session")
			wantKey("after S3 called them expired", "for-third")
			p.rotate("fourth", 0)
			folder.(s3).keys.Expire()
			wantKey("while the issuer is down", "for-third")

			setenv(t, "AWS_ACCESS_KEY_ID", "static", "AWS_SECRET_ACCESS_KEY", "secret", "AWS_SESSION_TOKEN", "session")
			folder = must(Open("s3://bucket", p.options))
			wantKey("with keys as well", "static")
		})
	}
}

func TestARoleThatCannotBeHadIsNamedAndNothingIsSentUnsigned(t *testing.T) {
	for _, variable := range []string{webIdentityVariable, fullURIVariable} {
		p := newPod(t, variable)
		p.options.Patience = time.Nanosecond
		for _, prepare := range []func(){func() {}, func() { p.rotate("private-token", 0) }} {
			prepare()
			_, err := must(Open("s3://bucket", p.options)).Open(t.Context(), "file")
			if !errors.Is(err, ErrUnavailable) || errors.Is(err, fs.ErrNotExist) || p.signedBy.Load() != nil ||
				!strings.Contains(err.Error(), variable) || strings.Contains(err.Error(), "private-token") {
				t.Errorf("%s: got %v", variable, err)
			}
		}
	}
}

// This only compares strings: nothing is contacted.
func TestTheIssuerIsOneThatTheEnvironmentNames(t *testing.T) {
	type env = map[string]string
	for want, given := range map[string]env{
		"no credentials":                          {"AWS_ROLE_ARN": "role"},
		"https://sts.eu-north-1.amazonaws.com":    {webIdentityVariable: "token", fullURIVariable: "http://[::1]/", "AWS_DEFAULT_REGION": "eu-north-1"},
		"https://sts.cn-north-1.amazonaws.com.cn": {webIdentityVariable: "token", "AWS_REGION": "cn-north-1"},
		"http://127.0.0.1:1/all":                  {webIdentityVariable: "token", "AWS_ENDPOINT_URL": "http://127.0.0.1:1/all"},
		"http://" + agentHosts[0] + "/v2/task":    {relativeURIVariable: "/v2/task", fullURIVariable: "http://[::1]/"},
		"http://" + agentHosts[1] + "/v1":         {fullURIVariable: "http://" + agentHosts[1] + "/v1"},
		"must start with a slash":                 {relativeURIVariable: "v2/task"},
		"must be https":                           {fullURIVariable: "http://agent.invalid/keys"},
	} {
		found, err := findIssuer(func(name string) string { return given[name] })
		if err == nil && found.url != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %q and %v, want %q", given, found.url, err, want)
		}
	}
}
