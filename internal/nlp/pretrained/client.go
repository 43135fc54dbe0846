package pretrained

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/net/http/httpproxy"
)

// client speaks to the hub about one repository.
type client struct {
	repository *url.URL
	token      string
	patience   time.Duration
	transport  *http.Transport
}

func newClient(repository string) (*client, error) {
	address, err := endpoint()
	if err != nil {
		return nil, err
	}
	proxy := httpproxy.FromEnvironment().ProxyFunc()
	return &client{
		repository: address.JoinPath(repository),
		token:      token(),
		patience:   patience(),
		transport: &http.Transport{
			Proxy:              func(r *http.Request) (*url.URL, error) { return proxy(r.URL) },
			DisableCompression: true, // sizes and ranges are to be those of the file
			DisableKeepAlives:  true, // a new try must not get the connection that stalled
		},
	}, nil
}

func (c *client) address(revision, name string) *url.URL {
	return c.repository.JoinPath("resolve", revision, name)
}

func (c *client) isHub(address *url.URL) bool {
	return address.Scheme == c.repository.Scheme && address.Host == c.repository.Host
}

// RoundTrip adds the token to requests for the hub alone. Go's own rule for redirects would also pass it to
// subdomains and other ports.
func (c *client) RoundTrip(request *http.Request) (*http.Response, error) {
	if c.token != "" && c.isHub(request.URL) {
		request = request.Clone(request.Context())
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	return c.transport.RoundTrip(request)
}

// remoteFile is what the hub says of a file. A plain web server says little, so all but the address may be missing.
type remoteFile struct {
	address *url.URL
	commit  string
	// blob is the hash by which the cache knows the content. Of a large file it is the SHA-256.
	blob string
	// sum is the SHA-256 where the hub states it as such, and is not just passing on some server's ETag.
	sum  string
	size int64 // or -1
}

// describe asks the hub about a file.
func (c *client) describe(ctx context.Context, revision, name string) (remoteFile, error) {
	file := remoteFile{address: c.address(revision, name), size: -1}
	err := c.exchange(ctx, http.MethodHead, file.address, 0, func(response *http.Response) error {
		header := response.Header
		linked := strings.Trim(header.Get("X-Linked-Etag"), `W/"`)
		if isSHA256(linked) {
			file.sum = linked
		}
		// These two become paths, so they must be hashes and nothing else.
		if blob := cmp.Or(linked, strings.Trim(header.Get("ETag"), `W/"`)); isSHA256(blob) || isGitID(blob) {
			file.blob = blob
		}
		if commit := header.Get("X-Repo-Commit"); isGitID(commit) {
			file.commit = commit
		}
		if size, err := strconv.ParseUint(header.Get("X-Linked-Size"), 10, 63); err == nil {
			file.size = int64(size)
		} else if response.StatusCode == http.StatusOK {
			file.size = response.ContentLength
		}
		return nil
	})
	return file, err
}

// exchange makes a request for the bytes from an offset on, and hands a good response to use.
// It gives up when nothing has arrived for too long.
func (c *client) exchange(ctx context.Context, method string, address *url.URL, offset int64, use func(*http.Response) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(c.patience, func() {
		cancel(fmt.Errorf("nothing arrived for %s (HF_HUB_DOWNLOAD_TIMEOUT)", c.patience))
	})
	defer watchdog.Stop()

	request, err := http.NewRequestWithContext(ctx, method, address.String(), nil)
	if err != nil {
		return err
	}
	request.Header.Set("User-Agent", "arcmill")
	if offset > 0 {
		request.Header.Set("Range", fmt.Sprintf("bytes=%d-", offset))
	}
	response, err := (&http.Client{Transport: c, CheckRedirect: followRedirect}).Do(request)
	if err != nil {
		// The address that it names may be a long signed one, and the caller names the hub's.
		if wrapper, ok := errors.AsType[*url.Error](err); ok {
			err = wrapper.Err
		}
		return passing{cmp.Or(context.Cause(ctx), err)}
	}
	defer func() { _ = response.Body.Close() }()
	if err := checkStatus(response); err != nil {
		return err
	}
	response.Body = watchedBody{response.Body, ctx, func() { watchdog.Reset(c.patience) }}
	return use(response)
}

func followRedirect(next *http.Request, earlier []*http.Request) error {
	// The hub describes a large file in the response that redirects to its storage.
	if next.Method == http.MethodHead && next.Response.Header.Get("X-Linked-Etag") != "" {
		return http.ErrUseLastResponse
	}
	if len(earlier) >= 10 {
		return errors.New("too many redirects")
	}
	return nil
}

func checkStatus(response *http.Response) error {
	code := response.StatusCode
	err := fmt.Errorf("the server answers %d %s", code, http.StatusText(code))
	switch {
	case code < http.StatusBadRequest:
		return nil
	case code == http.StatusUnauthorized, code == http.StatusForbidden:
		return fmt.Errorf("%w: the name is wrong, or the token (HF_TOKEN, or that of hf auth login) is missing or does not grant access", err)
	case code == http.StatusNotFound:
		return fmt.Errorf("%w: the name is wrong, or the encoder is not published with this file", err)
	case code == http.StatusRequestTimeout, code == http.StatusTooManyRequests, code >= http.StatusInternalServerError:
		wait := askedWait(response.Header)
		if wait > longestWait {
			return fmt.Errorf("%w, and asks for a wait of %s", err, wait)
		}
		return passing{throttled{err, wait}}
	}
	return err
}

// longestWait is twice the window over which the hub counts requests.
const longestWait = 10 * time.Minute

// throttled is a failure after which the server wants to be left alone for a while, which may be 0.
type throttled struct {
	error
	wait time.Duration
}

// untilReset finds the seconds in the hub's own header, as in RateLimit: "resolvers";r=0;t=55.
var untilReset = regexp.MustCompile(`\br=0\s*;\s*t=(\d+)`)

// askedWait reads Retry-After, which is a number of seconds or a date.
func askedWait(header http.Header) time.Duration {
	asked := header.Get("Retry-After")
	if found := untilReset.FindStringSubmatch(header.Get("RateLimit")); asked == "" && found != nil {
		asked = found[1]
	}
	if seconds, err := strconv.ParseUint(asked, 10, 32); err == nil {
		return time.Duration(seconds) * time.Second
	}
	date, err := http.ParseTime(asked)
	if err != nil {
		return 0
	}
	now, err := http.ParseTime(header.Get("Date")) // the server's clock, as ours may differ
	if err != nil {
		now = time.Now()
	}
	return date.Sub(now).Round(time.Second)
}

// watchedBody reports each sign of life, and marks its errors as the network's rather than the disk's.
type watchedBody struct {
	io.ReadCloser
	ctx   context.Context
	alive func()
}

func (b watchedBody) Read(p []byte) (int, error) {
	n, err := b.ReadCloser.Read(p)
	b.alive()
	if err != nil && err != io.EOF {
		err = passing{fmt.Errorf("the download was cut off: %w", cmp.Or(context.Cause(b.ctx), err))}
	}
	return n, err
}

// passing marks a failure that another try may get past.
type passing struct{ error }

func (p passing) Unwrap() error { return p.error }
