// Package wire writes and reads the sections of a model file: little-endian values, each list after its length.
package wire

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// Number is what a list may hold.
type Number interface {
	~int8 | ~uint8 | ~int16 | ~uint16 | ~int32 | ~uint32 | ~uint64 | ~float32
}

// Writer collects values. Its zero value is ready.
type Writer struct{ data []byte }

// Bytes returns all that was written.
func (w *Writer) Bytes() []byte { return w.data }

// Int writes a small integer.
func (w *Writer) Int(n int) { w.data = binary.AppendVarint(w.data, int64(n)) }

// Text writes a string.
func (w *Writer) Text(s string) {
	w.Int(len(s))
	w.data = append(w.data, s...)
}

// Texts writes a list of strings.
func (w *Writer) Texts(list []string) {
	w.Int(len(list))
	for _, s := range list {
		w.Text(s)
	}
}

// PutList writes a list of numbers.
func PutList[T Number](w *Writer, list []T) {
	w.Int(len(list))
	w.data, _ = binary.Append(w.data, binary.LittleEndian, list) // fails only for types without a fixed size
}

// Reader reads what a Writer wrote. After the first fault every read gives a zero value and Close reports the fault.
// It never allocates out of proportion to its input.
type Reader struct {
	data []byte
	err  error
}

var errShort = errors.New("the data ends early")

// NewReader reads from data.
func NewReader(data []byte) *Reader { return &Reader{data: data} }

// Failf records a fault that the caller found, unless there is an earlier one.
func (r *Reader) Failf(format string, args ...any) {
	if r.err == nil {
		r.err, r.data = fmt.Errorf(format, args...), nil
	}
}

// Failed reports whether there has been a fault.
func (r *Reader) Failed() bool { return r.err != nil }

// More reports whether there is data left to read.
func (r *Reader) More() bool { return len(r.data) > 0 }

// Close reports the first fault, or data left unread.
func (r *Reader) Close() error {
	if len(r.data) > 0 {
		r.Failf("%d bytes are left over", len(r.data))
	}
	return r.err
}

// Int reads an integer that must lie in [low, high]. After a fault it returns low.
func (r *Reader) Int(low, high int) int {
	n, size := binary.Varint(r.data)
	if size <= 0 {
		r.Failf("%w", errShort)
		return low
	}
	r.data = r.data[size:]
	if n < int64(low) || n > int64(high) {
		r.Failf("the value %d is outside %d to %d", n, low, high)
		return low
	}
	return int(n)
}

// Count reads the length of a list whose items take at least itemSize bytes.
func (r *Reader) Count(itemSize int) int {
	n := r.Int(0, len(r.data))
	if n > len(r.data)/itemSize {
		r.Failf("%w", errShort)
		return 0
	}
	return n
}

// Raw reads a list of bytes without copying it.
func (r *Reader) Raw() []byte { return r.take(r.Count(1)) }

// Text reads a string.
func (r *Reader) Text() string { return string(r.Raw()) }

// Texts reads a list of strings.
func (r *Reader) Texts() []string {
	list := make([]string, r.Count(1))
	for i := range list {
		list[i] = r.Text()
	}
	return list
}

// List reads a list of numbers.
func List[T Number](r *Reader) []T {
	size := binary.Size(T(0))
	list := make([]T, r.Count(size))
	if _, err := binary.Decode(r.take(len(list)*size), binary.LittleEndian, list); err != nil {
		r.Failf("%w", err)
	}
	return list
}

func (r *Reader) take(n int) []byte {
	taken := r.data[:n:n]
	r.data = r.data[n:]
	return taken
}
