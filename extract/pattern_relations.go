package extract

import "slices"

// wordRelation is one of Semgrex's relations between a word A and a word B.
type wordRelation struct {
	symbol string
	reach  reach
	// down and up say which way arcs are followed from A: to its dependents, or to its heads.
	down, up bool
	// side is 1 if B must come after A, and -1 if before. With adjacent set, no word may lie between them.
	side     int32
	adjacent bool
}

// reach says which words B can be, before their order counts.
type reach uint8

const (
	oneArc reach = iota
	chain
	sibling
	anyWord
	sameWord
)

// wordRelations lists each symbol before those that it starts with.
var wordRelations = []wordRelation{
	{symbol: ">>", reach: chain, down: true},
	{symbol: "<<", reach: chain, up: true},
	{symbol: ">++", down: true, side: 1},
	{symbol: ">--", down: true, side: -1},
	{symbol: "<++", up: true, side: 1},
	{symbol: "<--", up: true, side: -1},
	{symbol: "<>", down: true, up: true},
	{symbol: ">", down: true},
	{symbol: "<", up: true},
	{symbol: "==", reach: sameWord},
	{symbol: "$++", reach: sibling, side: 1},
	{symbol: "$--", reach: sibling, side: -1},
	{symbol: "$+", reach: sibling, side: 1, adjacent: true},
	{symbol: "$-", reach: sibling, side: -1, adjacent: true},
	{symbol: "..", reach: anyWord, side: 1},
	{symbol: "--", reach: anyWord, side: -1},
	{symbol: ".", reach: anyWord, side: 1, adjacent: true},
	{symbol: "-", reach: anyWord, side: -1, adjacent: true},
}

// addRelated pushes the words that stand in a condition's relation to a, each once and in the order of the text.
func (s *search) addRelated(c *condition, a int32) {
	r, start := c.relation, len(s.candidates)
	add := func(b int32) {
		if distance := (b - a) * r.side; r.side == 0 || distance == 1 || distance > 1 && !r.adjacent {
			s.candidates = append(s.candidates, b)
		}
		s.steps++
	}
	addLabelled := func(edges []edge) {
		for _, e := range edges {
			if s.steps++; c.label == nil || c.label(e.label) {
				add(e.to)
			}
		}
	}
	switch r.reach {
	case oneArc:
		if r.down {
			addLabelled(s.arcs().down.of(a))
		}
		if r.up {
			addLabelled(s.arcs().up.of(a))
		}
	case chain:
		s.addChainEnds(c, a)
	case sibling:
		for _, up := range s.arcs().up.of(a) {
			addLabelled(s.arcs().down.of(up.to))
		}
	case anyWord:
		for b := a + r.side; b >= 1 && int(b) <= len(s.row.Tokens) && (!r.adjacent || b == a+r.side); b += r.side {
			add(b)
		}
	case sameWord:
		add(a)
	}
	slices.Sort(s.candidates[start:])
	s.candidates = s.candidates[:start+len(slices.Compact(s.candidates[start:]))]
}

// walk is the room for a breadth-first walk.
type walk struct {
	frontier, next []int32
	// reached holds the number of arcs after which the walk last came to each word.
	reached []int
}

// addChainEnds pushes the words at the end of a chain of arcs from a, of which the last has the condition's label.
// On a cycle, a is among them.
func (s *search) addChainEnds(c *condition, a int32) {
	edges, k := &s.arcs().down, &s.walk
	if c.relation.up {
		edges = &s.arcs().up
	}
	k.reached, k.frontier = zeroed(k.reached, len(s.row.Tokens)+1), append(k.frontier[:0], a)
	for length := 1; len(k.frontier) > 0 && (c.most == 0 || length <= c.most) && !s.step(1); length++ {
		k.next = k.next[:0]
		for _, w := range k.frontier {
			for _, e := range edges.of(w) {
				if s.steps++; length >= c.least && (c.label == nil || c.label(e.label)) {
					s.candidates = append(s.candidates, e.to)
				}
				// While a chain is still too short to count, a longer one to the same word may lead further.
				if k.reached[e.to] < min(length, max(1, c.least-1)) {
					k.reached[e.to], k.next = length, append(k.next, e.to)
				}
			}
		}
		k.frontier, k.next = k.next, k.frontier
	}
}
