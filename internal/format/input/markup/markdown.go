package markup

import (
	"bytes"
	"fmt"
	"regexp"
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
func Markdown(document []byte) (Page, error) {
	document, err := checked(document)
	if err != nil {
		return Page{}, err
	}
	rendered, err := render(maskMentions(withoutFrontMatter(document)))
	page := read(rendered, fragment)
	page.Text = bytes.ReplaceAll(page.Text, []byte(maskedBracket), []byte("<"))
	return page, err
}

// checked returns a document that is fit to render, with LF for its line ends.
func checked(document []byte) ([]byte, error) {
	document = bytes.ReplaceAll(bytes.ReplaceAll(document, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	return document, checkNesting(document)
}

func render(document []byte) ([]byte, error) {
	var page bytes.Buffer
	err := renderer().Convert(document, &page)
	return page.Bytes(), err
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

var (
	// firstKey is a single word, which tells front matter from prose between two rules.
	firstKey = regexp.MustCompile(`^[^\s:]+ *:`)
	// laterYAML is a key, a list's item, or a value that goes on.
	laterYAML = regexp.MustCompile(`^([^:]{1,64}:|[-\s\]}])`)
)

// withoutFrontMatter drops the block of YAML or TOML with which site generators start a page.
// In doubt it keeps all, since a few keys read as prose do less harm than prose that is dropped.
func withoutFrontMatter(document []byte) []byte {
	opening, rest, _ := bytes.Cut(document, []byte("\n"))
	fence := string(bytes.TrimSpace(opening))
	if fence != "---" && fence != "+++" {
		return document
	}
	for isYAML, hasKey := fence == "---", false; len(rest) > 0; {
		var line []byte
		line, rest, _ = bytes.Cut(rest, []byte("\n"))
		switch line = bytes.TrimRight(line, " \t"); {
		case string(line) == fence || isYAML && string(line) == "...":
			if !hasKey {
				return document
			}
			return rest
		case len(line) == 0 || line[0] == '#':
		case isYAML && (!hasKey && !firstKey.Match(line) || !laterYAML.Match(line)):
			return document
		default:
			hasKey = true
		}
	}
	return document
}
