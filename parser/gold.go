package parser

import (
	"cmp"
	"slices"

	"github.com/arcmill/arcmill/sentence"
)

// read loads a gold sentence, whatever its faults, as a single-rooted tree and a graph without loops.
// Relations lose their prepositions. An unknown one becomes "dep" in the tree and is dropped from the graph.
func (g *graph) read(sc *Scheme, s *sentence.Sentence) {
	g.reset(len(s.Tokens))
	for _, a := range s.Arcs {
		if relation := sc.relation(a.Label); relation != 0 && isGraphArc(a, len(s.Tokens)) {
			g.add(a.Head, a.Dependent, relation, 1)
		}
	}
	g.readTree(sc, s.Tokens)
	g.linkChildren()
	if sc.connected {
		g.connect()
	}
}

// isGraphArc reports whether an arc is the parser's to learn: no trace's, no loop, and within the n words.
func isGraphArc(a sentence.Arc, n int) bool {
	return a.Origin != sentence.FromTrace && a.Head != a.Dependent &&
		a.Head >= 0 && int(a.Head) <= n && a.Dependent >= 1 && int(a.Dependent) <= n
}

// readTree keeps the basic heads that are given. Other words take their nearest head in the graph, or else their
// nearest dependent. What is still loose, further roots included, hangs from a neighbour as "dep".
func (g *graph) readTree(sc *Scheme, tokens []sentence.Token) {
	n, unknown := g.words(), sc.nameOf[unknownRelation]
	for w := int32(1); w <= n; w++ {
		g.head[w], g.confidence[w] = none, 1
	}
	root := int32(none)
	hang := func(head, w int32, relation name) {
		if head < 0 || head > n || g.head[w] != none || head == 0 && root != none {
			return
		}
		for up := head; up > 0; up = g.head[up] {
			if up == w {
				return
			}
		}
		g.head[w], g.relation[w] = head, cmp.Or(relation, unknown)
		if head == 0 {
			root = w
		}
	}
	for i, t := range tokens {
		if t.Deprel != "" {
			hang(t.Head, int32(i+1), sc.relation(t.Deprel))
		}
	}
	if !slices.Contains(g.head[1:], none) {
		return
	}
	nearest := slices.Clone(g.arcs)
	slices.SortStableFunc(nearest, func(a, b arc) int {
		return cmp.Or(cmp.Compare(min(a.head, 1), min(b.head, 1)), cmp.Compare(distance(a.head, a.dependent), distance(b.head, b.dependent)))
	})
	for _, a := range nearest {
		hang(a.head, a.dependent, a.relation)
	}
	for _, a := range nearest {
		if a.head != 0 {
			hang(a.dependent, a.head, unknown)
		}
	}
	for w := int32(1); w <= n; w++ {
		if hang(0, w, sc.nameOf[rootRelation]); tokens[w-1].Deprel != "" {
			hang(root, w, unknown)
		}
		if w > 1 {
			hang(w-1, w, unknown)
		}
		hang(w+1, w, unknown)
		hang(root, w, unknown)
	}
}
