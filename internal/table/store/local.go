package store

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
)

// local is a folder on a file system with hard links.
type local string

// A draft is named .NAME.RANDOM.tmp, which Spark, pyarrow and *.parquet all pass over.
const draftSuffix = ".tmp"

func (l local) String() string          { return string(l) }
func (l local) Sub(name string) Store   { return local(l.path(name)) }
func (l local) path(name string) string { return filepath.Join(string(l), filepath.FromSlash(name)) }

func (l local) List(context.Context) ([]string, error) {
	entries, err := os.ReadDir(string(l))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return names, markUnavailable(err)
}

type localFile struct {
	*os.File
	size int64
}

func (f localFile) Size() int64 { return f.size }

func (f localFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.File.ReadAt(p, offset)
	if offset < 0 { // only a damaged file leads there
		return n, err
	}
	return n, markUnavailable(err)
}

func (l local) Open(_ context.Context, name string) (File, error) {
	file, err := os.Open(l.path(name))
	if err != nil {
		return nil, markUnavailable(err)
	}
	info, err := file.Stat()
	if err != nil {
		return nil, markUnavailable(errors.Join(err, file.Close()))
	}
	return localFile{file, info.Size()}, nil
}

func (l local) Remove(_ context.Context, name string) error {
	if err := os.Remove(l.path(name)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

func (l local) Tidy(ctx context.Context) error {
	names, err := l.List(ctx)
	for _, name := range names {
		draft, isDraft := strings.CutSuffix(name, draftSuffix)
		if !isDraft || !strings.HasPrefix(draft, ".") {
			continue
		}
		target := strings.TrimPrefix(strings.TrimSuffix(draft, filepath.Ext(draft)), ".")
		if _, taken := slices.BinarySearch(names, target); taken {
			err = errors.Join(err, l.Remove(ctx, name))
		}
	}
	return err
}

type localDraft struct {
	*os.File
	target string
}

func (l local) Draft(name string) (Draft, error) {
	target := l.path(name)
	folder := filepath.Dir(target)
	if err := makeFolder(folder); err != nil {
		return nil, err
	}
	path := filepath.Join(folder, "."+filepath.Base(target)+"."+rand.Text()[:10]+draftSuffix)
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	return localDraft{file, target}, nil
}

// Publish links rather than renames, because a rename would replace another writer's file.
func (d localDraft) Publish(context.Context) error {
	err := errors.Join(d.Sync(), d.Close())
	if err == nil {
		err = os.Link(d.Name(), d.target)
	}
	if err == nil {
		return syncFolder(filepath.Dir(d.target))
	}
	// The writer that took the name may have tidied this draft away, so the error need not say "exists".
	if _, missing := os.Lstat(d.target); missing == nil {
		return &fs.PathError{Op: "publish", Path: d.target, Err: fs.ErrExist}
	}
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EPERM) {
		return fmt.Errorf("%w; the output needs a file system with hard links, or S3", err)
	}
	return err
}

// Discard ignores errors: a draft that stays behind is hidden, and Tidy removes it later.
func (d localDraft) Discard() {
	_ = d.Close()
	_ = os.Remove(d.Name())
}

// makeFolder is os.MkdirAll, but the new folders survive a power cut.
func makeFolder(path string) error {
	parent := filepath.Dir(path)
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) || parent == path {
		return err
	}
	if err := makeFolder(parent); err != nil {
		return err
	}
	if err := os.MkdirAll(path, 0o777); err != nil {
		return err
	}
	return syncFolder(parent)
}

func syncFolder(path string) error {
	if runtime.GOOS == "windows" { // which cannot open a folder for syncing
		return nil
	}
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	if err = folder.Sync(); errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		err = nil // some network file systems have nothing to sync
	}
	return errors.Join(err, folder.Close())
}
