package input

import (
	"bufio"
	"compress/bzip2"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
)

// padded reads compressed streams that lie one behind the other, and passes over the zeros behind each.
// Programs that write to a pipe or a tape, such as bsdtar, fill up their last block so.
type padded struct {
	packed *bufio.Reader
	// open starts the next stream, whose reader must take no byte beyond its end.
	open   func(packed *bufio.Reader) (io.Reader, error)
	stream io.Reader
}

func (p *padded) Read(data []byte) (int, error) {
	if p.stream == nil {
		for b, err := p.packed.ReadByte(); b == 0; b, err = p.packed.ReadByte() {
			if err != nil {
				return 0, err
			}
		}
		_ = p.packed.UnreadByte() // it follows a read
		var err error
		if p.stream, err = p.open(p.packed); err != nil {
			return 0, err
		}
	}
	n, err := p.stream.Read(data)
	if errors.Is(err, io.EOF) {
		p.stream, err = nil, nil
	}
	return n, err
}

func paddedGzip(packed io.Reader) io.Reader {
	var stream gzip.Reader
	return &padded{packed: bufio.NewReader(packed), open: func(packed *bufio.Reader) (io.Reader, error) {
		err := stream.Reset(packed)
		stream.Multistream(false)
		return &stream, err
	}}
}

func paddedBzip2(packed io.Reader) io.Reader {
	return &padded{packed: bufio.NewReader(packed), open: func(packed *bufio.Reader) (io.Reader, error) {
		stream := bzip2.NewReader(packed)
		return readerFunc(func(data []byte) (int, error) {
			// The library cannot stop at a stream's end. It reads two bytes on, and complains if no other stream starts there.
			n, err := stream.Read(data)
			if errors.Is(err, bzip2.StructuralError("bad magic value in continuation file")) && packed.UnreadByte() == nil {
				if last, _ := packed.ReadByte(); last == 0 {
					err = io.EOF
				}
			}
			return n, err
		}), nil
	}}
}
