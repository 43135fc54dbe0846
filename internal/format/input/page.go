package input

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"unicode/utf8"

	"golang.org/x/net/html"
	"golang.org/x/net/html/charset"
	"golang.org/x/text/encoding"

	"github.com/arcmill/arcmill/internal/format/input/markup"
	"github.com/arcmill/arcmill/pipeline"
)

// maxMarkdown is lower than maxRecord because the tree of a document takes many times its size.
const maxMarkdown = 16 << 20

func readHTML(r *reading) error {
	extract, declared := markup.HTML, declaredCharset
	if r.options.Edition.Before(ThirdEdition) {
		extract, declared = markup.EarlierHTML, charsetDeclaredEarly
	}
	r.declared = declared
	return r.readPage(maxRecord, func(source []byte) (markup.Page, error) { return extract(source), nil })
}

func readMarkdown(r *reading) error {
	if r.options.Edition.Before(ThirdEdition) {
		return r.readPage(maxMarkdown, markup.EarlierMarkdown)
	}
	return r.readPage(maxMarkdown, markup.Markdown)
}

// readPage reads a whole file as one document, whose text is what extract leaves of it.
func (r *reading) readPage(limit int, extract func([]byte) (markup.Page, error)) error {
	text, err := r.decoded()
	if err != nil {
		return err
	}
	source := text.peek(limit + 1)
	if len(source) > limit {
		return fmt.Errorf("the page is larger than %d MiB; split it, or convert it to plain text, which has no limit", limit>>20)
	}
	if err := text.fault(); err != nil {
		return err
	}
	page, err := extract(source)
	if err != nil {
		return err
	}
	if page.Doubt != "" {
		r.doubt("%s", page.Doubt)
	}
	return r.emitDocument(r.id, pipeline.RunningText, &window{data: page.Text, err: io.EOF})
}

var xmlDeclaration = regexp.MustCompile(`^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)`)

// declaredCharset is the one that a page names in its XML declaration or in a meta tag, wherever that stands.
// It is nil if detection can do as well, and for a page that has plainly been converted to UTF-8 since.
func declaredCharset(content *window) encoding.Encoding {
	page := content.peek(maxRecord)
	if isPlainlyUTF8(page) {
		return nil
	}
	if found := xmlDeclaration.FindSubmatch(page[:min(len(page), sniffSize)]); found != nil {
		if declared := unlessDetected(charset.Lookup(string(found[1]))); declared != nil {
			return declared
		}
	}
	for tags := html.NewTokenizer(bytes.NewReader(page)); tags.Next() != html.ErrorToken; {
		// The library looks only at the first 1,024 bytes, so it is given a tag at a time.
		if tag := tags.Raw(); len(tag) > len("<meta") && bytes.EqualFold(tag[:len("<meta")], []byte("<meta")) {
			if declared, name, _ := charset.DetermineEncoding(tag, ""); unlessDetected(declared, name) != nil {
				return declared
			}
		}
	}
	return nil
}

// charsetDeclaredEarly is the declaredCharset of the earlier editions.
func charsetDeclaredEarly(content *window) encoding.Encoding {
	head := content.peek(windowSize / 2)
	if isPlainlyUTF8(head) {
		return nil
	}
	declared, name, _ := charset.DetermineEncoding(head, "")
	return unlessDetected(declared, name)
}

func isPlainlyUTF8(page []byte) bool {
	whole := page[:bytes.LastIndexByte(page, '>')+1]
	return utf8.Valid(whole) && countRunes(whole) < len(whole)
}

// unlessDetected drops the character sets that are better left to detection, which also mends a mix of them.
func unlessDetected(declared encoding.Encoding, name string) encoding.Encoding {
	switch name {
	case "utf-8", "windows-1252", "utf-16le", "utf-16be", "replacement":
		return nil
	}
	return declared
}
