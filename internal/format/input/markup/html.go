// Package markup takes the prose out of HTML, XML and Markdown, and notices markup in what is about to be read as plain text.
package markup

import (
	"bytes"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// Page is what is left of a document without its markup.
type Page struct {
	// Text has a blank line between its blocks.
	Text []byte
	// Doubt, if set, says why the text may not be what the author meant to show.
	Doubt string
}

// HTML returns the text that a browser would show of a page in UTF-8, without its blocks of code. It reads XML too.
func HTML(source []byte) Page { return read(source, kindOf(source)) }

func read(source []byte, kind sourceKind) Page {
	root := buildTree(source, kind)
	if root == nil {
		page := EarlierHTML(source)
		page.Doubt = "it has too many tags to be laid out, so unknown elements end a sentence and raised digits join their word; split it"
		return page
	}
	l := layout{kind: kind}
	if l.children(root, hasOwnText(root)); !l.reachedEnd {
		return Page{
			Text:  bytes.TrimSpace(bytes.TrimSuffix(l.text, []byte(endTag))), // within a <title>, tags are text
			Doubt: "an element or comment that is never closed swallows the rest of the page, as it would in a browser; close it",
		}
	}
	return Page{Text: l.text}
}

// layout walks a tree, and writes its text.
type layout struct {
	prose
	kind sourceKind
	// reachedEnd says that the mark behind the last tag was not hidden.
	reachedEnd bool
}

// children lays out what an element holds. inRun says that the element lies within running text.
func (l *layout) children(parent *html.Node, inRun bool) {
	for n := parent.FirstChild; n != nil; n = n.NextSibling {
		switch {
		case n.Type == html.TextNode:
			l.write(n.Data)
		case n.Type != html.ElementNode:
		case n.DataAtom == atom.Frameset || attribute(n.Attr, endMark) != "": // a page of frames has no body to hold the mark
			l.reachedEnd = true
		case pictured(n) != nil:
			l.element(pictured(n), inRun)
			n = nextElement(n)
		default:
			l.element(n, inRun)
		}
	}
}

func (l *layout) element(n *html.Node, inRun bool) {
	shown := displayOfNode(n)
	switch {
	case shown == unknown && l.kind == webPage:
		shown = inText
	case (shown == unknown || shown == box) && !inRun:
		shown = block
	}
	switch {
	case shown == hidden:
	case n.DataAtom == atom.Br:
		l.breakLine()
	case shown == formula:
		l.writeFormula(n)
	case shown == raised || shown == lowered:
		l.writeScript(shown, func() { l.children(n, true) })
	case shown == block:
		l.block(n)
	default:
		// Two that touch are two words, as in <surname>Lee</surname><given>Ann</given>.
		if before := n.PrevSibling; shown != inText && before != nil && before.Type == html.ElementNode && displayOfNode(before) == shown {
			l.write(space)
		}
		l.children(n, inRun)
	}
}

func (l *layout) block(n *html.Node) {
	l.gap = paragraph
	outer := l.preformatted
	l.preformatted = outer || slices.Contains([]atom.Atom{atom.Pre, atom.Listing, atom.Xmp, atom.Plaintext}, n.DataAtom)
	if n.DataAtom == atom.Pre {
		hideCode(n)
	}
	l.children(n, hasOwnText(n))
	l.gap, l.preformatted = paragraph, outer
}

// hideCode hides the <code> elements with which a <pre> starts: they are a listing, and not a word in one.
func hideCode(pre *html.Node) {
	for n := range pre.ChildNodes() {
		if n.DataAtom == atom.Code {
			n.Attr = formattingStyles[hidden]
		} else if isFilledText(n) || n.FirstChild != nil {
			return
		}
	}
}

func displayOfNode(n *html.Node) display { return displayOf(n.Data, n.DataAtom, n.Attr) }

// hasOwnText reports whether an element holds running text, and not just other elements.
// That is how XML, which has no style sheet to ask, shows that the elements in it are inline.
func hasOwnText(parent *html.Node) bool {
	for n := range parent.ChildNodes() {
		if isFilledText(n) || n.Type == html.ElementNode && displayOfNode(n) == inText && hasOwnText(n) {
			return true
		}
	}
	return false
}

func isFilledText(n *html.Node) bool {
	return n.Type == html.TextNode && strings.TrimSpace(n.Data) != ""
}

// nextElement returns the element that follows with no text between, or nil.
func nextElement(n *html.Node) *html.Node {
	for n = n.NextSibling; n != nil && !isFilledText(n); n = n.NextSibling {
		if n.Type == html.ElementNode {
			return n
		}
	}
	return nil
}
