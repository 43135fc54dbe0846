package parser

import (
	"slices"

	"github.com/arcmill/arcmill/sentence"
)

// Derive is the oracle. It calls visit with each state on the way to a gold sentence's graph, and the move to make there.
// States with only one legal move are not visited, here or in search. What the scheme cannot express is dropped.
// It panics if the scheme [Scheme.ScoresArcs].
func (sc *Scheme) Derive(gold *sentence.Sentence, visit func(s *State, move int)) {
	sc.require(!sc.ScoresArcs(), "Derive", "Links")
	sc.replay(gold, visit)
}

// RoundTrip returns the parse of a gold sentence that a perfect scorer would give, which is the best that a parser
// with this scheme can do. It leaves gold as it is.
func (sc *Scheme) RoundTrip(gold *sentence.Sentence) sentence.Sentence {
	result := *gold
	result.Tokens, result.Arcs = slices.Clone(gold.Tokens), nil
	var edges []edge
	if sc.ScoresArcs() {
		edges = sc.transform(gold).edges
	} else {
		edges = sc.replay(gold, func(*State, int) {})
	}
	new(graph).detransform(sc, edges, &result)
	return result
}

// replay runs the oracle's moves and returns the edges that they build.
func (sc *Scheme) replay(gold *sentence.Sentence, visit func(s *State, move int)) []edge {
	var s State
	s.reset(sc, len(gold.Tokens))
	for _, m := range sc.transform(gold).moves {
		id := sc.moveOf[m]
		if sc.forced(s.legal) == none {
			visit(&s, id)
		}
		s.apply(id, 1)
	}
	return s.edges
}

// goal holds the edges that an oracle has yet to build.
type goal struct {
	edges []edge
	at    [][]int // for each word, its unbuilt edges in either direction
}

func (g *goal) reset(n int, edges []edge) {
	g.edges, g.at = edges, resize(g.at, n+1)
	for w := range g.at {
		g.at[w] = g.at[w][:0]
	}
	for i, e := range edges {
		g.at[e.head] = append(g.at[e.head], i)
		g.at[e.dependent] = append(g.at[e.dependent], i)
	}
}

// unbuilt counts the edges that w still lacks, as a head or a dependent.
func (g *goal) unbuilt(w int32) int { return len(g.at[w]) }

// between returns an unbuilt edge from head to dependent. The tree's edge comes last, so that it is the one to
// reduce and most tree labels need no attach move.
func (g *goal) between(head, dependent int32) int {
	found := none
	if head == none || dependent == none {
		return none
	}
	for _, i := range g.at[dependent] {
		if g.edges[i].head == head && g.edges[i].dependent == dependent {
			if g.edges[i].label.tree == 0 {
				return i
			}
			found = i
		}
	}
	return found
}

// awaitsDependent reports whether w has an unbuilt edge to a dependent that is read later.
func (g *goal) awaitsDependent(s *State, w int32) bool {
	return slices.ContainsFunc(g.at[w], func(i int) bool { return s.precedes(w, g.edges[i].dependent) })
}

// build ticks edge i off.
func (g *goal) build(i int) {
	for _, w := range [...]int32{g.edges[i].head, g.edges[i].dependent} {
		at := slices.Index(g.at[w], i)
		g.at[w] = slices.Delete(g.at[w], at, at+1)
	}
}

// deriver runs the oracle.
type deriver struct {
	state State
	goal  goal
	moves []move
}

// derive finds the moves that build exactly these edges, and reports whether there are any. It asks accept about
// each move, and accept may change the label.
func (d *deriver) derive(sc *Scheme, n int, edges []edge, accept func(*move) bool) bool {
	s := &d.state
	s.reset(sc, n)
	s.legal = sc.system.legal(s)
	d.goal.reset(n, edges)
	d.moves = d.moves[:0]
	for !s.done() {
		a, i := sc.system.oracle(s, &d.goal)
		m := move{class: a.class(inTree)}
		if i != none {
			m = move{a.class(edges[i].role()), edges[i].label}
		}
		if s.legal&m.class.bit() == 0 || a.buildsEdge() != (i != none) || !accept(&m) {
			return false
		}
		if i != none {
			edges[i].label = m.label
			d.goal.build(i)
		}
		s.perform(&m, 0, 1)
		d.moves = append(d.moves, m)
	}
	return len(s.edges) == len(edges)
}

func (e edge) role() role {
	switch {
	case e.label.tree == 0:
		return graphOnly
	case e.head == 0:
		return asRoot
	}
	return inTree
}
