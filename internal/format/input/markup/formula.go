package markup

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/html"
)

var (
	raise = strings.NewReplacer("0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹",
		"+", "⁺", "-", "⁻", "−", "⁻", "–", "⁻")
	lower = strings.NewReplacer("0", "₀", "1", "₁", "2", "₂", "3", "₃", "4", "₄", "5", "₅", "6", "₆", "7", "₇", "8", "₈", "9", "₉")
)

var ordinalEndings = []string{"st", "nd", "rd", "th", "d", "e", "er", "re", "ème"}

// writeScript writes a superscript or subscript so that it does not melt into the word or number before it.
func (p *prose) writeScript(shift display, writeContent func()) {
	const longest = 64 // more than that is small print
	start := len(p.text)
	writeContent()
	script := bytes.TrimLeft(p.text[start:], " \n")
	if len(script) == 0 || len(script) > longest {
		return
	}
	start = len(p.text) - len(script)
	before, _ := utf8.DecodeLastRune(p.text[:start])
	p.text = append(p.text[:start], spellScript(shift, before, string(script))...)
}

// spellScript gives 10⁶, 1st, 2^n, H2O, 101₂ and V_max.
func spellScript(shift display, before rune, script string) string {
	first, _ := utf8.DecodeRuneInString(script)
	consistsOf := func(set string) bool { return strings.Trim(script, set) == "" }
	switch {
	case shift == raised && consistsOf("0123456789+-−–, "):
		return raise.Replace(script)
	case shift == raised && script == "TM":
		return "™"
	case shift == lowered && consistsOf("0123456789"):
		if unicode.IsNumber(before) || before == '/' || before == '⁄' {
			return lower.Replace(script)
		}
		return script
	case !unicode.IsLetter(before) && !unicode.IsNumber(before) && before != ')',
		!unicode.IsLetter(first) && !unicode.IsNumber(first) && !strings.ContainsRune("+-−", first),
		shift == raised && unicode.IsDigit(before) && slices.Contains(ordinalEndings, strings.ToLower(script)):
		return script
	case shift == raised:
		return "^" + script
	}
	return "_" + script
}

// writeFormula writes MathML on one line.
func (p *prose) writeFormula(math *html.Node) {
	isBlock := attribute(math.Attr, "display") == "block"
	if isBlock {
		p.gap = paragraph
	}
	if p.writeMath(math); isBlock {
		p.gap = paragraph
	}
}

func (p *prose) writeMath(n *html.Node) {
	var parts []*html.Node
	for child := range n.ChildNodes() {
		if child.Type == html.ElementNode || isFilledText(child) {
			parts = append(parts, child)
		}
	}
	script := func(shift display, part *html.Node) { p.writeScript(shift, func() { p.writeOperand(part) }) }
	switch name := localName(n); {
	case n.Type == html.TextNode && localName(n.Parent) == "mtext":
		p.write(n.Data)
	case n.Type == html.TextNode:
		p.write(strings.Trim(n.Data, " \t\r\n\u2061\u2062\u2063\u2064")) // the last are invisible operators
	case name == "annotation" || name == "annotation-xml" || name == "mphantom":
	case name == "msup" && len(parts) == 2:
		p.writeOperand(parts[0])
		script(raised, parts[1])
	case (name == "msub" || name == "munder") && len(parts) == 2, (name == "msubsup" || name == "munderover") && len(parts) == 3:
		p.writeMath(parts[0])
		if script(lowered, parts[1]); len(parts) == 3 {
			script(raised, parts[2])
		}
	case name == "mfrac" && len(parts) == 2:
		if last, _ := utf8.DecodeLastRune(p.text); unicode.IsDigit(last) { // as in 3 1/2
			p.write(space)
		}
		p.writeOperand(parts[0])
		p.write("/")
		p.writeOperand(parts[1])
	case name == "mroot" && len(parts) == 2:
		script(raised, parts[1])
		p.write("√")
		p.writeOperand(parts[0])
	default:
		around := mathBrackets[name]
		p.write(around.before)
		for i, part := range parts {
			if i > 0 {
				p.write(around.between)
			}
			p.writeMath(part)
		}
		p.write(around.after)
	}
}

var mathBrackets = map[string]struct{ before, between, after string }{
	"msqrt": {"√(", "", ")"}, "mfenced": {"(", ",", ")"}, "mspace": {before: space}, "mtable": {between: "; "}, "mtr": {between: space},
}

// writeOperand puts brackets around several terms, but not around a number and its sign.
func (p *prose) writeOperand(n *html.Node) {
	var terms []string
	for child := range n.ChildNodes() {
		if child.Type == html.ElementNode {
			terms = append(terms, localName(child))
		}
	}
	if localName(n) != "mrow" || len(terms) < 2 || slices.Equal(terms, []string{"mo", "mn"}) || terms[0] == "mo" && terms[len(terms)-1] == "mo" {
		p.writeMath(n)
		return
	}
	p.write("(")
	p.writeMath(n)
	p.write(")")
}

// localName is an element's name without a prefix such as mml:.
func localName(n *html.Node) string {
	if n.Type != html.ElementNode {
		return ""
	}
	return n.Data[strings.LastIndexByte(n.Data, ':')+1:]
}

// pictured returns the formula that an element wraps, if the next element is a picture of it.
// Sites hide the first from the eye and the second from screen readers, and only the first reads well.
func pictured(wrapper *html.Node) *html.Node {
	math := wrapper.FirstChild
	if math != nil && math.Type == html.TextNode && !isFilledText(math) {
		math = math.NextSibling
	}
	if math == nil || localName(math) != "math" || math.NextSibling != nil && (isFilledText(math.NextSibling) || math.NextSibling.NextSibling != nil) {
		return nil
	}
	if picture := nextElement(wrapper); picture == nil || attribute(picture.Attr, "aria-hidden") != "true" {
		return nil
	}
	return math
}
