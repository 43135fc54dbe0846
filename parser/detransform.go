package parser

import (
	"cmp"
	"slices"

	"github.com/arcmill/arcmill/sentence"
)

// liftedEdge is an edge that waits to be lowered, with any reversal already undone.
type liftedEdge struct {
	edge
	depth int
}

// detransform writes the tree and the graph that a complete derivation's edges stand for.
func (g *graph) detransform(sc *Scheme, edges []edge, s *sentence.Sentence) {
	g.restore(sc, len(s.Tokens), edges)
	if sc.connected {
		g.connect()
	}
	for i := range s.Tokens {
		s.Tokens[i].Head, s.Tokens[i].Deprel = g.head[i+1], sc.names[g.relation[i+1]]
	}

	// A counting sort by dependent leaves only the few words with several heads to compare.
	g.ends = resize(g.ends, len(g.head)+1)
	clear(g.ends)
	for _, a := range g.arcs {
		g.ends[a.dependent+1]++
	}
	for w := 1; w < len(g.ends); w++ {
		g.ends[w] += g.ends[w-1]
	}
	arcs := make([]sentence.Arc, len(g.arcs))
	for _, a := range g.arcs {
		arcs[g.ends[a.dependent]] = sentence.Arc{
			Head: a.head, Dependent: a.dependent, Label: sc.fullLabel(g, a, s.Tokens), Origin: sentence.FromParser, Confidence: a.confidence,
		}
		g.ends[a.dependent]++
	}
	for w := range s.Tokens {
		if heads := arcs[g.ends[w]:g.ends[w+1]]; len(heads) > 1 {
			slices.SortFunc(heads, compareArcs)
		}
	}
	s.Arcs = slices.CompactFunc(arcs, func(a, b sentence.Arc) bool { return compareArcs(a, b) == 0 })
}

// compareArcs gives the order of a row's arcs: by dependent, head and label.
func compareArcs(a, b sentence.Arc) int {
	if order := cmp.Or(a.Dependent-b.Dependent, a.Head-b.Head); order != 0 {
		return int(order)
	}
	return cmp.Compare(a.Label, b.Label)
}

// restore undoes lifting and reversal. The result does not depend on the order of the edges.
func (g *graph) restore(sc *Scheme, n int, edges []edge) {
	g.reset(n)
	g.restoreTree(sc, edges)
	for i := range edges {
		if e := &edges[i]; e.label.tree != 0 && e.label.graph != 0 {
			g.push(g.head[e.dependent], e.dependent, e.label.graph, g.confidence[e.dependent])
		}
	}
	g.lifted = g.lifted[:0]
	for _, e := range edges {
		if e.label.tree != 0 || e.label.graph == 0 {
			continue
		}
		if e.label.reversed {
			e.head, e.dependent = e.dependent, e.head
		}
		switch {
		case e.label.top:
			g.add(0, e.dependent, e.label.graph, e.confidence)
		case e.label.lifted():
			g.lifted = append(g.lifted, liftedEdge{e, g.depth(e.head)})
		default:
			g.add(e.head, e.dependent, e.label.graph, e.confidence)
		}
	}
	slices.SortFunc(g.lifted, compareLifted)
	for _, e := range g.lifted {
		g.lower(sc, e.edge)
	}
}

// compareLifted orders edges top down, so that a path may follow an arc that was itself lifted.
func compareLifted(a, b liftedEdge) int {
	return cmp.Or(a.depth-b.depth, slices.Compare(a.label.down[:], b.label.down[:]), slices.Compare(a.label.via[:], b.label.via[:]),
		int(a.head-b.head), int(a.dependent-b.dependent), cmp.Compare(a.label.graph, b.label.graph),
		bit(a.label.viaTree)-bit(b.label.viaTree))
}

// restoreTree lowers the tree's lifted arcs. One whose path leads nowhere stays where it is.
func (g *graph) restoreTree(sc *Scheme, edges []edge) {
	g.lifted = g.lifted[:0]
	for i := range edges {
		if e := &edges[i]; e.label.tree != 0 {
			g.head[e.dependent], g.relation[e.dependent], g.confidence[e.dependent] = e.head, e.label.tree, e.confidence
			if e.label.lifted() {
				g.lifted = append(g.lifted, liftedEdge{edge: *e})
			}
		}
	}
	g.linkChildren()
	slices.SortFunc(g.lifted, compareLifted)
	// A path may run through another lifted arc, so those that fail get a second turn.
	for range 2 {
		g.lifted = slices.DeleteFunc(g.lifted, func(e liftedEdge) bool {
			head := g.descend(sc, e.head, e.label.down[:], &e.edge)
			if head != none {
				g.head[e.dependent] = head
				g.linkChildren()
			}
			return head != none
		})
	}
}

// descend follows steps down the tree and returns the end that suits e best, or none.
func (g *graph) descend(sc *Scheme, from int32, steps []name, e *edge) int32 {
	if len(steps) == 0 || steps[0] == 0 {
		if e.label.tree == 0 && e.label.via[0] == 0 && (from == e.dependent || g.has(from, e.dependent, e.label.graph)) {
			return none
		}
		return from
	}
	best := int32(none)
	for w := g.child[from]; w != 0; w = g.sibling[w] {
		if sc.general[g.relation[w]] != steps[0] || e.label.tree != 0 && w == e.dependent {
			continue
		}
		if end := g.descend(sc, w, steps[1:], e); end != none && (best == none || g.remoteness(end, e) < g.remoteness(best, e)) {
			best = end
		}
	}
	return best
}

// remoteness ranks the heads that a path allows. One that would not have needed lifting comes last.
func (g *graph) remoteness(head int32, e *edge) int32 {
	if e.label.tree != 0 && isProjective(g.head, head, e.dependent) {
		return distance(head, e.dependent) + g.words()
	}
	return distance(head, e.dependent)
}

// lower adds the arcs that a lifted edge stands for. If its paths lead nowhere there are none.
func (g *graph) lower(sc *Scheme, e edge) {
	if e.head = g.descend(sc, e.head, e.label.down[:], &e); e.head != none {
		g.share(sc, &e, e.dependent, e.label.via[:], e.confidence)
	}
}

// share gives e's head an arc to every word that steps lead to, such as each of several coordinated subjects.
func (g *graph) share(sc *Scheme, e *edge, from int32, steps []name, confidence float32) {
	switch {
	case len(steps) == 0 || steps[0] == 0:
		g.add(e.head, from, e.label.graph, confidence)
	case e.label.viaTree:
		for w := g.child[from]; w != 0; w = g.sibling[w] {
			if sc.general[g.relation[w]] == steps[0] {
				g.share(sc, e, w, steps[1:], confidence*g.confidence[w])
			}
		}
	default:
		for i := g.firstOut[from]; i != none; i = g.arcs[i].nextOut {
			if a := g.arcs[i]; sc.general[a.relation] == steps[0] {
				g.share(sc, e, a.dependent, steps[1:], confidence*a.confidence)
			}
		}
	}
}
