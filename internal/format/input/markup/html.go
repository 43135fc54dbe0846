// Package markup takes the prose out of HTML and Markdown, and notices markup in what is about to be read as plain text.
package markup

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// HTML returns the text that a browser would show of a page in UTF-8, with a blank line between its blocks.
// It leaves out blocks of code. It goes by tags rather than a tree, so no nesting is too deep for it.
func HTML(page io.Reader) ([]byte, error) {
	var w prose
	tags := html.NewTokenizer(page)
	tags.AllowCDATA(true)
	for {
		switch kind := tags.Next(); kind {
		case html.ErrorToken:
			if errors.Is(tags.Err(), io.EOF) {
				return w.text, nil
			}
			return nil, tags.Err()
		case html.TextToken:
			w.write(tags.Text())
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

// inline elements do not interrupt a word. All others end a paragraph, as the unknown elements of XML should.
var inline = []atom.Atom{
	atom.A, atom.B, atom.I, atom.Span, atom.Em, atom.Strong, atom.Code, atom.Abbr, atom.Acronym, atom.Bdi, atom.Bdo, atom.Big,
	atom.Cite, atom.Data, atom.Del, atom.Dfn, atom.Font, atom.Img, atom.Ins, atom.Kbd, atom.Mark, atom.Nobr, atom.Picture, atom.Q,
	atom.Ruby, atom.S, atom.Samp, atom.Small, atom.Source, atom.Strike, atom.Sub, atom.Sup, atom.Time, atom.Tt, atom.U, atom.Var,
	atom.Wbr, atom.Input, atom.Meta, atom.Link,
}

// unseen elements hold code, drawings, controls or stand-ins, and no prose.
var unseen = []atom.Atom{
	atom.Script, atom.Style, atom.Template, atom.Noscript, atom.Noframes, atom.Noembed, atom.Iframe, atom.Object, atom.Svg, atom.Math,
	atom.Canvas, atom.Audio, atom.Video, atom.Select, atom.Datalist, atom.Textarea,
}

// void elements have no end tag.
var void = []atom.Atom{
	atom.Area, atom.Base, atom.Br, atom.Col, atom.Embed, atom.Hr, atom.Img, atom.Input, atom.Link, atom.Meta, atom.Param, atom.Source,
	atom.Track, atom.Wbr,
}

// openEnded elements may lack their end tag.
var openEnded = []atom.Atom{atom.P, atom.Li, atom.Dt, atom.Dd, atom.Tr, atom.Td, atom.Th, atom.Thead, atom.Tbody, atom.Tfoot, atom.Rt, atom.Rp}

// The gaps between two stretches of text. Where several meet, the longest stays.
const (
	space     = " "
	lineBreak = "\n"
	paragraph = "\n\n"
)

// prose gathers the text of a page.
type prose struct {
	text []byte
	// gap is owed before the next text.
	gap string
	// skipping is the element whose content is being left out, and depth counts the open ones of its name.
	skipping html.Token
	depth    int
	// preformatted says that line breaks count, and atPre that nothing has followed <pre> yet.
	preformatted, atPre bool
}

func (p *prose) open(tag html.Token) {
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

func (p *prose) close(tag html.Token) {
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
func (p *prose) separate(element atom.Atom) {
	switch {
	case p.depth > 0 || slices.Contains(inline, element):
	case element == atom.Br:
		p.breakLine()
	default:
		p.gap = paragraph
	}
}

func (p *prose) breakLine() {
	if p.gap == lineBreak || p.gap == paragraph {
		p.gap = paragraph
	} else {
		p.gap = lineBreak
	}
}

// write folds white space as a browser does.
func (p *prose) write(text []byte) {
	if p.depth > 0 {
		return
	}
	for _, b := range text {
		switch {
		case b == '\n' && p.preformatted:
			p.breakLine()
		case b == ' ' || b >= '\t' && b <= '\r':
			if p.gap == "" {
				p.gap = space
			}
		default:
			if len(p.text) > 0 {
				p.text = append(p.text, p.gap...)
			}
			p.text, p.gap, p.atPre = append(p.text, b), "", false
		}
	}
}
