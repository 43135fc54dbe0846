package input

import (
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
)

// decompress sets the content of the file. Its first bytes tell the compression, since names often lie.
func (r *reading) decompress() error {
	packed := r.newWindow(r.raw)
	head := r.head(packed, 10)
	content := &decompressor{under: packed}
	earlier := r.options.Edition.Before(ThirdEdition) // those take padding for damage, and meter only xz and archives
	var err error
	switch isGzip := bytes.HasPrefix(head, []byte("\x1f\x8b")); {
	case isGzip && earlier:
		content.name = "gzip"
		content.from, err = gzip.NewReader(packed)
	case isGzip:
		content.name, content.from = "gzip", paddedGzip(packed)
	case isZstd(head):
		content.name = "zstd"
		content.from, err = r.openZstd(packed)
	case isBzip2(head) && earlier:
		content.name, content.from = "bzip2", bzip2.NewReader(packed)
	case isBzip2(head):
		content.name, content.from = "bzip2", paddedBzip2(packed)
	case bytes.HasPrefix(head, []byte(xzMark)) && r.options.Edition != FirstEdition:
		content.name = "xz"
		content.from, err = r.openXZ(packed)
	default:
		r.content = packed
		return nil
	}
	if err != nil {
		return content.explain(err)
	}
	var unpacked io.Reader = content
	if !earlier || r.depth > 0 || content.name == "xz" {
		unpacked = r.budget.meter(unpacked)
	}
	if r.contentLimit > 0 {
		unpacked = io.LimitReader(unpacked, r.contentLimit)
	}
	r.content, r.seekable = r.newWindow(unpacked), nil
	return nil
}

// isBzip2 checks the first block's mark too, because a text may start with "BZh".
func isBzip2(head []byte) bool {
	return len(head) == 10 && string(head[:3]) == "BZh" &&
		(string(head[4:]) == "1AY&SY" || string(head[4:]) == "\x17rE8P\x90")
}

// decompressor puts a library's errors into words.
type decompressor struct {
	name string
	from io.Reader
	// under, if set, is what the library reads. Its fault is the real cause.
	under *window
}

func (d *decompressor) Read(p []byte) (int, error) {
	n, err := d.from.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = d.explain(err)
	}
	return n, err
}

func (d *decompressor) explain(err error) error {
	if d.under != nil && d.under.fault() != nil {
		return d.under.fault()
	}
	return explainDamage(d.name, err)
}

// errCutOff is data that ends too soon, as that of a file does while it is being copied.
var errCutOff = errors.New("cut off")

func explainDamage(packing string, err error) error {
	if isEnd(err) {
		return fmt.Errorf("the %s data is %w; copy or download the file again", packing, errCutOff)
	}
	return fmt.Errorf("the %s data is damaged (%w); copy or download the file again", packing, err)
}

func isEnd(err error) bool { return errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) }
