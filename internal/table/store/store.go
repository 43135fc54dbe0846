// Package store keeps files in a local folder or in S3. A file appears whole or not at all, and is never overwritten.
package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"strings"
	"time"
)

// Store is a folder. Names within it use forward slashes.
type Store interface {
	// List returns the sorted names of the files and folders directly inside. A missing folder is empty.
	List(ctx context.Context) ([]string, error)
	// Open fails with fs.ErrNotExist for a missing file. Reads from the file stop when ctx ends.
	Open(ctx context.Context, name string) (File, error)
	// Draft starts a file that readers cannot see yet.
	Draft(name string) (Draft, error)
	// Remove succeeds for a missing file too.
	Remove(ctx context.Context, name string) error
	// Tidy removes the drafts that can no longer be published, such as those of a killed process.
	Tidy(ctx context.Context) error
	// Sub is a folder inside this one, which need not exist.
	Sub(name string) Store
	// String is the folder's location as a user would write it.
	String() string
}

// File is a published file.
type File interface {
	io.ReaderAt
	io.Closer
	Size() int64
}

// Draft is a file being written.
type Draft interface {
	io.Writer
	// ReadAt gives back what was written, so that a draft can also serve as a scratch file.
	io.ReaderAt
	// Publish makes the file durable and visible, or fails with fs.ErrExist if its name is taken.
	// The name may have been taken by this very draft, in a try whose answer was lost.
	Publish(ctx context.Context) error
	// Discard frees the draft, published or not.
	Discard()
}

// ErrUnavailable matches, by errors.Is, each failure to list, open or read that says nothing about a file's content:
// a server that is down or refuses, a disk error, a lack of permission. Such a file must not be reported as damaged.
var ErrUnavailable = errors.New("the store is unavailable")

type unavailable struct{ error }

func (u unavailable) Unwrap() error      { return u.error }
func (unavailable) Is(target error) bool { return target == ErrUnavailable }

// markUnavailable marks an error, unless it is an answer about the file.
func markUnavailable(err error) error {
	if err == nil || isAnswer(err) {
		return err
	}
	return unavailable{err}
}

func isAnswer(err error) bool {
	return errors.Is(err, io.EOF) || errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrExist) || errors.Is(err, ErrChanged)
}

// Options apply to S3. The zero value gives the defaults.
type Options struct {
	// Endpoint is the URL of an S3-compatible server.
	Endpoint string
	// Patience is how long failing requests are tried again.
	Patience time.Duration
	Log      *slog.Logger
}

// Open returns the folder at a path or at s3://bucket/prefix. It creates nothing.
func Open(location string, options Options) (Store, error) {
	if IsS3(location) {
		folder, err := openS3(location, options)
		if err != nil {
			return nil, err
		}
		return folder, nil
	}
	if scheme, _, found := strings.Cut(location, "://"); found && !strings.ContainsAny(scheme, `/\`) {
		return nil, fmt.Errorf("%s: cannot store at %s://; give a folder or s3://bucket/prefix", location, scheme)
	}
	return local(location), nil
}

// IsS3 reports whether a location is in S3.
func IsS3(location string) bool { return strings.HasPrefix(location, "s3://") }

// Create publishes a small file.
func Create(ctx context.Context, s Store, name string, content io.Reader) error {
	draft, err := s.Draft(name)
	if err != nil {
		return err
	}
	defer draft.Discard()
	if _, err := io.Copy(draft, content); err != nil {
		return err
	}
	return draft.Publish(ctx)
}

// ReadAll reads a small file.
func ReadAll(ctx context.Context, s Store, name string) ([]byte, error) {
	file, err := s.Open(ctx, name)
	if err != nil {
		return nil, err
	}
	content := make([]byte, file.Size())
	_, err = io.ReadFull(io.NewSectionReader(file, 0, file.Size()), content)
	return content, errors.Join(err, file.Close())
}
