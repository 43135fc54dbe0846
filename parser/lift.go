package parser

import "slices"

// lift is a word that can stand in for another, and the path back.
type lift struct {
	word      int32
	path      path
	steps     int
	alongTree bool
}

// candidates lists the edges that might stand for an arc, cheapest first. An edge beside one of the tree's is
// preferred to a slightly shorter lift: it leaves the stack as a tree parser would have it, so a mistake about it
// does the tree no harm.
func (t *transformer) candidates(a arc) []edge {
	if a.head == 0 {
		return []edge{{t.edges[a.dependent-1].head, a.dependent, label{graph: a.relation, top: true}, 1}}
	}
	type candidate struct {
		edge edge
		cost int
	}
	var found []candidate
	dependents := append(t.liftsUpGraph(a.dependent), t.liftsUpTree(a.dependent)[1:]...)
	for _, h := range t.liftsUpTree(a.head) {
		for _, d := range dependents {
			if h.word == d.word {
				continue
			}
			l := label{graph: a.relation, down: h.path, via: d.path, viaTree: d.alongTree}
			c := candidate{edge{h.word, d.word, l, 1}, 2 * (h.steps + d.steps)}
			if !t.scheme.direct && t.edges[h.word-1].head != d.word && t.edges[d.word-1].head != h.word {
				c.cost += 3
			}
			found = append(found, c)
		}
	}
	slices.SortStableFunc(found, func(a, b candidate) int { return a.cost - b.cost })
	edges := make([]edge, len(found))
	for i, c := range found {
		edges[i] = c.edge
	}
	return edges
}

// liftsUpTree returns w and its ancestors.
func (t *transformer) liftsUpTree(w int32) []lift {
	g, lifts := &t.restored, []lift{{word: w}}
	for from := lifts[0]; g.head[from.word] != 0; lifts = append(lifts, from) {
		p, fits := from.path.after(t.scheme.general[g.relation[from.word]])
		if !fits {
			break
		}
		from = lift{g.head[from.word], p, from.steps + 1, true}
	}
	return lifts
}

// liftsUpGraph returns w and the words that lead to it in the graph so far, each by its shortest path.
func (t *transformer) liftsUpGraph(w int32) []lift {
	lifts := []lift{{word: w}}
	for i := 0; i < len(lifts); i++ {
		from := lifts[i]
		for _, a := range t.restored.arcs {
			if a.dependent != from.word || a.head == 0 || slices.ContainsFunc(lifts, func(l lift) bool { return l.word == a.head }) {
				continue
			}
			if p, fits := from.path.after(t.scheme.general[a.relation]); fits {
				lifts = append(lifts, lift{a.head, p, from.steps + 1, false})
			}
		}
	}
	return lifts
}
