package markup

import (
	"bytes"
	"fmt"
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
	if err := checkNesting(document); err != nil {
		return nil, err
	}
	var page bytes.Buffer
	if err := renderer().Convert(withoutFrontMatter(document), &page); err != nil {
		return nil, err
	}
	return HTML(&page)
}

// checkNesting refuses what takes the library quadratic time: endless quotes within quotes, and links that never close.
func checkNesting(document []byte) error {
	const deepest = 100
	number := 0
	for line := range bytes.Lines(document) {
		number++
		content := bytes.TrimLeft(line, "> \t-+*.)0123456789")
		marks := line[:len(line)-len(content)]
		blocks := bytes.Count(marks, []byte(">"))
		if len(bytes.TrimSpace(content)) > 0 { // and not a rule, or a row of numbers
			blocks += len(bytes.Fields(bytes.ReplaceAll(marks, []byte(">"), nil)))
		}
		links := 0
		for i, b := range line {
			if b == '(' && (links > 0 || i > 0 && line[i-1] == ']') {
				links++
			} else if b == ')' && links > 0 && links <= deepest {
				links--
			}
		}
		if max(blocks, links) > deepest {
			return fmt.Errorf("line %d nests quotes, lists or links more than %d deep; mend it, or give --from text", number, deepest)
		}
	}
	return nil
}

// withoutFrontMatter drops the block of YAML or TOML with which site generators start a page.
func withoutFrontMatter(document []byte) []byte {
	opening, rest, _ := bytes.Cut(document, []byte("\n"))
	fence := string(bytes.TrimSpace(opening))
	assigns, opens := map[string]string{"---": ":", "+++": "="}[fence]
	matter, body, closes := bytes.Cut(rest, []byte("\n"+fence))
	// Prose between two rules does not start with a key.
	first, _, _ := bytes.Cut(matter, []byte("\n"))
	if key, _, found := bytes.Cut(first, []byte(assigns)); opens && closes && found && len(bytes.Fields(key)) == 1 {
		return body
	}
	return document
}
