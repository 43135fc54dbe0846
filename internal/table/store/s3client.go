package store

import (
	"cmp"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"os"
	"strings"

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
	endpoint, err := url.Parse(cmp.Or(options.Endpoint,
		os.Getenv("AWS_ENDPOINT_URL_S3"), os.Getenv("AWS_ENDPOINT_URL"), "https://s3.amazonaws.com"))
	if err != nil || endpoint.Host == "" || endpoint.User != nil || endpoint.Scheme != "http" && endpoint.Scheme != "https" {
		return s3{}, fmt.Errorf("%s: the S3 endpoint must look like https://host:port", location)
	}
	keys, err := findCredentials()
	if err != nil {
		return s3{}, fmt.Errorf("%s: %w", location, err)
	}
	client, err := newS3Client(endpoint, bucket, keys)
	if err != nil {
		return s3{}, fmt.Errorf("%s: %w", location, err)
	}
	retries := &retry.Policy{
		Patience: cmp.Or(options.Patience, retry.DefaultPatience),
		Log:      cmp.Or(options.Log, slog.Default()),
		Passing:  isPassing,
	}
	return s3{client: client, keys: keys, retries: retries, bucket: bucket, prefix: strings.Trim(prefix, "/")}, nil
}

func newS3Client(endpoint *url.URL, bucket string, keys *credentials.Credentials) (*minio.Core, error) {
	options := &minio.Options{
		Creds: keys, Secure: endpoint.Scheme == "https", Region: region(os.Getenv),
		MaxRetries: 1, // the store's policy retries, and logs it
	}
	// Some consoles show the endpoint with the bucket at its end. The client adds the bucket itself.
	if base := strings.TrimRight(endpoint.Path, "/"); base != "" && base != "/"+bucket {
		transport, err := minio.DefaultTransport(options.Secure)
		if err != nil {
			return nil, err
		}
		options.Transport, options.BucketLookup = underPath{base, keys, transport}, minio.BucketLookupPath
	}
	return minio.NewCore(endpoint.Host, options)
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
	scope, _, signed := strings.Cut(request.Header.Get("Authorization"), "/s3/aws4_request")
	if !signed { // the client also fetches the keys of a profile through this transport
		return u.next.RoundTrip(request)
	}
	keys, err := u.keys.GetWithContext(nil)
	if err != nil {
		return nil, err
	}
	moved := request.Clone(request.Context())
	moved.URL.Path = u.base + moved.URL.Path
	moved.URL.RawPath = s3utils.EncodePath(moved.URL.Path)
	return u.next.RoundTrip(signer.SignV4(*moved, keys.AccessKeyID, keys.SecretAccessKey, keys.SessionToken, scope[strings.LastIndexByte(scope, '/')+1:]))
}
