package input

import (
	"bytes"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// sniffSize is how much of a file decides whether it is text, and how wide its characters are.
const sniffSize = 1024

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	utf32LE = utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	utf32BE = utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
)

// byteOrderMarks has UTF-32 first, because its mark starts with that of UTF-16.
var byteOrderMarks = []struct {
	mark    string
	charset encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32LE}, {"\x00\x00\xfe\xff", utf32BE},
	{"\xff\xfe", utf16LE}, {"\xfe\xff", utf16BE}, {"\xef\xbb\xbf", unicode.UTF8},
}

// otherNames are spellings from Python and iconv that the registries lack, without hyphens.
var otherNames = map[string]encoding.Encoding{
	"utf8sig": unicode.UTF8, "utf16": utf16LE, "utf16le": utf16LE, "utf16be": utf16BE,
	"utf32": utf32LE, "utf32le": utf32LE, "utf32be": utf32BE,
}

// encodingNamed returns nil when the encoding is to be detected.
func encodingNamed(name string) (encoding.Encoding, error) {
	if name == "" || name == "auto" {
		return nil, nil
	}
	bare := strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(name))
	if charset, ok := otherNames[bare]; ok {
		return charset, nil
	}
	for _, spelling := range []string{name, bare, strings.Replace(bare, "macroman", "macintosh", 1)} {
		if charset, err := htmlindex.Get(spelling); err == nil && charset != encoding.Replacement {
			return charset, nil
		}
		if charset, err := ianaindex.IANA.Encoding(spelling); err == nil && charset != nil {
			return charset, nil
		}
	}
	return nil, fmt.Errorf("unknown encoding %q: --encoding takes names such as utf-8, utf-16le, windows-1252, iso-8859-9 or shift_jis", name)
}

// decoded returns the content of the file as valid UTF-8, without a byte-order mark.
func (r *reading) decoded() (*window, error) {
	if r.text != nil {
		return r.text, nil
	}
	content := r.content
	head := r.head(content, sniffSize)
	if err := checkSignature(head, signatures); err != nil {
		return nil, err
	}
	if err := checkSignature(head, laterSignatures); err != nil && r.options.From != "text" && r.options.Edition != FirstEdition {
		return nil, err
	}
	charset, err := encodingNamed(r.options.Encoding)
	if err != nil {
		return nil, err
	}
	given := charset != nil
	for _, bom := range byteOrderMarks {
		if bytes.HasPrefix(head, []byte(bom.mark)) {
			content.skip(len(bom.mark))
			charset = bom.charset
			break
		}
	}
	if charset == nil {
		charset = wideCharset(head)
	}
	if charset == nil {
		if err := checkControls(head); err != nil {
			return nil, err
		}
	}
	if charset == nil && r.declared != nil {
		charset = r.declared(content)
	}
	var text io.Reader = &repairer{from: content, mayGuess: !given, warn: r.warn}
	if charset != nil && charset != unicode.UTF8 {
		text = &lossWatcher{from: transform.NewReader(content, charset.NewDecoder()), warn: r.warn}
	}
	r.text = r.newWindow(text)
	return r.text, nil
}

// wideCharset knows UTF-16 without a mark by its high bytes, which are small and alike within an alphabet.
func wideCharset(head []byte) encoding.Encoding {
	pairs := len(head) / 2
	if pairs < 2 || bytes.IndexByte(head, 0) < 0 {
		return nil
	}
	var small [2]int
	for i, b := range head[:2*pairs] {
		if b < '\t' {
			small[i%2]++
		}
	}
	switch {
	case small[1]*10 >= pairs*7 && small[0]*20 <= pairs:
		return utf16LE
	case small[0]*10 >= pairs*7 && small[1]*20 <= pairs:
		return utf16BE
	}
	return nil
}

// lossWatcher warns of bytes that a decoder could not map, which it replaces silently.
type lossWatcher struct {
	from io.Reader
	warn func(format string, args ...any)
}

func (l *lossWatcher) Read(p []byte) (int, error) {
	n, err := l.from.Read(p)
	if bytes.Contains(p[:n], []byte("\ufffd")) {
		l.warn("the text holds U+FFFD, which stands for bytes that are not valid in its encoding; check --encoding")
	}
	return n, err
}
