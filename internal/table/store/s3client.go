package store

import (
	"cmp"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"
	"github.com/minio/minio-go/v7/pkg/s3utils"
	"github.com/minio/minio-go/v7/pkg/signer"

	"github.com/arcmill/arcmill/internal/base/retry"
)

func openS3(location string, options Options) (s3, error) {
	bucket, prefix, _ := strings.Cut(strings.TrimPrefix(location, "s3://"), "/")
	if err := s3utils.CheckValidBucketName(bucket); err != nil {
		return s3{}, fmt.Errorf("%s: %w; write s3://bucket/prefix", location, err)
	}
	log := cmp.Or(options.Log, slog.Default())
	found, err := loadSetup(log)
	if err != nil {
		return s3{}, fmt.Errorf("%s: %w", location, err)
	}
	endpoint, err := url.Parse(cmp.Or(options.Endpoint, found.endpoint()))
	if err != nil || endpoint.Host == "" || endpoint.User != nil || endpoint.Scheme != "http" && endpoint.Scheme != "https" {
		return s3{}, fmt.Errorf("%s: the S3 endpoint must look like https://host:port", location)
	}
	c := &connection{
		endpoint: endpoint, bucket: bucket, keys: &keyring{setup: found, log: log}, regionIsFixed: found.env.Region != "",
		retries: &retry.Policy{Patience: cmp.Or(options.Patience, retry.DefaultPatience), Log: log, Passing: isPassing},
	}
	c.signing = credentials.New(c.keys)
	if err := c.useRegion(cmp.Or(found.env.Region, found.profile.Region)); err != nil {
		return s3{}, fmt.Errorf("%s: %w", location, err)
	}
	return s3{c, strings.Trim(prefix, "/")}, nil
}

// connection is what all folders of one bucket share.
type connection struct {
	endpoint *url.URL
	bucket   string
	keys     *keyring
	signing  *credentials.Credentials
	retries  *retry.Policy
	// regionIsFixed says that AWS_REGION names it. A profile's region serves many buckets, so it is only a first guess.
	regionIsFixed bool
	client        atomic.Pointer[regionalClient]
}

// regionalClient signs for a region, or asks the bucket for it if that is "".
type regionalClient struct {
	*minio.Core
	region string
}

// inRightRegion runs a request, and deals with an answer that the bucket lies elsewhere.
func (c *connection) inRightRegion(request func(*minio.Core) error) error {
	client := c.client.Load()
	err := request(client.Core)
	answer := minio.ToErrorResponse(err)
	// Amazon redirects a request to the wrong region's server, and calls one with the wrong signature bad.
	elsewhere := answer.StatusCode == http.StatusMovedPermanently || answer.StatusCode == http.StatusBadRequest && client.region != ""
	switch {
	case !elsewhere || answer.Region == "" || answer.Region == client.region:
		return err
	case c.regionIsFixed:
		return fmt.Errorf("the bucket is in the region %s, not %s; set AWS_REGION=%[1]s (%[3]w)", answer.Region, client.region, err)
	}
	c.retries.Log.Info("the bucket is in another region, which is used instead", "bucket", c.bucket, "region", answer.Region)
	if err := c.useRegion(answer.Region); err != nil {
		return err
	}
	return request(c.client.Load().Core)
}

func (c *connection) useRegion(region string) error {
	options := &minio.Options{
		Creds: c.signing, Secure: c.endpoint.Scheme == "https", Region: region,
		MaxRetries: 1, // the store's policy retries, and logs it
	}
	// Some consoles show the endpoint with the bucket at its end. The client adds the bucket itself.
	if base := strings.TrimRight(c.endpoint.Path, "/"); base != "" && base != "/"+c.bucket {
		transport, err := minio.DefaultTransport(options.Secure)
		if err != nil {
			return err
		}
		options.Transport, options.BucketLookup = underPath{base, c.signing, transport}, minio.BucketLookupPath
	}
	core, err := minio.NewCore(c.endpoint.Host, options)
	if err == nil {
		c.client.Store(&regionalClient{core, region})
	}
	return err
}

// underPath reaches a server whose endpoint has a path, which the client has no option for.
type underPath struct {
	base string
	keys *credentials.Credentials
	next http.RoundTripper
}

// RoundTrip signs the request again, because the signature covers the whole path.
func (u underPath) RoundTrip(request *http.Request) (*http.Response, error) {
	// The header starts "AWS4-HMAC-SHA256 Credential=key/date/region/s3/aws4_request".
	scope, _, _ := strings.Cut(request.Header.Get("Authorization"), "/s3/aws4_request")
	keys, err := u.keys.GetWithContext(nil)
	if err != nil {
		return nil, err
	}
	moved := request.Clone(request.Context())
	moved.URL.Path = u.base + moved.URL.Path
	moved.URL.RawPath = s3utils.EncodePath(moved.URL.Path)
	return u.next.RoundTrip(signer.SignV4(*moved, keys.AccessKeyID, keys.SecretAccessKey, keys.SessionToken, scope[strings.LastIndexByte(scope, '/')+1:]))
}
