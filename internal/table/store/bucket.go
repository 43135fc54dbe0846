package store

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"
)

// Bucket reads objects that others wrote to S3. Unlike the files of a Store they may have any key, and may be replaced.
type Bucket struct{ root s3 }

// Object is what a listing says of an object.
type Object struct {
	Key      string
	Size     int64
	Modified time.Time
	// ETag changes when the content does.
	ETag string
}

// ErrChanged is an object that was replaced after it was listed.
var ErrChanged = errors.New("the object was replaced while it was being read")

// ErrArchived is an object in a storage class, such as Glacier's, that cannot be read at once.
var ErrArchived = errors.New("the object is archived; restore it with aws s3api restore-object, and run the command again")

// OpenBucket returns the bucket of s3://bucket/anything. It sends no request.
func OpenBucket(location string, options Options) (*Bucket, error) {
	root, err := openS3(location, options)
	if err != nil {
		return nil, err
	}
	root.prefix = ""
	return &Bucket{root}, nil
}

// Objects lists, in the order of their keys, all objects whose key starts with the prefix.
// It leaves out the empty ones that consoles make to stand for folders.
func (b *Bucket) Objects(ctx context.Context, prefix string) ([]Object, error) {
	objects, err := b.root.list(ctx, prefix, true)
	slices.SortFunc(objects, func(a, b Object) int { return strings.Compare(a.Key, b.Key) })
	return slices.DeleteFunc(objects, func(o Object) bool { return o.Size == 0 && strings.HasSuffix(o.Key, "/") }), err
}

// Open sends no request. Each read asks for its range, is tried again after a fault, and stops when ctx ends.
func (b *Bucket) Open(ctx context.Context, object Object) File {
	return &s3File{s3: b.root, ctx: ctx, object: object}
}
