package input

import (
	"errors"
	"fmt"
	"io"
	"os"
)

// randomAccess is for Parquet and zip, whose index is at the end. A stream or a packed file goes to a temporary file first.
func (r *reading) randomAccess() (io.ReaderAt, int64, error) {
	if r.seekable != nil {
		r.stored.count = r.seekable.Size()
		return watchedFile{r.seekable, r.stored}, r.seekable.Size(), nil
	}
	spool, err := os.CreateTemp("", "arcmill-*.tmp")
	var size int64
	if err == nil {
		_ = os.Remove(spool.Name()) // so that a kill leaves nothing; Windows refuses, and the cleanup does it
		r.cleanups = append(r.cleanups, func() { _, _ = spool.Close(), os.Remove(spool.Name()) })
		size, err = io.Copy(spool, r.content)
	}
	if err != nil && r.content.fault() == nil && !r.isMessage {
		r.stored.err = fmt.Errorf("copying the stream to a temporary file: %w; set TMPDIR, or give a plain file", err)
	}
	return watchedFile{spool, r.stored}, size, err
}

// watchedFile notes a failing device as storedReader does.
type watchedFile struct {
	file   io.ReaderAt
	stored *storedReader
}

func (w watchedFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := w.file.ReadAt(p, offset)
	if err != nil && !errors.Is(err, io.EOF) && offset >= 0 && offset < 1<<50 { // other offsets come from a damaged footer
		w.stored.err = err
	}
	return n, err
}
