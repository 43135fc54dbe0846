package input

import (
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// maxZstdWindow is what `zstd --long=31` needs, as in the Reddit dumps. Other files take only what they ask for.
const maxZstdWindow = 2 << 30

// decompressed returns the content of the file. Its first bytes tell the compression, since names often lie.
func (r *reading) decompressed() (*window, error) {
	stored := r.newWindow(&r.stored)
	head := stored.peek(10)
	content := decompressor{}
	var err error
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		content.name = "gzip"
		content.from, err = gzip.NewReader(stored)
	case isZstd(head):
		var decoder *zstd.Decoder
		decoder, err = zstd.NewReader(stored, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
		if err == nil {
			r.cleanups = append(r.cleanups, decoder.Close)
		}
		content.name, content.from = "zstd", decoder
	case isBzip2(head):
		content.name, content.from = "bzip2", bzip2.NewReader(stored)
	default:
		return stored, nil
	}
	if err != nil {
		return nil, content.explain(err)
	}
	return r.newWindow(content), nil
}

// isZstd also accepts a skippable frame, with which pzstd starts.
func isZstd(head []byte) bool {
	return len(head) >= 4 &&
		(string(head[:4]) == "\x28\xb5\x2f\xfd" || head[0]&0xf0 == 0x50 && string(head[1:4]) == "\x2a\x4d\x18")
}

// isBzip2 checks the first block's mark too, because a text may start with "BZh".
func isBzip2(head []byte) bool {
	return len(head) == 10 && string(head[:3]) == "BZh" &&
		(string(head[4:]) == "1AY&SY" || string(head[4:]) == "\x17rE8P\x90")
}

type decompressor struct {
	name string
	from io.Reader
}

func (d decompressor) Read(p []byte) (int, error) {
	n, err := d.from.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = d.explain(err)
	}
	return n, err
}

func (d decompressor) explain(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return fmt.Errorf("the %s data is cut off; copy or download the file again", d.name)
	}
	return fmt.Errorf("the %s data is damaged (%w); copy or download the file again", d.name, err)
}
