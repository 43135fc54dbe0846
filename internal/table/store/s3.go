package store

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/minio/minio-go/v7"

	"github.com/arcmill/arcmill/internal/base/retry"
)

// s3 is a prefix in a bucket.
type s3 struct {
	client         *minio.Core
	retries        *retry.Policy
	bucket, prefix string
}

func (s s3) String() string         { return "s3://" + path.Join(s.bucket, s.prefix) }
func (s s3) key(name string) string { return path.Join(s.prefix, name) }

func (s s3) Sub(name string) Store {
	s.prefix = s.key(name)
	return s
}

// Tidy has nothing to do, because an upload that does not finish leaves nothing behind.
func (s3) Tidy(context.Context) error { return nil }

// A request that moves size bytes has requestTime, and more at the rate of a slow link, so that none can hang.
const (
	requestTime    = 15 * time.Second
	slowLinkPerSec = 256 << 10
)

func (s s3) do(ctx context.Context, verb, name string, size int64, request func(context.Context) error) error {
	return s.retries.Do(ctx, verb+" "+s.Sub(name).String(), func() error {
		ctx, cancel := context.WithTimeout(ctx, requestTime+time.Duration(size/slowLinkPerSec)*time.Second)
		defer cancel()
		return explainS3(request(ctx))
	})
}

func explainS3(err error) error {
	switch answer := minio.ToErrorResponse(err); {
	case answer.Code == minio.NoSuchBucket:
		return fmt.Errorf("%w; create the bucket first", err)
	case answer.Code == minio.NoSuchKey:
		return fs.ErrNotExist
	case answer.StatusCode == http.StatusPreconditionFailed:
		return fs.ErrExist
	case answer.StatusCode == http.StatusForbidden:
		return fmt.Errorf("%w; check AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and the bucket's policy", err)
	}
	return err
}

func isPassing(err error) bool {
	var answer minio.ErrorResponse
	if errors.As(err, &answer) {
		// S3 answers Conflict while another conditional write to the same key is under way.
		return answer.StatusCode >= 500 && answer.StatusCode != http.StatusNotImplemented || answer.Code == "RequestTimeout" ||
			slices.Contains([]int{http.StatusRequestTimeout, http.StatusConflict, http.StatusTooManyRequests}, answer.StatusCode)
	}
	return !errors.Is(err, fs.ErrExist) && !errors.Is(err, fs.ErrNotExist) && !errors.As(err, new(*tls.CertificateVerificationError))
}

func (s s3) List(ctx context.Context) ([]string, error) {
	prefix := strings.TrimPrefix(s.prefix+"/", "/")
	var names []string
	err := s.retries.Do(ctx, "list "+s.String(), func() error {
		names = names[:0]
		// A long listing has no deadline, but each of its pages has.
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		stalled := time.AfterFunc(requestTime, cancel)
		defer stalled.Stop()
		for object := range s.client.ListObjectsIter(ctx, s.bucket, minio.ListObjectsOptions{Prefix: prefix}) {
			if object.Err != nil {
				return explainS3(object.Err)
			}
			stalled.Reset(requestTime)
			names = append(names, strings.TrimSuffix(strings.TrimPrefix(object.Key, prefix), "/"))
		}
		return ctx.Err() // the iterator ends without an error when it is cancelled
	})
	slices.Sort(names)
	return names, err
}

func (s s3) Remove(ctx context.Context, name string) error {
	return s.do(ctx, "remove", name, 0, func(ctx context.Context) error {
		return s.client.RemoveObject(ctx, s.bucket, s.key(name), minio.RemoveObjectOptions{})
	})
}

type s3File struct {
	s3
	ctx  context.Context
	name string
	size int64
}

func (s s3) Open(ctx context.Context, name string) (File, error) {
	file := &s3File{s3: s, ctx: ctx, name: name}
	err := s.do(ctx, "open", name, 0, func(ctx context.Context) error {
		info, err := s.client.StatObject(ctx, s.bucket, s.key(name), minio.StatObjectOptions{})
		file.size = info.Size
		return err
	})
	if err != nil {
		return nil, err
	}
	return file, nil
}

func (f *s3File) Size() int64  { return f.size }
func (f *s3File) Close() error { return nil }

func (f *s3File) ReadAt(p []byte, offset int64) (int, error) {
	size := min(int64(len(p)), f.size-offset)
	if size <= 0 {
		return 0, io.EOF
	}
	err := f.do(f.ctx, "read", f.name, size, func(ctx context.Context) error {
		var options minio.GetObjectOptions
		if err := options.SetRange(offset, offset+size-1); err != nil {
			return err
		}
		body, _, _, err := f.client.GetObject(ctx, f.bucket, f.key(f.name), options)
		if err != nil {
			return err
		}
		_, err = io.ReadFull(body, p[:size])
		return cmp.Or(err, body.Close())
	})
	if err != nil {
		return 0, err
	}
	if size < int64(len(p)) {
		return int(size), io.EOF
	}
	return len(p), nil
}

// s3Draft waits in a temporary file, because a conditional upload has to be a single request of known size.
type s3Draft struct {
	*os.File
	to   s3
	name string
}

func (s s3) Draft(name string) (Draft, error) {
	file, err := os.CreateTemp("", "arcmill-*"+draftSuffix)
	if err != nil {
		return nil, fmt.Errorf("%w; uploads wait in TMPDIR, which must be writable", err)
	}
	_ = os.Remove(file.Name()) // so that a kill leaves nothing; Windows refuses, and Discard does it
	return s3Draft{file, s, name}, nil
}

func (d s3Draft) Publish(ctx context.Context) error {
	size, err := d.Seek(0, io.SeekCurrent)
	if err != nil {
		return err
	}
	return d.to.do(ctx, "write", d.name, size, func(ctx context.Context) error {
		// The client drops the condition from a multipart upload.
		options := minio.PutObjectOptions{DisableMultipart: true, SendContentMd5: true, DisableContentSha256: true}
		options.SetMatchETagExcept("*")
		_, err := d.to.client.Client.PutObject(ctx, d.to.bucket, d.to.key(d.name), io.NewSectionReader(d.File, 0, size), size, options)
		return err
	})
}

func (d s3Draft) Discard() {
	_ = d.Close()
	_ = os.Remove(d.Name())
}
