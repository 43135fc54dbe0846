package pretrained

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// cache is one repository's place in Hugging Face's cache, which its Python client reads and writes too:
//
//	models--OWNER--NAME/blobs/HASH             a file's content, under its SHA-256 or Git id
//	models--OWNER--NAME/snapshots/COMMIT/FILE  a link to the blob, or the file itself where there are no links
//	models--OWNER--NAME/refs/main              the newest commit that has been seen
//	.locks/models--OWNER--NAME/HASH.lock       held while that blob is downloaded
//
// Every entry appears by a rename, so a reader needs no lock and no right to write.
type cache struct{ folder, locks string }

func newCache(repository string) (cache, error) {
	root, err := cacheRoot()
	name := "models--" + strings.ReplaceAll(repository, "/", "--")
	return cache{filepath.Join(root, name), filepath.Join(root, ".locks", name)}, err
}

func (c cache) blobs() string           { return filepath.Join(c.folder, "blobs") }
func (c cache) blob(hash string) string { return filepath.Join(c.blobs(), hash) }
func (c cache) snapshots() string       { return filepath.Join(c.folder, "snapshots") }
func (c cache) mainRef() string         { return filepath.Join(c.folder, "refs", mainBranch) }

func (c cache) snapshot(commit, name string) string {
	return filepath.Join(c.snapshots(), commit, name)
}

// mainCommit returns the newest commit that has been seen, or "".
func (c cache) mainCommit() string {
	content, _ := os.ReadFile(c.mainRef())
	if commit := strings.TrimSpace(string(content)); isGitID(commit) {
		return commit
	}
	return ""
}

// hasAll reports whether a commit's snapshot has all of an encoder's files.
func (c cache) hasAll(commit string) bool {
	return commit != "" && !slices.ContainsFunc(fileNames, func(name string) bool {
		_, err := os.Stat(c.snapshot(commit, name))
		return err != nil
	})
}

// places lists where a file with a known sum may be, the likeliest first.
func (c cache) places(name, sum string) []string {
	paths := []string{c.blob(sum)}
	commits, _ := os.ReadDir(c.snapshots())
	for _, commit := range commits {
		paths = append(paths, c.snapshot(commit.Name(), name))
	}
	return paths
}

// ErrNotCached means that the cache has no sound copy of a file. Open fails with it when it may not download.
var ErrNotCached = errors.New("not in the cache")

// firstSound opens the first of the paths that has the sum want. Without a sum to go by, the file must at least
// have the hash that names its blob.
func firstSound(ctx context.Context, paths []string, want string) (*checkedFile, error) {
	var fault error
	for _, path := range paths {
		file, err := openChecked(ctx, path, want)
		if err == nil {
			target, _ := os.Readlink(path)
			blob := filepath.Base(cmp.Or(target, path))
			if want != "" || !isSHA256(blob) && !isGitID(blob) || file.isBlob(blob) {
				return file, nil
			}
			file.close()
			err = fmt.Errorf("%s is damaged", path)
		}
		if fault == nil && !errors.Is(err, fs.ErrNotExist) {
			fault = err
		}
	}
	if fault != nil {
		return nil, fmt.Errorf("%w (%w)", ErrNotCached, fault)
	}
	return nil, ErrNotCached
}

// temporary returns a new path beside a blob's. No two writers ever share a file, even where locks do not work.
func (c cache) temporary(hash string) string {
	return c.blob(hash + temporaryMark + rand.Text() + ".incomplete")
}

const temporaryMark = ".arcmill-"

// unfinished lists the files of a blob's downloads, ours or Python's, be they running or killed.
func (c cache) unfinished(hash string) []string {
	var paths []string
	entries, _ := os.ReadDir(c.blobs())
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), hash+".") {
			paths = append(paths, c.blob(entry.Name()))
		}
	}
	return paths
}

// link enters a blob in a commit's snapshot, and returns the path that now leads to it.
func (c cache) link(hash, commit, name string) (string, error) {
	path, temporary := c.snapshot(commit, name), c.temporary(hash)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return "", err
	}
	if err := os.Symlink(filepath.Join("..", "..", "blobs", hash), temporary); err != nil {
		return path, os.Rename(c.blob(hash), path) // Windows lets few users make links
	}
	return path, renameOrRemove(temporary, path)
}

// setMain records the newest commit.
func (c cache) setMain(commit string) error {
	if c.mainCommit() == commit {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(c.mainRef()), 0o777); err != nil {
		return err
	}
	temporary := c.temporary(commit)
	if err := os.WriteFile(temporary, []byte(commit), 0o666); err != nil {
		_ = os.Remove(temporary)
		return err
	}
	return renameOrRemove(temporary, c.mainRef())
}

func renameOrRemove(temporary, path string) error {
	err := os.Rename(temporary, path)
	if err != nil {
		_ = os.Remove(temporary)
	}
	return err
}
