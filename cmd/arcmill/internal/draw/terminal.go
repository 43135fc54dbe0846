package draw

import (
	"io"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/arcmill/arcmill/sentence"
)

var terminalScale = scale{
	cell: func(c cell) int {
		width := max(1, uniseg.StringWidth(c.text), uniseg.StringWidth(c.tag))
		if c.entity != "" {
			return max(width, uniseg.StringWidth(entityBracket(c.entity, 0)))
		}
		return width
	},
	label: func(l link) int {
		if l.isRoot() {
			return uniseg.StringWidth(terminalLabel(l))
		}
		return uniseg.StringWidth(terminalLabel(l)) + 1
	},
	port:  1,
	space: 1,
}

// Terminal draws rows with box characters. A sentence that needs more than width columns is drawn a word a line.
func Terminal(w io.Writer, rows []sentence.Sentence, width int, coloured bool) error {
	for i, chains := range numberChains(rows) {
		f, err := newFigure(&rows[i], chains)
		if err != nil {
			return err
		}
		text := ""
		if i > 0 {
			text = "\n"
		}
		if name := place(&rows[i]); name != "" {
			text += name + "\n"
		}
		if l := arrange(f, terminalScale); l.width <= width {
			text += across(f, l).render(coloured)
		} else {
			text += downward(f).render(coloured)
		}
		for _, n := range f.notes {
			if coloured {
				n.text = n.chain.paint(n.text)
			}
			text += n.text + "\n"
		}
		if _, err := io.WriteString(w, text); err != nil {
			return err
		}
	}
	return nil
}

func terminalLabel(l link) string {
	if l.kind == traceArc {
		return l.label + " (trace)"
	}
	return l.label
}

func across(f figure, l layout) canvas {
	var c canvas
	words := l.above.levels + 1
	for i, cell := range f.cells {
		centred := func(text string) int { return l.start[i] + (l.size[i]-uniseg.StringWidth(text))/2 }
		c.write(centred(cell.text), words, cell.text)
		c.at(centred(cell.text), words).chain = cell.chain
		c.write(centred(cell.tag), words+1, cell.tag)
	}
	below := words + 2
	for _, e := range f.entities {
		c.write(l.start[e.first], words+2, entityBracket(f.cells[e.first].entity, l.extent(e)))
		below = words + 3
	}
	c.drawSide(l.above, words-1, -1, "▼")
	c.drawSide(l.below, below, 1, "▲")
	return c
}

// entityBracket is the mark under an entity's words, at least width columns wide.
func entityBracket(kind string, width int) string {
	fill := max(0, width-2-uniseg.StringWidth(kind))
	return "└" + strings.Repeat("─", fill/2) + kind + strings.Repeat("─", fill-fill/2) + "┘"
}

// drawSide draws links whose ends lie in the row base, and whose levels go outward from it.
func (c *canvas) drawSide(s side, base, outward int, arrow string) {
	for _, r := range s.routes {
		y, style := base+outward*r.level, stroke(0)
		if r.kind == antecedentLine {
			style = dashed
		}
		c.vertical(r.fromX, base, y, style)
		c.horizontal(r.fromX, r.toX, y, style)
		c.vertical(r.toX, base, y, style)
		c.write(r.toX, base, arrow)
	}
	for _, r := range s.routes {
		label, y := terminalLabel(r.link), base+outward*r.level
		c.write(c.placeLabel(r, y, uniseg.StringWidth(label)), y, label)
	}
}

// placeLabel finds the place nearest to the middle of a link where its label hides no other link.
func (c *canvas) placeLabel(r route, y, width int) int {
	left, right := min(r.fromX, r.toX), max(r.fromX, r.toX)
	middle := max(0, (left+right+1-width)/2)
	for shift := 0; middle-shift > left; shift++ {
		for _, x := range []int{middle - shift, middle + shift} {
			if !c.crossed(x, y, width) {
				return x
			}
		}
	}
	return middle
}
