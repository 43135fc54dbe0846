package store

import (
	"cmp"
	"fmt"
	"log/slog"
	"net/url"
	"os"
	"strings"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"
	"github.com/minio/minio-go/v7/pkg/s3utils"

	"github.com/arcmill/arcmill/internal/base/retry"
)

func openS3(location string, options Options) (Store, error) {
	bucket, prefix, _ := strings.Cut(strings.TrimPrefix(location, "s3://"), "/")
	if err := s3utils.CheckValidBucketName(bucket); err != nil {
		return nil, fmt.Errorf("%s: %w; write s3://bucket/prefix", location, err)
	}
	endpoint, err := url.Parse(cmp.Or(options.Endpoint,
		os.Getenv("AWS_ENDPOINT_URL_S3"), os.Getenv("AWS_ENDPOINT_URL"), "https://s3.amazonaws.com"))
	if err != nil || endpoint.Host == "" || endpoint.User != nil || endpoint.Scheme != "http" && endpoint.Scheme != "https" {
		return nil, fmt.Errorf("%s: the S3 endpoint must look like https://host:port", location)
	}
	// These two providers read only variables and a file. The instance metadata service is never asked.
	keys := credentials.NewChainCredentials([]credentials.Provider{&credentials.EnvAWS{}, &credentials.FileAWSCredentials{}})
	if found, err := keys.GetWithContext(nil); err != nil || found.AccessKeyID == "" {
		return nil, fmt.Errorf("%s: no credentials; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_SHARED_CREDENTIALS_FILE", location)
	}
	client, err := minio.NewCore(endpoint.Host, &minio.Options{
		Creds:      keys,
		Secure:     endpoint.Scheme == "https",
		Region:     cmp.Or(os.Getenv("AWS_REGION"), os.Getenv("AWS_DEFAULT_REGION")),
		MaxRetries: 1, // the policy below retries, and logs it
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", location, err)
	}
	retries := &retry.Policy{
		Patience: cmp.Or(options.Patience, retry.DefaultPatience),
		Log:      cmp.Or(options.Log, slog.Default()),
		Passing:  isPassing,
	}
	return s3{client: client, retries: retries, bucket: bucket, prefix: strings.Trim(prefix, "/")}, nil
}
