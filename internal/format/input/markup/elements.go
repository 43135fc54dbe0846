package markup

import (
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// The first three lists are shared with earlier.go, and so cannot change.

// inline elements do not interrupt a word.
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

// blocks are the elements that a browser's own style sheet sets apart.
var blocks = []atom.Atom{
	atom.P, atom.Div, atom.Li, atom.Td, atom.Tr, atom.Th, atom.H1, atom.H2, atom.H3, atom.H4, atom.H5, atom.H6, atom.Ul, atom.Ol,
	atom.Address, atom.Article, atom.Aside, atom.Blockquote, atom.Body, atom.Caption, atom.Center, atom.Dd, atom.Details, atom.Dialog,
	atom.Dir, atom.Dl, atom.Dt, atom.Fieldset, atom.Figcaption, atom.Figure, atom.Footer, atom.Form, atom.Head, atom.Header, atom.Hgroup,
	atom.Hr, atom.Html, atom.Legend, atom.Listing, atom.Main, atom.Menu, atom.Nav, atom.Optgroup, atom.Option, atom.Plaintext, atom.Pre,
	atom.Search, atom.Section, atom.Summary, atom.Table, atom.Tbody, atom.Tfoot, atom.Thead, atom.Title, atom.Xmp,
}

// isHTMLElement cannot just ask for an atom, since the names of attributes have one too.
func isHTMLElement(name atom.Atom) bool {
	return slices.Contains(blocks, name) || slices.Contains(inline, name) || slices.Contains(unseen, name) || slices.Contains(void, name) ||
		slices.Contains([]atom.Atom{atom.Button, atom.Label, atom.Rt, atom.Rp, atom.Colgroup}, name)
}

// display is how an element stands among its neighbours.
type display uint8

const (
	// unknown is an element that HTML does not have.
	unknown display = iota
	hidden
	block
	// box is inline within running text, and a block among other boxes, as a button is.
	box
	inText
	raised
	lowered
	formula
)

// displayOf goes by an element's attributes, and failing those by its name. Style sheets are not read.
func displayOf(name string, element atom.Atom, attributes []html.Attribute) display {
	switch styled := styleOf(attributes); {
	case element == atom.Html || element == atom.Body: // often hidden until a script has run
		return block
	case styled != hidden && (element == atom.Math || strings.HasSuffix(name, ":math")):
		return formula
	case styled == hidden || slices.Contains(unseen, element) || element == atom.Rt || element == atom.Rp:
		return hidden
	case element == atom.Dialog && !slices.ContainsFunc(attributes, func(a html.Attribute) bool { return a.Key == "open" }):
		return hidden
	case element == atom.Sup:
		return raised
	case element == atom.Sub:
		return lowered
	case styled != unknown:
		return styled
	case slices.Contains(blocks, element):
		return block
	case slices.Contains(inline, element) || slices.Contains(void, element):
		return inText
	case element == atom.Button || element == atom.Label:
		return box
	}
	return unknown
}

// styleOf returns the display that attributes ask for, or unknown.
func styleOf(attributes []html.Attribute) display {
	if role := attribute(attributes, "role"); role == "doc-noteref" || role == "doc-backlink" {
		return hidden
	}
	shown, shifted := unknown, unknown
	if slices.ContainsFunc(attributes, func(a html.Attribute) bool { return a.Key == "hidden" && !strings.EqualFold(a.Val, "until-found") }) {
		shown = hidden
	}
	for declaration := range strings.SplitSeq(strings.ToLower(attribute(attributes, "style")), ";") {
		property, value, _ := strings.Cut(declaration, ":")
		value, _, _ = strings.Cut(value, "!") // !important
		switch property, value = strings.TrimSpace(property), strings.TrimSpace(value); {
		case property == "visibility" && (value == "hidden" || value == "collapse"):
			return hidden
		case property == "display" && displayValues[value] != unknown:
			shown = displayValues[value]
		case property == "vertical-align" && value == "super":
			shifted = raised
		case property == "vertical-align" && value == "sub":
			shifted = lowered
		}
	}
	if shifted != unknown && shown != hidden && shown != block {
		return shifted
	}
	return shown
}

var displayValues = map[string]display{
	"none": hidden, "inline": inText, "inline-block": box, "inline-flex": box,
	"block": block, "flex": block, "grid": block, "list-item": block, "table": block, "table-row": block, "table-cell": block,
}

func attribute(attributes []html.Attribute, name string) string {
	for _, a := range attributes {
		if a.Key == name {
			return a.Val
		}
	}
	return ""
}
