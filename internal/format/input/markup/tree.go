package markup

import (
	"bytes"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// sourceKind decides how tags nest, and what an unknown element is.
type sourceKind uint8

const (
	// webPage says that it is HTML. Its unknown elements are inline, as in a browser.
	webPage sourceKind = iota
	// fragment is HTML that does not say so. An unknown element is inline only within running text.
	fragment
	// xmlDocument is like a fragment, but none of HTML's rules for nesting apply.
	xmlDocument
)

// kindOf goes by what stands before the first text.
func kindOf(source []byte) sourceKind {
	kind, hasRoot := fragment, false
	for token := range tokens(source, fragment) {
		switch {
		case token.Type == html.DoctypeToken && strings.HasPrefix(strings.ToLower(token.Data), "html"),
			token.Type == html.StartTagToken && token.DataAtom == atom.Html:
			return webPage
		case token.Type == html.TextToken && strings.TrimSpace(token.Data) != "":
			return kind
		case token.Type == html.DoctypeToken, token.Type == html.CommentToken && strings.HasPrefix(token.Data, "?xml"):
			kind = xmlDocument
		case token.Type == html.StartTagToken && !hasRoot:
			if hasRoot = true; !isHTMLElement(token.DataAtom) && isRoot(source, token.Data) {
				kind = xmlDocument
			}
		}
	}
	return kind
}

// isRoot reports whether a source ends with the end tag of this name.
func isRoot(source []byte, name string) bool {
	source, end := bytes.TrimSpace(source), "</"+name+">"
	return strings.EqualFold(string(source[max(len(source)-len(end), 0):]), end)
}

// tokens reads two things as XHTML does, since otherwise they lose text: CDATA, and a tag that closes itself.
func tokens(source []byte, kind sourceKind) func(yield func(html.Token) bool) {
	return func(yield func(html.Token) bool) {
		tags := html.NewTokenizer(bytes.NewReader(source))
		tags.AllowCDATA(true)
		for tags.Next() != html.ErrorToken {
			token := tags.Token()
			closesItself := token.Type == html.SelfClosingTagToken
			if closesItself || kind == xmlDocument && token.DataAtom != atom.Script && token.DataAtom != atom.Style {
				tags.NextIsNotRawText() // a <title> of XML may hold elements
			}
			if closesItself {
				token.Type = html.StartTagToken
			}
			if !yield(token) {
				return
			}
			if closesItself && !slices.Contains(void, token.DataAtom) && !yield(html.Token{Type: html.EndTagToken, DataAtom: token.DataAtom, Data: token.Data}) {
				return
			}
		}
	}
}

// endMark is the attribute of an element that is put behind the source. If that is hidden, so was the end of the page.
const (
	endMark = "arcmill-end"
	endTag  = "<hr " + endMark + "=1>"
)

// maxTags keeps a tree within about a gigabyte.
const maxTags = 4 << 20

// buildTree returns nil for a source that has too many tags.
func buildTree(source []byte, kind sourceKind) *html.Node {
	tags := bytes.Count(source, []byte("<"))
	if tags > maxTags {
		return nil
	}
	source = append(slices.Clip(source), endTag...)
	if kind != xmlDocument {
		// Each of these may be copied into every later block: three times, in each of a few sorts.
		const copies = 6
		if plain, reopened := simplified(source); tags*(1+copies*reopened) <= maxTags {
			// The builder refuses nothing but a nesting of more than 512.
			if root, err := html.Parse(bytes.NewReader(plain)); err == nil {
				return root
			}
		}
	}
	return nestAsWritten(source, kind)
}

// formatting elements are opened again in the next block if they were not closed.
var formatting = []atom.Atom{
	atom.A, atom.B, atom.Big, atom.Code, atom.Em, atom.Font, atom.I, atom.Nobr, atom.S, atom.Small, atom.Strike, atom.Strong, atom.Tt, atom.U,
}

// simplified writes the tokens out again for the tree builder. It drops formatting that does nothing to the text,
// of which old pages leave thousands open, and counts the sorts that remain.
func simplified(source []byte) (plain []byte, formats int) {
	var kept []atom.Atom
	plain = make([]byte, 0, len(source))
	for token := range tokens(source, fragment) {
		if slices.Contains(formatting, token.DataAtom) {
			shown := styleOf(token.Attr)
			if token.Attr = formattingStyles[shown]; !slices.Contains(kept, token.DataAtom) {
				if token.Attr == nil && token.DataAtom != atom.Code {
					continue
				}
				kept = append(kept, token.DataAtom)
			}
		}
		if token.Type != html.CommentToken {
			plain = append(plain, token.String()...)
		}
	}
	return plain, len(kept)
}

// formattingStyles stand in for a formatting element's attributes, since the builder limits only the copies of those that are alike.
var formattingStyles = map[display][]html.Attribute{
	hidden:  {{Key: "hidden"}},
	block:   {{Key: "style", Val: "display:block"}},
	raised:  {{Key: "style", Val: "vertical-align:super"}},
	lowered: {{Key: "style", Val: "vertical-align:sub"}},
}

// nestAsWritten builds the tree that the tags spell. An end tag also closes all that was opened within its element.
func nestAsWritten(source []byte, kind sourceKind) *html.Node {
	const deepest = 1000 // which bounds the walk's recursion; what lies deeper is laid side by side
	root := &html.Node{Type: html.DocumentNode}
	parent, depth, open := root, 0, map[string]int{}
	for token := range tokens(source, kind) {
		switch token.Type {
		case html.TextToken:
			parent.AppendChild(&html.Node{Type: html.TextNode, Data: token.Data})
		case html.StartTagToken:
			n := &html.Node{Type: html.ElementNode, Data: token.Data, DataAtom: token.DataAtom, Attr: token.Attr}
			if parent.AppendChild(n); !slices.Contains(void, n.DataAtom) && (depth < deepest || depth == deepest && displayOfNode(n) == hidden) {
				parent, depth = n, depth+1
				open[n.Data]++
			}
		case html.EndTagToken:
			for closed := open[token.Data] == 0; !closed; parent, depth = parent.Parent, depth-1 {
				closed = parent.Data == token.Data
				open[parent.Data]--
			}
		}
	}
	return root
}
