package input

import (
	"bytes"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/net/html/charset"
	"golang.org/x/text/encoding"

	"github.com/arcmill/arcmill/internal/format/input/markup"
	"github.com/arcmill/arcmill/pipeline"
)

// maxMarkdown is lower than maxRecord because the tree of a document takes many times its size.
const maxMarkdown = 16 << 20

func readHTML(r *reading) error {
	r.declared = declaredCharset
	return r.readPage(maxRecord, func(page []byte) ([]byte, error) { return markup.HTML(bytes.NewReader(page)) })
}

func readMarkdown(r *reading) error { return r.readPage(maxMarkdown, markup.Markdown) }

// readPage reads a whole file as one document, whose text is what extract leaves of it.
func (r *reading) readPage(limit int, extract func([]byte) ([]byte, error)) error {
	text, err := r.decoded()
	if err != nil {
		return err
	}
	page := text.peek(limit + 1)
	if len(page) > limit {
		return fmt.Errorf("the page is larger than %d MiB; split it, or convert it to plain text, which has no limit", limit>>20)
	}
	if err := text.fault(); err != nil {
		return err
	}
	prose, err := extract(page)
	if err != nil {
		return err
	}
	return r.emitDocument(r.id, pipeline.RunningText, &window{data: prose, err: io.EOF})
}

// declaredCharset is the one that a page names in a meta tag. It is nil if detection can do as well, and for a page
// that has plainly been converted to UTF-8 since.
func declaredCharset(content *window) encoding.Encoding {
	head := content.peek(windowSize / 2)
	declared, name, _ := charset.DetermineEncoding(head, "")
	whole := head[:bytes.LastIndexByte(head, '>')+1]
	if name == "utf-8" || name == "windows-1252" || name == "utf-16le" || name == "utf-16be" || declared == encoding.Replacement ||
		utf8.Valid(whole) && countRunes(whole) < len(whole) {
		return nil
	}
	return declared
}
