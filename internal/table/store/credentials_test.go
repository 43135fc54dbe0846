package store

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/credentials/ssocreds"
)

// pod has no keys in its environment. One server on loopback plays STS, SSO, a container's agent and the metadata service,
// and names each key after what it was shown. Another is its S3.
type pod struct {
	options   Options
	tokenFile string
	// life is that of the next keys, and status what the issuer answers instead, unless it is 0.
	life, status         atomic.Int64
	asked, askedMetadata atomic.Int64
	// signedBy is the key and region of the last request to S3, which refuses that in revoked.
	signedBy, revoked atomic.Value
}

func newPod(t *testing.T, variable string) *pod {
	p := &pod{tokenFile: filepath.Join(t.TempDir(), "token")}
	p.options = loopbackS3(t, func(w http.ResponseWriter, r *http.Request, s3 http.Handler) {
		scope := strings.Split(strings.TrimPrefix(r.Header.Get("Authorization"), "AWS4-HMAC-SHA256 Credential=")+"//", "/")
		if p.signedBy.Store(scope[0] + " " + scope[2]); scope[0] == p.revoked.Load() {
			http.Error(w, "<Error><Code>ExpiredToken</Code></Error>", http.StatusBadRequest)
			return
		}
		if strings.HasPrefix(scope[0], "for-") && r.Header.Get("X-Amz-Security-Token") != "session" {
			t.Errorf("%s came without its session token", scope[0])
		}
		s3.ServeHTTP(w, r)
	})
	issuer := httptest.NewServer(http.HandlerFunc(p.issue))
	t.Cleanup(issuer.Close)
	setenv(t, "AWS_ACCESS_KEY_ID", "", "AWS_SECRET_ACCESS_KEY", "", "AWS_ENDPOINT_URL_STS", issuer.URL+"/sts",
		"AWS_ENDPOINT_URL_SSO", issuer.URL, "AWS_ENDPOINT_URL_SSO_OIDC", issuer.URL, "AWS_EC2_METADATA_SERVICE_ENDPOINT", issuer.URL)
	switch variable {
	case webIdentityVariable:
		setenv(t, variable, p.tokenFile, "AWS_ROLE_ARN", "arn:aws:iam::1:role/parser", "AWS_ROLE_SESSION_NAME", "nightly")
	case containerVariable:
		setenv(t, variable, issuer.URL+"/agent", "AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE", p.tokenFile)
	}
	p.rotate("pod", time.Hour)
	return p
}

func (p *pod) issue(w http.ResponseWriter, r *http.Request) {
	p.asked.Add(1)
	expires := time.Now().Add(time.Duration(p.life.Load())).UTC()
	answerAsSTS := func(name string) {
		must(fmt.Fprintf(w, `<%sResponse><%[1]sResult><Credentials><AccessKeyId>for-%s</AccessKeyId><SecretAccessKey>secret</SecretAccessKey>
			<SessionToken>session</SessionToken><Expiration>%s</Expiration></Credentials></%[1]sResult></%[1]sResponse>`,
			r.FormValue("Action"), name, expires.Format(time.RFC3339)))
	}
	switch {
	case strings.HasPrefix(r.URL.Path, "/latest"):
		p.askedMetadata.Add(1)
		w.WriteHeader(http.StatusNotFound)
	case p.status.Load() != 0:
		w.WriteHeader(int(p.status.Load()))
	case r.URL.Path == "/agent":
		must(fmt.Fprintf(w, `{"AccessKeyId": "for-%s", "SecretAccessKey": "secret", "Token": "session", "Expiration": %q}`,
			r.Header.Get("Authorization"), expires.Format(time.RFC3339)))
	case r.URL.Path == "/federation/credentials":
		must(fmt.Fprintf(w, `{"roleCredentials": {"accessKeyId": "for-%s", "secretAccessKey": "secret", "sessionToken": "session", "expiration": %d}}`,
			r.Header.Get("X-Amz-Sso_bearer_token"), expires.UnixMilli()))
	case r.FormValue("Action") == "AssumeRole" && strings.Contains(r.Header.Get("Authorization"), "Credential=base/"):
		answerAsSTS(path.Base(r.FormValue("RoleArn")))
	case r.FormValue("RoleArn") == "arn:aws:iam::1:role/parser" && r.FormValue("RoleSessionName") == "nightly":
		answerAsSTS(r.FormValue("WebIdentityToken"))
	default:
		w.WriteHeader(http.StatusBadRequest)
	}
}

func (p *pod) rotate(token string, life time.Duration) {
	must(0, os.WriteFile(p.tokenFile, []byte(token), 0o600))
	p.life.Store(int64(life))
}

// signer lists a folder, and returns the key and region that signed for it, or the error.
func (p *pod) signer(t *testing.T, folder Store) string {
	if _, err := folder.List(t.Context()); err != nil {
		return err.Error()
	}
	return p.signedBy.Load().(string)
}

func writeConfig(t *testing.T, content string) {
	file := filepath.Join(t.TempDir(), "config")
	must(0, os.WriteFile(file, []byte(content), 0o600))
	t.Setenv("AWS_CONFIG_FILE", file)
}

func TestAPodsRoleIsFetchedRenewedAndKeptThroughAnOutage(t *testing.T) {
	for _, variable := range []string{webIdentityVariable, containerVariable} {
		t.Run(variable, func(t *testing.T) {
			p := newPod(t, variable)
			folder := must(Open("s3://bucket", p.options))
			wantKey := func(why, want string) {
				t.Helper()
				if got := p.signer(t, folder); got != want+" eu-north-1" {
					t.Errorf("%s: got %s", why, got)
				}
			}
			p.rotate("first", -time.Second)
			wantKey("at the start", "for-first")
			p.rotate("second", time.Hour)
			wantKey("after the keys ran out", "for-second")
			p.rotate("third", 50*time.Second)
			wantKey("while they are good", "for-second")
			p.revoked.Store("for-second")
			wantKey("after S3 called them expired", "for-third")
			p.status.Store(http.StatusServiceUnavailable)
			before := p.asked.Load()
			if wantKey("while the issuer is down", "for-third"); p.asked.Load() == before {
				t.Error("keys near their end were not renewed")
			}

			setenv(t, "AWS_ACCESS_KEY_ID", "static", "AWS_SECRET_ACCESS_KEY", "secret")
			folder = must(Open("s3://bucket", p.options))
			wantKey("with keys as well", "static")
		})
	}
}

func TestAnIssuersOutageIsRetriedButNotItsRefusal(t *testing.T) {
	for _, variable := range []string{webIdentityVariable, containerVariable} {
		// With the status 0 it is the token's file that is missing.
		for status, retried := range map[int]bool{0: false, 400: false, 403: false, 429: true, 503: true} {
			t.Run(fmt.Sprint(variable, status), func(t *testing.T) {
				p := newPod(t, variable)
				p.options.Patience = time.Nanosecond
				p.rotate("private-token", time.Hour)
				if p.status.Store(int64(status)); status == 0 {
					must(0, os.Remove(p.tokenFile))
				}
				_, err := must(Open("s3://bucket", p.options)).Open(t.Context(), "file")
				if !errors.Is(err, ErrUnavailable) || errors.Is(err, fs.ErrNotExist) || p.signedBy.Load() != nil || p.asked.Load() > 1 ||
					!strings.Contains(err.Error(), "role") || strings.Contains(err.Error(), "private-token") || strings.Contains(err.Error(), "gave up") != retried {
					t.Errorf("after %d requests: %v", p.asked.Load(), err)
				}
			})
		}
	}
}

const profiles = `
[profile base]
aws_access_key_id = base
aws_secret_access_key = secret
region = ap-south-1
[profile assumed]
role_arn = arn:aws:iam::1:role/reader
source_profile = base
region = us-west-2
[profile sso]
sso_session = work
sso_account_id = 1
sso_role_name = reader
region = us-west-2
[sso-session work]
sso_start_url = http://127.0.0.1/start
sso_region = us-east-1
[profile regional]
region = sa-east-1
[profile half]
aws_access_key_id = half
[profile orphan]
role_arn = arn:aws:iam::1:role/reader
source_profile = absent
[profile failing]
credential_process = exit 1
[profile instance]
role_arn = arn:aws:iam::1:role/reader
credential_source = Ec2InstanceMetadata
defaults_mode = auto
`

func TestAProfileIsUsedOrRefusedButNeverPassedOverInSilence(t *testing.T) {
	for _, variable := range []string{webIdentityVariable, containerVariable} {
		for profile, want := range map[string]string{
			"base": "base ap-south-1", "assumed": "for-reader us-west-2", "sso": "for-login us-west-2",
			"regional": "for-pod sa-east-1: the AWS profile has no credentials",
			"bsae":     "bsae", "half": "partial credentials", "orphan": "absent", "failing": `keys of the AWS profile "failing"`,
			"instance": "disabled",
		} {
			t.Run(variable+"/"+profile, func(t *testing.T) {
				p, log := newPod(t, variable), &strings.Builder{}
				p.options.Log = slog.New(slog.NewTextHandler(log, nil))
				writeConfig(t, profiles)
				setenv(t, "AWS_PROFILE", profile, "AWS_REGION", "", "USERPROFILE", os.Getenv("HOME"))
				login := must(ssocreds.StandardCachedTokenFilepath("work"))
				must(0, os.MkdirAll(filepath.Dir(login), 0o700))
				must(0, os.WriteFile(login, []byte(`{"accessToken": "login", "expiresAt": "2999-01-01T00:00:00Z"}`), 0o600))

				folder, err := Open("s3://bucket", p.options)
				got := fmt.Sprint(err)
				if err == nil {
					got = p.signer(t, folder)
				}
				want, warning, _ := strings.Cut(want, ": ")
				if !strings.Contains(got, want) || !strings.Contains(log.String(), warning) || strings.Contains(log.String(), "trying again") ||
					p.askedMetadata.Load() > 0 {
					t.Errorf("got %s, with the log %q and %d requests for metadata", got, log, p.askedMetadata.Load())
				}
			})
		}
	}
}

func TestWithoutCredentialsNobodyIsAsked(t *testing.T) {
	p := newPod(t, "")
	if _, err := Open("s3://bucket", p.options); err == nil || !strings.Contains(err.Error(), "no credentials") || p.asked.Load() > 0 {
		t.Errorf("got %v after %d requests", err, p.asked.Load())
	}
}

func TestExpiredKeysInAFileAreReadAgain(t *testing.T) {
	p := newPod(t, webIdentityVariable)
	const profile = "[default]\naws_secret_access_key = secret\naws_access_key_id = "
	writeConfig(t, profile+"old")
	folder := must(Open("s3://bucket", p.options))
	writeConfig(t, profile+"new")
	first := p.signer(t, folder)
	p.revoked.Store("old")
	if second := p.signer(t, folder); first != "old eu-north-1" || second != "new eu-north-1" {
		t.Errorf("signed by %s, then %s", first, second)
	}
}

// This only compares strings: nothing is contacted.
func TestTheEndpointIsTheMostSpecificOne(t *testing.T) {
	loopbackS3(t, nil)
	const general, services = "[default]\nendpoint_url = http://127.0.0.1:1\n", "services = s\n[services s]\ns3 =\n  endpoint_url = http://127.0.0.1:2\n"
	for want, given := range map[string][3]string{
		"http://127.0.0.1:1": {general},
		"http://127.0.0.1:2": {general + services},
		"http://127.0.0.1:3": {general + services, "http://127.0.0.1:3"},
		"http://127.0.0.1:4": {general + services, "http://127.0.0.1:3", "http://127.0.0.1:4"},
	} {
		writeConfig(t, given[0])
		setenv(t, "AWS_ENDPOINT_URL", given[1], "AWS_ENDPOINT_URL_S3", given[2])
		if got := must(Open("s3://bucket", Options{})).(s3).endpoint.String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAWrongRegionIsNamedOrIfOnlyAProfilesPutRight(t *testing.T) {
	for _, status := range []int{http.StatusMovedPermanently, http.StatusBadRequest} {
		options := loopbackS3(t, func(w http.ResponseWriter, r *http.Request, s3 http.Handler) {
			if !strings.Contains(r.Header.Get("Authorization"), "/us-west-2/") {
				w.Header().Set("X-Amz-Bucket-Region", "us-west-2")
				w.WriteHeader(status)
				return
			}
			s3.ServeHTTP(w, r)
		})
		folder := must(Open("s3://bucket", options))
		_, listErr := folder.List(t.Context())
		_, openErr := folder.Open(t.Context(), "file")
		for _, err := range []error{listErr, openErr, Create(t.Context(), folder, "file", strings.NewReader("text"))} {
			if !errors.Is(err, ErrUnavailable) || !strings.Contains(err.Error(), "set AWS_REGION=us-west-2") || strings.Contains(err.Error(), "gave up") {
				t.Errorf("status %d: got %v", status, err)
			}
		}
		writeConfig(t, "[default]\nregion = eu-north-1")
		t.Setenv("AWS_REGION", "")
		if err := Create(t.Context(), must(Open("s3://bucket", options)), "file", strings.NewReader("text")); err != nil {
			t.Errorf("status %d, with a profile's region: %v", status, err)
		}
	}
}
