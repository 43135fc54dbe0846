package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
)

// randomAccess is for Parquet, whose index is at its end. A stream or a compressed file goes to a temporary file first.
func (r *reading) randomAccess() (io.ReaderAt, int64, error) {
	content, err := r.decompressed()
	if err != nil {
		return nil, 0, err
	}
	if content.from == &r.stored {
		if r.isMessage {
			return bytes.NewReader(r.message), int64(len(r.message)), nil
		}
		if file, ok := r.stored.Reader.(*os.File); ok {
			if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
				r.stored.count = info.Size()
				return watchedFile{file, &r.stored}, info.Size(), nil
			}
		}
	}
	spool, err := os.CreateTemp("", "arcmill-*.parquet")
	var size int64
	if err == nil {
		r.cleanups = append(r.cleanups, func() { _, _ = spool.Close(), os.Remove(spool.Name()) })
		size, err = io.Copy(spool, content)
	}
	if err != nil && content.fault() == nil && !r.isMessage {
		r.stored.err = fmt.Errorf("copying the stream to a temporary file: %w; set TMPDIR, or give a plain file", err)
	}
	return watchedFile{spool, &r.stored}, size, err
}

// watchedFile notes a failing device as storedReader does.
type watchedFile struct {
	file   *os.File
	stored *storedReader
}

func (w watchedFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := w.file.ReadAt(p, offset)
	if err != nil && !errors.Is(err, io.EOF) && offset >= 0 && offset < 1<<50 { // other offsets come from a damaged footer
		w.stored.err = err
	}
	return n, err
}
