package draw

import (
	"fmt"
	"html"
	"io"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// Sizes in pixels.
const (
	wordSize, tagSize, labelSize = 16, 10, 11

	levelHeight = 21
	margin      = 14
	corner      = 7
	// wordBand is the height between the arrows above and the arrows below.
	wordBand = 44
	// entityBand is added to it for the types of a sentence's entities.
	entityBand = 14
)

var svgScale = scale{
	cell: func(c cell) int {
		return max(proportionalWidth(c.text, wordSize), proportionalWidth(c.tag, tagSize), proportionalWidth(c.entity, tagSize))
	},
	label: func(l link) int { return proportionalWidth(l.label, labelSize) + 2*corner + 4 },
	port:  8,
	space: 12,
}

var svgStyle = fmt.Sprintf(`text{font-family:Helvetica,Arial,sans-serif;text-anchor:middle;fill:currentColor}
.word{font-size:%dpx;color:#14181f}.tag,.place{font-size:%dpx;color:#5b6472}.place{text-anchor:start}
.gap{font-size:14px}.label{font-size:%dpx}.tree{color:#3b4352}.graph{color:#0b62c4}.trace{color:#8a35b8}
.antecedent,.gap{color:#b34700}.paper{fill:#fff}.line{fill:none;stroke:currentColor;stroke-width:1.2}
.arrow{fill:currentColor}.antecedent .line{stroke-dasharray:4 3}.antecedent .span{stroke:currentColor}
.entity{font-size:%[2]dpx;color:#0a6b3d}.entity rect{fill:#e0f4e8}g:hover>.line{stroke-width:2.6}`, wordSize, tagSize, labelSize)

// picture is the SVG of one sentence.
type picture struct {
	strings.Builder
	width, height int
}

// SVG draws rows, one below another, as one image.
func SVG(w io.Writer, rows []sentence.Sentence) error {
	var all picture
	for i, chains := range numberChains(rows) {
		f, err := newFigure(&rows[i], chains)
		if err != nil {
			return err
		}
		one := newPicture(f)
		if name := place(&rows[i]); name != "" {
			all.height += margin + tagSize
			all.text("place", margin, all.height, name)
			all.width = max(all.width, proportionalWidth(name, tagSize)+2*margin)
		}
		all.printf("<g transform=\"translate(0 %d)\">\n%s</g>\n", all.height, one.String())
		all.width, all.height = max(all.width, one.width), all.height+one.height
	}
	_, err := io.WriteString(w, all.document())
	return err
}

func (p *picture) document() string {
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img">
<style>%s</style>
<rect class="paper" width="100%%" height="100%%"/>
%s</svg>
`, p.width, p.height, svgStyle, p.String())
}

func newPicture(f figure) *picture {
	l := arrange(f, svgScale)
	top := margin + l.above.levels*levelHeight
	band := wordBand + entityBand*min(1, len(f.entities))
	p := &picture{width: l.width + 2*margin, height: top + band + l.below.levels*levelHeight + margin}
	p.printf("<g transform=\"translate(%d %d)\">\n", margin, top)
	for _, e := range f.entities {
		const padding = 4
		p.open("entity", "")
		p.printf(`<rect x="%d" y="2" width="%d" height="%d" rx="%d"/>`, l.start[e.first]-padding, l.extent(e)+2*padding, band-4, padding)
		p.text("type", l.start[e.first]+l.extent(e)/2, 37+entityBand, f.cells[e.first].entity)
		p.printf("</g>\n")
	}
	for i, c := range f.cells {
		class := "word"
		if c.word == 0 {
			class = "gap"
		}
		p.open("cell", c.detail)
		if x := l.start[i] + l.size[i]/2; c.chain == 0 {
			p.text(class, x, 18, c.text)
		} else {
			p.printf(`<text class="word" style="color:%s" x="%d" y="18">%s</text>`, c.chain.web(), x, html.EscapeString(c.text))
		}
		p.text("tag", l.start[i]+l.size[i]/2, 37, c.tag)
		p.printf("</g>\n")
	}
	p.drawSide(l, l.above, 0, -1)
	p.drawSide(l, l.below, band, 1)
	p.printf("</g>\n")
	return p
}

// drawSide draws the outer links first, so that their lines pass behind the labels of the inner ones.
func (p *picture) drawSide(l layout, s side, base, outward int) {
	for i := len(s.routes) - 1; i >= 0; i-- {
		r := s.routes[i]
		y, tip := base+outward*r.level*levelHeight, base+outward*6
		p.open(string(r.kind), strings.TrimSpace(r.label+" "+r.detail))
		if r.isRoot() {
			p.printf(`<path class="line" d="M%d %dV%d"/>`, r.toX, y, tip)
		} else {
			turn := max(-corner, min(corner, (r.toX-r.fromX)/2))
			p.printf(`<path class="line" d="M%d %dV%dQ%[1]d %[4]d %d %[4]dH%[6]dQ%d %[4]d %[7]d %[3]dV%[8]d"/>`,
				r.fromX, base, y-outward*corner, y, r.fromX+turn, r.toX-turn, r.toX, tip)
		}
		p.printf(`<path class="arrow" d="M%d %dl-3 %dh6z"/>`, r.toX, base, outward*7)
		if r.spanStart < r.spanEnd {
			p.printf(`<path class="span" d="M%d 24H%d"/>`, l.start[r.spanStart], l.start[r.spanEnd-1]+l.size[r.spanEnd-1])
		}
		if r.label != "" {
			middle, width := (r.fromX+r.toX)/2, proportionalWidth(r.label, labelSize)+2
			p.printf(`<rect class="paper" x="%d" y="%d" width="%d" height="14"/>`, middle-width/2, y-7, width)
			p.text("label", middle, y+4, r.label)
		}
		p.printf("</g>\n")
	}
}

// open starts a group.
func (p *picture) open(class, tooltip string) {
	p.printf(`<g class="%s"><title>%s</title>`, class, html.EscapeString(tooltip))
}

func (p *picture) text(class string, x, y int, text string) {
	if text != "" {
		p.printf(`<text class="%s" x="%d" y="%d">%s</text>`, class, x, y, html.EscapeString(text))
	}
}

func (p *picture) printf(format string, args ...any) { fmt.Fprintf(&p.Builder, format, args...) }
