package diff

import (
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"
	"strconv"

	"github.com/klauspost/compress/s2"
)

const (
	// buckets stays well under the usual limits on open files.
	buckets   = 128
	blockSize = 32 << 10
)

// spill holds records in temporary files. It touches the disk only once it takes some.
type spill struct {
	parent  string
	keyByte int
	dir     string
	open    [buckets]*bucket
	paths   []string
}

type bucket struct {
	file       *os.File
	compressor *s2.Writer
	encoder    *gob.Encoder
}

func (s *spill) used() bool { return s.dir != "" }

// take moves the waiting records to their buckets.
func (s *spill) take(waiting map[key][]*record) error {
	for k, list := range waiting {
		b, err := s.bucket(int(k[s.keyByte]) % buckets)
		for i := 0; i < len(list) && err == nil; i++ {
			err = b.encoder.Encode(list[i])
		}
		if err != nil {
			return spillError(err)
		}
	}
	clear(waiting)
	return nil
}

func (s *spill) bucket(n int) (_ *bucket, err error) {
	if s.open[n] != nil {
		return s.open[n], nil
	}
	if !s.used() {
		if s.dir, err = os.MkdirTemp(s.parent, "arcmill-diff-"); err != nil {
			return nil, err
		}
	}
	file, err := os.Create(filepath.Join(s.dir, strconv.Itoa(n)))
	if err != nil {
		return nil, err
	}
	compressor := s2.NewWriter(file, s2.WriterBlockSize(blockSize), s2.WriterConcurrency(1))
	s.open[n], s.paths = &bucket{file, compressor, gob.NewEncoder(compressor)}, append(s.paths, file.Name())
	return s.open[n], nil
}

// finish closes the files, so that they can be read.
func (s *spill) finish() error {
	var first error
	for n, b := range s.open {
		if b == nil {
			continue
		}
		if err := errors.Join(b.compressor.Close(), b.file.Close()); err != nil && first == nil {
			first = spillError(err)
		}
		s.open[n] = nil
	}
	return first
}

func (s *spill) remove() error {
	if !s.used() {
		return nil
	}
	_ = s.finish() // files are still open only after another fault, and are no longer wanted
	return os.RemoveAll(s.dir)
}

func spillError(err error) error {
	return fmt.Errorf("cannot set rows aside: %w; choose a folder with room with --temp-dir", err)
}

func readBucket(path string) iter.Seq2[*record, error] {
	return func(yield func(*record, error) bool) {
		file, err := os.Open(path)
		if err != nil {
			yield(nil, err)
			return
		}
		defer func() { _ = file.Close() }()
		decoder := gob.NewDecoder(s2.NewReader(file, s2.ReaderMaxBlockSize(blockSize)))
		for {
			r := new(record)
			err := decoder.Decode(r)
			if errors.Is(err, io.EOF) || !yield(r, err) || err != nil {
				return
			}
		}
	}
}
