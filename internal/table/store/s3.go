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
)

// s3 is a prefix in a bucket.
type s3 struct {
	*connection
	prefix string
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

func (s s3) url(key string) string { return "s3://" + s.bucket + "/" + key }

// retry runs try until it has an answer, or the policy gives up.
func (s s3) retry(ctx context.Context, verb, key string, try func(*minio.Core) error) error {
	return markUnavailable(s.retries.Do(ctx, verb+" "+s.url(key), func() error {
		err := s.inRightRegion(try)
		if minio.ToErrorResponse(err).Code == expiredToken {
			s.keys.rejected.Store(true)
		}
		return explainS3(err)
	}))
}

// do is retry for a single request.
func (s s3) do(ctx context.Context, verb, key string, size int64, request func(context.Context, *minio.Core) error) error {
	return s.retry(ctx, verb, key, func(client *minio.Core) error {
		ctx, cancel := context.WithTimeout(ctx, requestTime+time.Duration(size/slowLinkPerSec)*time.Second)
		defer cancel()
		return request(ctx, client)
	})
}

const expiredToken = "ExpiredToken"

func explainS3(err error) error {
	switch answer := minio.ToErrorResponse(err); {
	case answer.Code == minio.NoSuchBucket:
		return fmt.Errorf("%w; create the bucket first", err)
	case answer.Code == minio.NoSuchKey:
		return fs.ErrNotExist
	case answer.StatusCode == http.StatusPreconditionFailed:
		return fs.ErrExist
	case answer.Code == "InvalidObjectState":
		return ErrArchived
	case answer.StatusCode == http.StatusForbidden:
		return fmt.Errorf("%w; check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, the profile or the pod's role, and the bucket's policy", err)
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New(err.Error()) // a broken connection must not pass for the end of a file
	}
	return err
}

func isPassing(err error) bool {
	if keys, ok := errors.AsType[keysError](err); ok {
		return keys.passing
	}
	var answer minio.ErrorResponse
	if errors.As(err, &answer) {
		// S3 answers Conflict while another conditional write to the same key is under way.
		return answer.StatusCode >= 500 && answer.StatusCode != http.StatusNotImplemented ||
			answer.Code == "RequestTimeout" || answer.Code == expiredToken ||
			slices.Contains([]int{http.StatusRequestTimeout, http.StatusConflict, http.StatusTooManyRequests}, answer.StatusCode)
	}
	return !isAnswer(err) && !errors.Is(err, ErrArchived) && !errors.As(err, new(*tls.CertificateVerificationError))
}

func (s s3) List(ctx context.Context) ([]string, error) {
	prefix := strings.TrimPrefix(s.prefix+"/", "/")
	objects, err := s.list(ctx, prefix, false)
	names := make([]string, len(objects))
	for i, object := range objects {
		names[i] = strings.TrimSuffix(strings.TrimPrefix(object.Key, prefix), "/")
	}
	slices.Sort(names)
	return names, err
}

// list goes through all pages. Unless it is deep, a folder stands for the objects inside it.
func (s s3) list(ctx context.Context, prefix string, deep bool) ([]Object, error) {
	var objects []Object
	err := s.retry(ctx, "list", prefix, func(client *minio.Core) error {
		options := minio.ListObjectsOptions{Prefix: prefix, Recursive: deep}
		// After a fault only a deep listing can go on, because a page has its folders after its files.
		if deep && len(objects) > 0 {
			options.StartAfter = objects[len(objects)-1].Key
		} else {
			objects = objects[:0]
		}
		// A long listing has no deadline, but each of its pages has.
		ctx, cancel := context.WithCancelCause(ctx)
		defer cancel(nil)
		stalled := time.AfterFunc(requestTime, func() { cancel(context.DeadlineExceeded) })
		defer stalled.Stop()
		for object := range client.ListObjectsIter(ctx, s.bucket, options) {
			if object.Err != nil {
				return cmp.Or(context.Cause(ctx), object.Err)
			}
			stalled.Reset(requestTime)
			objects = append(objects, Object{Key: object.Key, Size: object.Size, Modified: object.LastModified, ETag: object.ETag})
		}
		return context.Cause(ctx) // the iterator ends without an error when it is cancelled
	})
	return objects, err
}

func (s s3) Remove(ctx context.Context, name string) error {
	return s.do(ctx, "remove", s.key(name), 0, func(ctx context.Context, client *minio.Core) error {
		return client.RemoveObject(ctx, s.bucket, s.key(name), minio.RemoveObjectOptions{})
	})
}

// s3File reads an object by ranges. If the object has an ETag, each range must come from that version.
type s3File struct {
	s3
	ctx    context.Context
	object Object
}

func (s s3) Open(ctx context.Context, name string) (File, error) {
	file := &s3File{s3: s, ctx: ctx, object: Object{Key: s.key(name)}}
	err := s.do(ctx, "open", file.object.Key, 0, func(ctx context.Context, client *minio.Core) error {
		info, err := client.StatObject(ctx, s.bucket, file.object.Key, minio.StatObjectOptions{})
		file.object.Size = info.Size
		return err
	})
	if err != nil {
		return nil, err
	}
	return file, nil
}

func (f *s3File) Size() int64  { return f.object.Size }
func (f *s3File) Close() error { return nil }

func (f *s3File) ReadAt(p []byte, offset int64) (int, error) {
	if offset < 0 { // only a damaged file leads there
		return 0, fmt.Errorf("read %s: negative offset", f.url(f.object.Key))
	}
	size := min(int64(len(p)), f.Size()-offset)
	if size <= 0 {
		return 0, io.EOF
	}
	err := f.do(f.ctx, "read", f.object.Key, size, func(ctx context.Context, client *minio.Core) error {
		return f.readRange(ctx, client, p[:size], offset)
	})
	if err != nil {
		return 0, err
	}
	if size < int64(len(p)) {
		return int(size), io.EOF
	}
	return len(p), nil
}

func (f *s3File) readRange(ctx context.Context, client *minio.Core, p []byte, offset int64) error {
	var options minio.GetObjectOptions
	if err := options.SetRange(offset, offset+int64(len(p))-1); err != nil {
		return err
	}
	body, info, _, err := client.GetObject(ctx, f.bucket, f.object.Key, options)
	if minio.ToErrorResponse(err).StatusCode == http.StatusRequestedRangeNotSatisfiable {
		return ErrChanged
	} else if err != nil {
		return err
	}
	defer func() { _ = body.Close() }() // it was only read
	if f.object.ETag != "" && info.ETag != "" && info.ETag != f.object.ETag {
		return ErrChanged
	}
	_, err = io.ReadFull(body, p)
	return err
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
	return d.to.do(ctx, "write", d.to.key(d.name), size, func(ctx context.Context, client *minio.Core) error {
		// The client drops the condition from a multipart upload.
		options := minio.PutObjectOptions{DisableMultipart: true, SendContentMd5: true, DisableContentSha256: true}
		options.SetMatchETagExcept("*")
		_, err := client.Client.PutObject(ctx, d.to.bucket, d.to.key(d.name), io.NewSectionReader(d.File, 0, size), size, options)
		return err
	})
}

func (d s3Draft) Discard() {
	_ = d.Close()
	_ = os.Remove(d.Name())
}
