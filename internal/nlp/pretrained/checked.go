package pretrained

import (
	"context"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
)

// checkedFile is an open file whose sum is known. Reading through it, and never opening its path again,
// keeps another process that replaces the file from changing the weights under us.
type checkedFile struct {
	*os.File
	size int64
	sum  string
}

// close ignores errors, as nothing was written.
func (f *checkedFile) close() { _ = f.Close() }

// errWrongSum marks a file that is damaged, or of another version than the model's.
var errWrongSum = errors.New("wrong SHA-256")

// openChecked opens a file and sums it. The sum must be want, unless that is empty.
func openChecked(ctx context.Context, path, want string) (*checkedFile, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	f, hash := &checkedFile{File: file}, sha256.New()
	f.size, err = io.CopyBuffer(hash, cancellable{ctx, file}, make([]byte, copyBuffer))
	f.sum = hex.EncodeToString(hash.Sum(nil))
	if err == nil && want != "" && f.sum != want {
		err = fmt.Errorf("%s has the %w: %s, not %s", path, errWrongSum, f.sum, want)
	}
	if err != nil {
		f.close()
		return nil, err
	}
	return f, nil
}

// copyBuffer makes system calls rare, and still fits the processor's cache.
const copyBuffer = 1 << 18

// cancellable is a reader that fails once its context has ended.
type cancellable struct {
	ctx context.Context
	io.Reader
}

func (c cancellable) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.Reader.Read(p)
}

var (
	isSHA256 = regexp.MustCompile(`^[0-9a-f]{64}$`).MatchString
	isGitID  = regexp.MustCompile(`^[0-9a-f]{40}$`).MatchString
)

// isBlob reports whether the file has a hash by which the hub names content: its SHA-256, or its id in Git.
func (f *checkedFile) isBlob(name string) bool {
	if !isGitID(name) {
		return name == f.sum
	}
	hash := sha1.New()
	_, _ = fmt.Fprintf(hash, "blob %d\x00", f.size)
	_, err := io.Copy(hash, io.NewSectionReader(f, 0, f.size))
	return err == nil && hex.EncodeToString(hash.Sum(nil)) == name
}

// checkSums makes sure that a reference pins all the files or none.
func (r Reference) checkSums() error {
	for _, name := range fileNames {
		if len(r.SHA256) > 0 && !isSHA256(r.SHA256[name]) {
			return fmt.Errorf("the model has no valid SHA-256 for %s: it is damaged", name)
		}
	}
	return nil
}
