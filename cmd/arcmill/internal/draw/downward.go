package draw

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/rivo/uniseg"
)

// downward draws a word a line: the tree to the left of the words, and the further arcs named to their right.
func downward(f figure) canvas {
	lines, lineOf := downwardLines(f)
	var c canvas
	x := c.drawTree(f, lineOf) + 2
	for column := range len(line{}) {
		width := 0
		for y := range lines {
			c.write(x, y, lines[y][column])
			width = max(width, uniseg.StringWidth(lines[y][column]))
		}
		for i := 0; column == formColumn && i < len(f.cells); i++ {
			c.at(x, lineOf[i]).chain = f.cells[i].chain
		}
		if width > 0 || column != entityColumn {
			x += width + 2
		}
	}
	return c
}

// line holds a word's number, form, tag, entity tag and tree label, and one of its further links.
type line [6]string

const formColumn, entityColumn, noteColumn = 1, 3, 5

// downwardLines returns the lines, and the first line of each cell.
func downwardLines(f figure) (lines []line, lineOf []int) {
	labels, notes := make([]string, len(f.cells)), make([][]string, len(f.cells))
	for _, l := range f.above {
		labels[l.to] = l.label
	}
	for _, l := range f.below {
		at, note := l.to, "+ "+terminalLabel(l)
		switch {
		case l.kind == antecedentLine:
			at, note = l.from, "= "+f.cells[l.to].name()
		case !l.isRoot():
			note += " of " + f.cells[l.from].name()
		}
		notes[at] = append(notes[at], note)
	}
	for i, c := range f.cells {
		number := ""
		if c.word > 0 {
			number = fmt.Sprintf("%*d", len(strconv.Itoa(len(f.above))), c.word)
		}
		lineOf = append(lineOf, len(lines))
		lines = append(lines, line{number, c.text, c.tag, "", labels[i]})
		for n, note := range notes[i] {
			if n > 0 {
				lines = append(lines, line{})
			}
			lines[len(lines)-1][noteColumn] = note
		}
	}
	for _, e := range f.entities {
		for i, prefix := e.first, "B-"; i <= e.last; i, prefix = i+1, "I-" {
			lines[lineOf[i]][entityColumn] = prefix + f.cells[e.first].entity
		}
	}
	return lines, lineOf
}

// drawTree gives each head one trunk, to the left of its dependents' trunks. It returns the last column used.
func (c *canvas) drawTree(f figure, lineOf []int) int {
	dependents := make([][]int, len(f.cells))
	for _, l := range f.above {
		if !l.isRoot() {
			dependents[l.from] = append(dependents[l.from], l.to)
		}
	}
	level, reached := make([]int, len(f.cells)), make([]int, len(f.cells))
	heads := deepestFirst(f)
	for _, head := range heads {
		if len(dependents[head]) == 0 {
			continue
		}
		covered := reached[min(head, slices.Min(dependents[head])) : max(head, slices.Max(dependents[head]))+1]
		level[head] = slices.Max(covered) + 1
		for y := range covered {
			covered[y] = level[head]
		}
	}
	edge := 2*slices.Max(level) - 1
	trunkX := func(cell int) int { return edge + 1 - 2*level[cell] }
	for _, head := range heads {
		for _, dependent := range dependents[head] {
			tip := max(0, trunkX(dependent)-1)
			c.horizontal(trunkX(head), edge, lineOf[head], 0)
			c.vertical(trunkX(head), lineOf[head], lineOf[dependent], 0)
			c.horizontal(trunkX(head), tip, lineOf[dependent], 0)
			c.write(tip, lineOf[dependent], "►")
		}
	}
	return edge
}

func deepestFirst(f figure) []int {
	head, depth := make([]int, len(f.cells)), make([]int, len(f.cells))
	var words []int
	for _, l := range f.above {
		head[l.to] = l.from
		words = append(words, l.to)
	}
	for _, word := range words {
		for at := word; head[at] != at && depth[word] < len(words); at = head[at] { // bounded, should heads form a cycle
			depth[word]++
		}
	}
	slices.SortStableFunc(words, func(a, b int) int { return cmp.Compare(depth[b], depth[a]) })
	return words
}
