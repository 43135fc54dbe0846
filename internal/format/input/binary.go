package input

import (
	"bytes"
	"errors"
	"fmt"
)

const (
	extractText = "extract its text first"
	unpack      = "unpack it first (gzip, zstd and bzip2 are read directly)"
)

// signatures are the files that are most often left among texts. No text starts as they do.
var signatures = []struct {
	offset             int
	mark, what, advice string
}{
	{0, "%PDF-", "a PDF file", extractText},
	{0, "{\\rtf1", "an RTF file", "save it as plain text"},
	{0, "\xd0\xcf\x11\xe0", "an Office file", "save it as plain text or CSV"},
	{0, "PK\x03\x04", "a ZIP archive or an Office file", "unpack it, or save it as plain text or CSV"},
	{0, "\x89PNG", "a PNG image", extractText},
	{0, "\xff\xd8\xff", "a JPEG image", extractText},
	{0, "GIF87a", "a GIF image", extractText},
	{0, "GIF89a", "a GIF image", extractText},
	{0, "\xfd7zXZ\x00", "an xz archive", unpack},
	{0, "7z\xbc\xaf\x27\x1c", "a 7-Zip archive", unpack},
	{0, "\x1f\x8b", "compressed twice", unpack},
	{257, "ustar\x00", "a tar archive", "unpack it first"},
	{257, "ustar  \x00", "a tar archive", "unpack it first"},
	{0, "PAR1\x15", "a Parquet file", "read it with --from parquet"},
}

// checkSignature refuses a file of a known kind that is not text.
func checkSignature(head []byte) error {
	for _, s := range signatures {
		if len(head) > s.offset && bytes.HasPrefix(head[s.offset:], []byte(s.mark)) {
			return fmt.Errorf("this is %s, not text; %s", s.what, s.advice)
		}
	}
	return nil
}

// checkControls refuses binary data. An eighth of random bytes are controls, while text has a stray one here and there.
func checkControls(head []byte) error {
	const escape = 0x1b
	controls, words, letters := 0, 0, 0
	for _, b := range head {
		switch {
		case isLetter(b):
			letters++
			continue
		case b == ' ' && letters >= 2:
			words++
		case b < '\t' || b > '\r' && b < ' ' && b != escape:
			controls++
		}
		letters = 0
	}
	// Text that is riddled with controls still shows itself by its words.
	if controls >= 8 && controls*16 > len(head) && words*32 < len(head) {
		return errors.New("this is binary data, not text; if it is text, name its character set with --encoding")
	}
	return nil
}
