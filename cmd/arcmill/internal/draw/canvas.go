package draw

import (
	"strings"

	"github.com/rivo/uniseg"
)

// stroke is the set of directions in which lines leave a character cell.
type stroke uint8

const (
	north stroke = 1 << iota
	east
	south
	west
	dashed
)

// Both are indexed by the directions of a stroke.
var (
	solidRunes  = []rune(" │─╰││╭├─╯─┴╮┤┬┼")
	dashedRunes = []rune(" ┆┄╰┆┆╭├┄╯┄┴╮┤┬┼")
)

type spot struct {
	stroke stroke
	// text hides the stroke. Wide text is held by its first spot, and covers the following ones.
	text    string
	covered bool
	chain   chain
}

// canvas is a grid of character cells on which lines join where they meet. It grows as needed.
type canvas [][]spot

func (c *canvas) at(x, y int) *spot {
	for len(*c) <= y {
		*c = append(*c, nil)
	}
	for len((*c)[y]) <= x {
		(*c)[y] = append((*c)[y], spot{})
	}
	return &(*c)[y][x]
}

func (c *canvas) horizontal(x1, x2, y int, style stroke) {
	for x := min(x1, x2); x < max(x1, x2); x++ {
		c.at(x, y).stroke |= east | style
		c.at(x+1, y).stroke |= west | style
	}
}

func (c *canvas) vertical(x, y1, y2 int, style stroke) {
	for y := min(y1, y2); y < max(y1, y2); y++ {
		c.at(x, y).stroke |= south | style
		c.at(x, y+1).stroke |= north | style
	}
}

func (c *canvas) write(x, y int, text string) {
	if text == "" {
		return
	}
	for i := range uniseg.StringWidth(text) {
		c.at(x+i, y).covered = true
	}
	c.at(x, y).text = text
}

// crossed reports whether a vertical line passes through [x, x+width) of a row.
func (c *canvas) crossed(x, y, width int) bool {
	for i := range width {
		if c.at(x+i, y).stroke&(north|south) != 0 {
			return true
		}
	}
	return false
}

func (c canvas) render(coloured bool) string {
	var all strings.Builder
	for _, row := range c {
		var line strings.Builder
		for _, s := range row {
			if coloured {
				s.text = s.chain.paint(s.text)
			}
			line.WriteString(s.text)
			switch {
			case s.covered:
			case s.stroke&dashed != 0:
				line.WriteRune(dashedRunes[s.stroke&^dashed])
			default:
				line.WriteRune(solidRunes[s.stroke])
			}
		}
		all.WriteString(strings.TrimRight(line.String(), " ") + "\n")
	}
	return all.String()
}
