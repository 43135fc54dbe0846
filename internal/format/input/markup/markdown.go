package markup

import (
	"bytes"
	"sync"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/renderer/html"
)

// renderer lets HTML within the Markdown through, since its text is wanted too. What it writes is never served.
var renderer = sync.OnceValue(func() goldmark.Markdown {
	return goldmark.New(
		goldmark.WithExtensions(extension.Table, extension.Strikethrough, extension.TaskList, extension.Footnote),
		goldmark.WithRendererOptions(html.WithUnsafe()),
	)
})

// Markdown returns the text of the page that a document in GitHub's Markdown makes, as HTML gives it.
func Markdown(document []byte) ([]byte, error) {
	document = bytes.ReplaceAll(bytes.ReplaceAll(document, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	var page bytes.Buffer
	if err := renderer().Convert(withoutFrontMatter(document), &page); err != nil {
		return nil, err
	}
	return HTML(&page)
}

// withoutFrontMatter drops the block of YAML or TOML with which site generators start a page.
func withoutFrontMatter(document []byte) []byte {
	for fence, assigns := range map[string]byte{"---": ':', "+++": '='} {
		rest, opens := bytes.CutPrefix(document, []byte(fence+"\n"))
		matter, body, closes := bytes.Cut(rest, []byte("\n"+fence))
		// Prose between two rules does not start with a key.
		first, _, _ := bytes.Cut(matter, []byte("\n"))
		if key, _, found := bytes.Cut(first, []byte{assigns}); opens && closes && found && len(bytes.Fields(key)) == 1 {
			return body
		}
	}
	return document
}
