package parser

// covington compares each word j with the words i before it, nearest first (Covington 2001). Arcs may cross and
// form cycles, so nothing is lifted or reversed, but the number of moves can grow with the square of the length.
//
//	left-arc   builds i <- j and goes on to the word before i (LeftReduce)
//	right-arc  builds i -> j and goes on likewise (RightReduce)
//	no-arc     goes on without an edge (Pass)
//	shift      goes on to the word after j
//
// The attach actions stay at i, for words that share several edges. At the end the words without a head are joined
// in pairs until only the root is left.
var covington = system{
	name:     "covington",
	graphs:   true,
	crossing: true,
	needs:    standardClasses | Pass.bit(),
	focus:    func(s *State) (i, j int32) { return s.top, s.front },
	legal:    covingtonLegal,
	apply:    covingtonApply,
	oracle:   covingtonOracle,
}

// covingtonLegal allows any edge outside the tree, and one in it if the dependent has no head and no cycle arises.
func covingtonLegal(s *State) Legal {
	i, j := s.top, s.front
	switch {
	case j == none:
		return 0
	case s.ending && i == 0:
		return RightReduce.as(asRoot)
	case s.ending:
		return LeftReduce.as(inTree) | RightReduce.as(inTree)
	case i == 0:
		return Shift.bit()
	}
	l := Shift.bit() | Pass.bit() | LeftReduce.as(graphOnly) | RightReduce.as(graphOnly)
	l |= s.attaching(LeftAttach, i)&LeftAttach.as(graphOnly) | s.attaching(RightAttach, j)&RightAttach.as(graphOnly)
	if !s.hasHead(i) && !s.dominates(i, j) {
		l |= LeftReduce.as(inTree)
	}
	if !s.hasHead(j) && !s.dominates(j, i) {
		l |= RightReduce.as(inTree)
	}
	return l
}

func covingtonApply(s *State, a Action) {
	switch {
	case s.ending || a == Shift && s.after(s.front) == none:
		focusOnFragments(s)
	case a == Shift:
		s.top, s.front = s.front, s.after(s.front)
	case a != LeftAttach && a != RightAttach:
		s.top = s.before(s.top)
	}
}

// focusOnFragments leaves only the words without a head in play, and turns to the first two.
func focusOnFragments(s *State) {
	for w := s.after(0); w != none; w = s.after(w) {
		if s.hasHead(w) {
			s.remove(w)
		}
	}
	s.top, s.front, s.ending = 0, s.after(0), true
	if second := s.after(s.front); second != none {
		s.top, s.front = s.front, second
	}
}

// covingtonOracle shifts as soon as j has no more edges with earlier words.
func covingtonOracle(s *State, g *goal) (Action, int) {
	i, j := s.top, s.front
	if s.ending {
		return RightReduce, g.between(i, j)
	}
	if i == 0 || !g.awaitsEarlier(s, j) {
		return Shift, none
	}
	left, right, shared := g.between(j, i), g.between(i, j), 0
	for _, e := range g.at[j] {
		shared += bit(g.edges[e].head == i || g.edges[e].dependent == i)
	}
	switch {
	case shared == 0:
		return Pass, none
	case shared == 1 && left != none:
		return LeftReduce, left
	case shared == 1:
		return RightReduce, right
	case left != none && g.edges[left].label.tree == 0:
		return LeftAttach, left
	}
	return RightAttach, right
}
