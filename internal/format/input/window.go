package input

import (
	"bytes"
	"errors"
	"io"
	"sync"
)

// window is a buffered reader whose look-ahead can grow, and which keeps the data read before a fault.
type window struct {
	from   io.Reader
	buffer []byte
	// data is the part of buffer that has been read and not yet consumed.
	data []byte
	// err is why no more will come: io.EOF or a fault.
	err error
	// live says that the data comes from a pipe, whose writer may be waiting for the answer to what it has written.
	live bool
}

const windowSize = 128 << 10

// windowBuffers spares a corpus of small files or messages an allocation for each.
var windowBuffers = sync.Pool{New: func() any { return new([windowSize]byte) }}

func (r *reading) newWindow(from io.Reader) *window {
	buffer := windowBuffers.Get().(*[windowSize]byte)
	r.cleanups = append(r.cleanups, func() { windowBuffers.Put(buffer) })
	return &window{from: from, buffer: buffer[:], data: buffer[:0], live: r.live}
}

// more reads once more and reports whether there may be new data. It invalidates earlier slices of data.
func (w *window) more() bool {
	if w.err != nil {
		return false
	}
	if cap(w.data)-len(w.data) < windowSize/4 {
		if len(w.data) > len(w.buffer)/2 {
			w.buffer = make([]byte, 2*len(w.buffer))
		}
		w.data = w.buffer[:copy(w.buffer, w.data)]
	}
	var n int
	n, w.err = w.from.Read(w.data[len(w.data):cap(w.data)])
	w.data = w.data[:len(w.data)+n]
	return true
}

// peek returns the next n bytes, or fewer at the end.
func (w *window) peek(n int) []byte {
	for len(w.data) < n && w.more() {
	}
	return w.data[:min(n, len(w.data))]
}

// lineSize returns the place behind the first CR or LF of data[start:], or 0 if there is none before limit.
// It waits for nothing that comes after.
func (w *window) lineSize(start, limit int) int {
	for scanned := start; ; {
		known := min(len(w.data), limit)
		if i := indexLineEnd(w.data[scanned:known]); i >= 0 {
			return scanned + i + 1
		}
		if scanned = known; known == limit || !w.more() {
			return 0
		}
	}
}

func (w *window) skip(n int) { w.data = w.data[n:] }

// fault returns what ended the data, unless that was its proper end.
func (w *window) fault() error {
	if errors.Is(w.err, io.EOF) {
		return nil
	}
	return w.err
}

func (w *window) Read(p []byte) (int, error) {
	if len(w.data) == 0 {
		if w.err != nil {
			return 0, w.err
		}
		var n int
		n, w.err = w.from.Read(p)
		return n, w.err
	}
	n := copy(p, w.data)
	w.skip(n)
	return n, nil
}

// indexLineEnd finds the first CR or LF. It looks in blocks, so that a file with only one of the two is scanned once.
func indexLineEnd(data []byte) int {
	const block = 512
	for start := 0; start < len(data); start += block {
		part := data[start:min(start+block, len(data))]
		lf := bytes.IndexByte(part, '\n')
		if lf >= 0 {
			part = part[:lf]
		}
		if cr := bytes.IndexByte(part, '\r'); cr >= 0 {
			return start + cr
		}
		if lf >= 0 {
			return start + lf
		}
	}
	return -1
}

// nextLine returns where the line after the one at data[start:] begins, or -1 if data does not show that.
func nextLine(data []byte, start int) int {
	i := indexLineEnd(data[start:])
	end := start + i + 1
	switch {
	case i < 0 || data[end-1] == '\r' && end+2 > len(data):
		return -1
	case bytes.HasPrefix(data[end-1:], []byte("\r\r\n")): // CRLF that was converted twice
		return end + 2
	case data[end-1] == '\r' && data[end] == '\n':
		return end + 1
	}
	return end
}
