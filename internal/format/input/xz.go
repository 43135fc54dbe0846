package input

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

const xzMark = "\xfd7zXZ\x00"

func (r *reading) openXZ(packed *window) (io.Reader, error) {
	if dictionary := xzDictionary(packed.peek(64)); !r.reserve(dictionary) {
		return nil, r.lackMemory("xz", dictionary)
	}
	// The library takes an end between two blocks for the proper one, so the footer's mark is looked for here.
	var last []byte
	watched := readerFunc(func(p []byte) (int, error) {
		n, err := packed.Read(p)
		filled := bytes.TrimRight(p[:n], "\x00")
		last = append(last[max(len(last)-2, 0):], filled[max(len(filled)-2, 0):]...)
		return n, err
	})
	content, err := xz.ReaderConfig{DictCap: lzma.MinDictCap}.NewReader(bufio.NewReader(watched))
	if err != nil {
		return nil, err
	}
	return readerFunc(func(p []byte) (int, error) {
		n, err := content.Read(p)
		if errors.Is(err, io.EOF) && !bytes.HasSuffix(last, []byte("YZ")) {
			err = io.ErrUnexpectedEOF
		}
		return n, err
	}), nil
}

// xzDictionary returns the memory that the first block asks for, which the library takes at once, or 0 if it cannot tell.
func xzDictionary(head []byte) int64 {
	const flagsAt, lzma2 = 13, "\x21\x01"
	if len(head) <= flagsAt {
		return 0
	}
	filter := head[flagsAt+1:]
	for _, hasSize := range []byte{0x40, 0x80} {
		if _, n := binary.Uvarint(filter); head[flagsAt]&hasSize != 0 && n > 0 {
			filter = filter[n:]
		}
	}
	property, found := bytes.CutPrefix(filter, []byte(lzma2))
	if !found || len(property) == 0 {
		return 0
	}
	size, _ := lzma.DecodeDictCap(property[0]) // the library will meet the same fault
	return size
}
