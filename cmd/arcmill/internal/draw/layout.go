package draw

import (
	"cmp"
	"slices"
)

// scale gives sizes in a format's own unit: columns or pixels.
type scale struct {
	cell  func(cell) int
	label func(link) int
	// port is the room for one end of a link, and space the least room between cells.
	port, space int
}

// layout is a figure with horizontal positions.
type layout struct {
	// Cell i covers [start[i], start[i]+size[i]).
	start, size  []int
	above, below side
	width        int
}

// side holds the links on one side of the words.
type side struct {
	routes []route
	// ends lists the link ends at each cell, from left to right.
	ends   [][]end
	levels int
}

// route is the path of a link. Level 1 is nearest to the words.
type route struct {
	link
	level      int
	fromX, toX int
}

type end struct {
	route *route
	// toward is -1 when the link leaves to the left, 1 to the right, and 0 for the root's.
	toward int
}

func arrange(f figure, s scale) layout {
	l := layout{
		start: make([]int, len(f.cells)), size: make([]int, len(f.cells)),
		above: newSide(f.above, len(f.cells)), below: newSide(f.below, len(f.cells)),
	}
	for i, c := range f.cells {
		l.size[i] = max(s.cell(c), s.port*len(l.above.ends[i]), s.port*len(l.below.ends[i]))
		l.start[i] = l.width
		// Push the cell to the right until the label of each link that ends here fits.
		for _, side := range []side{l.above, l.below} {
			for n, e := range side.ends[i] {
				if e.toward == 0 {
					l.size[i] = max(l.size[i], s.label(e.route.link))
				} else if e.toward < 0 {
					leftX := max(e.route.fromX, e.route.toX) // the right end is still 0
					l.start[i] = max(l.start[i], leftX+s.label(e.route.link)-s.portOffset(l.size[i], n, len(side.ends[i])))
				}
			}
		}
		for _, side := range []side{l.above, l.below} {
			for n, e := range side.ends[i] {
				x := l.start[i] + s.portOffset(l.size[i], n, len(side.ends[i]))
				if e.route.from == i {
					e.route.fromX = x
				}
				if e.route.to == i {
					e.route.toX = x
				}
			}
		}
		l.width = l.start[i] + l.size[i] + s.space
	}
	l.width = max(0, l.width-s.space)
	return l
}

// extent is the width of an entity's cells.
func (l layout) extent(e entity) int { return l.start[e.last] + l.size[e.last] - l.start[e.first] }

// portOffset centres count ports on a cell, and returns the place of the nth.
func (s scale) portOffset(cellSize, n, count int) int {
	return (cellSize-s.port*count)/2 + s.port*n + s.port/2
}

// newSide puts each link above the shorter ones that it overlaps, and orders the ends so that nested links never cross.
func newSide(links []link, cells int) side {
	s := side{routes: make([]route, len(links)), ends: make([][]end, cells)}
	for i, l := range links {
		s.routes[i].link = l
	}
	length := func(r route) int {
		if r.isRoot() {
			return cells
		}
		return r.right() - r.left()
	}
	slices.SortStableFunc(s.routes, func(a, b route) int { return cmp.Compare(length(a), length(b)) })
	height := make([]int, cells) // of the links between each cell and the next
	for i := range s.routes {
		r := &s.routes[i]
		if r.isRoot() {
			r.level = max(height[r.to], height[max(0, r.to-1)]) + 1
			height[r.to] = r.level
			s.ends[r.to] = append(s.ends[r.to], end{r, 0})
		} else {
			covered := height[r.left():r.right()]
			r.level = slices.Max(covered) + 1
			for between := range covered {
				covered[between] = r.level
			}
			s.ends[r.left()] = append(s.ends[r.left()], end{r, 1})
			s.ends[r.right()] = append(s.ends[r.right()], end{r, -1})
		}
		s.levels = max(s.levels, r.level)
	}
	for _, ends := range s.ends {
		slices.SortStableFunc(ends, func(a, b end) int {
			return cmp.Or(cmp.Compare(a.toward, b.toward), a.toward*cmp.Compare(b.route.level, a.route.level))
		})
	}
	return s
}
