package input

import (
	"bytes"
	"errors"
	"fmt"
)

const (
	extractText = "extract its text first"
	unpack      = "unpack it first"
	saveAsTable = "save it as Parquet, JSON Lines or CSV"
)

const parquetMark = "PAR1\x15"

// signature is the mark of a kind of file that is often left among texts. No text starts as they do.
type signature struct {
	offset             int
	mark, what, advice string
}

// signatures include archives for where they are not unpacked: in a message, and in the first edition.
var signatures = []signature{
	{0, "%PDF-", "a PDF file", extractText},
	{0, "{\\rtf1", "an RTF file", "save it as plain text"},
	{0, "\xd0\xcf\x11\xe0", "an Office file", "save it as plain text or CSV"},
	{0, "PK\x03\x04", "a ZIP archive or an Office file", "unpack it, or save it as plain text or CSV"},
	{0, "\x89PNG", "a PNG image", extractText},
	{0, "\xff\xd8\xff", "a JPEG image", extractText},
	{0, "GIF87a", "a GIF image", extractText},
	{0, "GIF89a", "a GIF image", extractText},
	{0, xzMark, "an xz archive", unpack},
	{0, "7z\xbc\xaf\x27\x1c", "a 7-Zip archive", unpack},
	{0, "\x1f\x8b", "compressed twice", unpack},
	{257, "ustar\x00", "a tar archive", unpack},
	{257, "ustar  \x00", "a tar archive", unpack},
	{0, parquetMark, "a Parquet file", "read it with --from parquet"},
}

// laterSignatures are unknown to the first edition and to --from text. Most store text as it is, and so can pass for text.
var laterSignatures = []signature{
	{0, "ARROW1\x00", "an Arrow file", saveAsTable},
	{0, "\xff\xff\xff\xff", "an Arrow stream", saveAsTable},
	{0, "FEA1\x00", "a Feather file", saveAsTable},
	{0, "Obj\x01", "an Avro file", saveAsTable},
	{0, "SQLite format 3\x00", "an SQLite database", saveAsTable},
	{0, "\x89HDF", "an HDF5 file", saveAsTable},
	{0, "\x93NUMPY", "a NumPy file", saveAsTable},
	{0, "\x80\x04\x95", "a Python pickle", saveAsTable},
	{0, "\x80\x05\x95", "a Python pickle", saveAsTable},
	{0, "\x04\x22\x4d\x18", "compressed with LZ4", unpack},
	{0, "\xff\x06\x00\x00sNaPpY", "compressed with Snappy", unpack},
	{0, "Rar!\x1a\x07", "a RAR archive", unpack},
}

// checkSignature refuses a file of a known kind that is not text.
func checkSignature(head []byte, known []signature) error {
	for _, s := range known {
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
