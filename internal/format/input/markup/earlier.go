package markup

// This file is the reading of the editions before the third. Outputs that were begun with those count on its
// very text, faults included, so it must not be improved.

import (
	"bytes"
	"slices"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// EarlierMarkdown is to Markdown as EarlierHTML is to HTML.
func EarlierMarkdown(document []byte) (Page, error) {
	document, err := checked(document)
	if err != nil {
		return Page{}, err
	}
	page, err := render(earlierBody(document))
	return EarlierHTML(page), err
}

// EarlierHTML goes by tags alone, and takes every unknown element for a block.
func EarlierHTML(page []byte) Page {
	var w tagReader
	tags := html.NewTokenizer(bytes.NewReader(page))
	tags.AllowCDATA(true)
	for {
		switch kind := tags.Next(); kind {
		case html.ErrorToken:
			return Page{Text: w.text}
		case html.TextToken:
			w.addText(tags.Text())
		case html.StartTagToken:
			w.open(tags.Token())
		case html.EndTagToken:
			w.close(tags.Token())
		case html.SelfClosingTagToken:
			tags.NextIsNotRawText() // in XHTML, <script src="a.js"/> has no end tag to wait for
			w.separate(tags.Token().DataAtom)
		}
	}
}

// openEnded elements may lack their end tag.
var openEnded = []atom.Atom{atom.P, atom.Li, atom.Dt, atom.Dd, atom.Tr, atom.Td, atom.Th, atom.Thead, atom.Tbody, atom.Tfoot, atom.Rt, atom.Rp}

// tagReader gathers the text of a page from its tags, one after the other.
type tagReader struct {
	prose
	// skipping is the element whose content is being left out, and depth counts the open ones of its name.
	skipping html.Token
	depth    int
	// atPre says that nothing has followed <pre> yet.
	atPre bool
}

func (p *tagReader) open(tag html.Token) {
	// Without a tree, an open-ended element is taken to end at the next block, so that it cannot hide the rest of the page.
	if p.depth > 0 && slices.Contains(openEnded, p.skipping.DataAtom) && !slices.Contains(inline, tag.DataAtom) && tag.DataAtom != atom.Br {
		p.depth = 0
	}
	switch {
	case p.depth > 0:
		if tag.Data == p.skipping.Data {
			p.depth++
		}
	case isUnseen(tag) || p.atPre && tag.DataAtom == atom.Code:
		if !slices.Contains(void, tag.DataAtom) {
			p.skipping, p.depth = tag, 1
		}
	default:
		p.separate(tag.DataAtom)
		p.atPre = tag.DataAtom == atom.Pre
		p.preformatted = p.preformatted || p.atPre
	}
}

func (p *tagReader) close(tag html.Token) {
	if p.depth > 0 && tag.Data == p.skipping.Data {
		p.depth--
		return
	}
	endsParent := tag.DataAtom == atom.Ruby || !slices.Contains(inline, tag.DataAtom)
	if endsParent && slices.Contains(openEnded, p.skipping.DataAtom) {
		p.depth = 0
	}
	if p.separate(tag.DataAtom); tag.DataAtom == atom.Pre {
		p.preformatted, p.atPre = false, false
	}
}

func isUnseen(tag html.Token) bool {
	if slices.Contains(unseen, tag.DataAtom) || tag.DataAtom == atom.Rt || tag.DataAtom == atom.Rp {
		return true
	}
	if tag.DataAtom == atom.Html || tag.DataAtom == atom.Body { // often hidden until a script has run
		return false
	}
	return slices.ContainsFunc(tag.Attr, func(a html.Attribute) bool {
		switch a.Key {
		case "hidden":
			return a.Val != "until-found"
		case "style":
			return bytes.Contains(bytes.ReplaceAll([]byte(a.Val), []byte(" "), nil), []byte("display:none"))
		}
		return a.Key == "role" && (a.Val == "doc-noteref" || a.Val == "doc-backlink")
	})
}

// separate notes the gap that a tag makes.
func (p *tagReader) separate(element atom.Atom) {
	switch {
	case p.depth > 0 || slices.Contains(inline, element):
	case element == atom.Br:
		p.breakLine()
	default:
		p.gap = paragraph
	}
}

func (p *tagReader) addText(text []byte) {
	if before := len(p.text); p.depth == 0 {
		p.write(string(text))
		p.atPre = p.atPre && len(p.text) == before
	}
}

// earlierBody drops front matter, up to the next line that starts like its first.
func earlierBody(document []byte) []byte {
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
