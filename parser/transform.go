package parser

import (
	"cmp"
	"slices"

	"github.com/arcmill/arcmill/sentence"
)

// transformer rewrites a gold sentence as edges that the system can build. It keeps an edge only after checking that
// the oracle builds it and that undoing the transforms gives gold arcs back.
type transformer struct {
	deriver
	scheme *Scheme
	gold   graph
	edges  []edge
	// restored is what edges come back as, and trial what they would with one more.
	restored, trial graph
	// stages holds the moves of the derivations on the way, while the moves are being learned. A scheme needs these
	// too, or it could not take the same way.
	stages []move
}

// transform finds the edges and the moves that build as much of a gold sentence as the scheme can express.
func (sc *Scheme) transform(gold *sentence.Sentence) *transformer {
	t, n := &transformer{scheme: sc}, len(gold.Tokens)
	t.gold.read(sc, gold)
	t.placeTree()
	if sc.ScoresArcs() {
		t.placeLinks()
		return t
	}
	t.derive(sc, n, t.edges, sc.nearestMove)
	further := t.gold.furtherArcs()
	if len(further) == 0 || !sc.system.graphs {
		return t
	}
	t.noteStage()
	t.restored.restore(sc, n, t.edges)
	// Top down, because an arc is often found again by way of one above it, as in a chain of control verbs.
	slices.SortStableFunc(further, func(a, b arc) int {
		return cmp.Or(t.gold.depth(a.head)-t.gold.depth(b.head), int(distance(a.head, a.dependent)-distance(b.head, b.dependent)))
	})
	for _, a := range further {
		if !t.restored.has(a.head, a.dependent, a.relation) {
			t.place(a)
		}
	}
	t.derive(sc, n, t.edges, sc.hasMove)
	return t
}

// noteStage adds the latest derivation to stages, if the moves are still being learned.
func (t *transformer) noteStage() {
	if t.scheme.moveOf == nil {
		t.stages = append(t.stages, t.moves...)
	}
}

// hasMove accepts every move while the moves are still being learned.
func (sc *Scheme) hasMove(m *move) bool {
	_, ok := sc.moveOf[*m]
	return ok || sc.moveOf == nil
}

// nearestMove replaces a tree label that has no move by the most similar one that has.
func (sc *Scheme) nearestMove(m *move) bool {
	l, general := m.label, sc.general[m.label.tree]
	for _, m.label = range [...]label{
		l,
		{tree: l.tree, graph: l.tree, down: l.down},
		{tree: l.tree, graph: l.graph},
		{tree: l.tree, graph: l.tree},
		{tree: general, graph: general},
	} {
		if sc.hasMove(m) {
			return true
		}
	}
	*m = sc.moves[sc.classStart[m.class]]
	return true
}

// twin returns the relation of the graph's arc from w's head in the tree to w, or 0.
func (g *graph) twin(w int32) name {
	var twin name
	for i := g.firstOut[g.head[w]]; i != none; i = g.arcs[i].nextOut {
		if a := g.arcs[i]; a.dependent == w && twin != g.relation[w] {
			twin = a.relation
		}
	}
	return twin
}

// furtherArcs returns the arcs that are not twins of the tree's.
func (g *graph) furtherArcs() []arc {
	return slices.DeleteFunc(slices.Clone(g.arcs), func(a arc) bool {
		return a.head == g.head[a.dependent] && a.relation == g.twin(a.dependent)
	})
}

// placeTree makes edge w-1 the tree's arc into word w, lifted if the system cannot let arcs cross.
func (t *transformer) placeTree() {
	sc, g := t.scheme, &t.gold
	head := g.head
	if !sc.system.crossing {
		head = projectivise(head)
	}
	for w := int32(1); w <= g.words(); w++ {
		l := label{tree: g.relation[w], graph: g.twin(w)}
		if l.graph == 0 && sc.connected && !sc.system.graphs {
			l.graph = l.tree
		}
		fits := true
		for up := g.head[w]; up != head[w] && fits; up = g.head[up] {
			l.down, fits = l.down.after(sc.general[g.relation[up]])
		}
		if !fits {
			l.down = path{}
		}
		t.edges = append(t.edges, edge{head[w], w, l, 1})
	}
}

// after returns the path with a step put before it, and whether there was room.
func (p path) after(step name) (path, bool) {
	longer := path{step}
	copy(longer[1:], p[:])
	return longer, p[len(p)-1] == 0 && step != 0
}

// projectivise lifts the shortest non-projective arc by one step until none is left (Nivre and Nilsson 2005).
func projectivise(original []int32) []int32 {
	head := slices.Clone(original)
	for {
		shortest := int32(none)
		for w := int32(1); int(w) < len(head); w++ {
			if (shortest == none || distance(head[w], w) < distance(head[shortest], shortest)) && !isProjective(head, head[w], w) {
				shortest = w
			}
		}
		if shortest == none {
			return head
		}
		head[shortest] = head[head[shortest]]
	}
}

// isProjective reports whether every word between h and w descends from one of them.
func isProjective(head []int32, h, w int32) bool {
	for between := min(h, w) + 1; between < max(h, w); between++ {
		up := between
		for up != h && up != w && up != none {
			up = head[up]
		}
		if up == none {
			return false
		}
	}
	return true
}

// place adds the cheapest edge that stands for a gold arc, if there is one.
func (t *transformer) place(a arc) {
	sc, n := t.scheme, int(t.gold.words())
	right, wrong := t.judge(&t.restored)
	for _, e := range t.candidates(a) {
		if !sc.system.crossing && !e.label.top && t.leads(e.dependent, e.head, make([]bool, n+1)) {
			e.head, e.dependent, e.label.reversed = e.dependent, e.head, true
		}
		edges := append(t.edges, e)
		if !t.derive(sc, n, edges, sc.hasMove) {
			continue
		}
		t.trial.restore(sc, n, edges)
		if r, w := t.judge(&t.trial); r > right && w <= wrong {
			t.edges, t.restored, t.trial = edges, t.trial, t.restored
			t.noteStage()
			return
		}
	}
}

// judge counts the arcs of g that are and are not gold.
func (t *transformer) judge(g *graph) (right, wrong int) {
	for _, a := range g.arcs {
		if t.gold.has(a.head, a.dependent, a.relation) {
			right++
		}
	}
	return right, len(g.arcs) - right
}

// leads reports whether the edges lead from one word to another. An edge back would close a cycle.
func (t *transformer) leads(from, to int32, seen []bool) bool {
	seen[from] = true
	return from == to || slices.ContainsFunc(t.edges, func(e edge) bool {
		return e.head == from && !seen[e.dependent] && t.leads(e.dependent, to, seen)
	})
}
