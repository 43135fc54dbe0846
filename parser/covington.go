package parser

// covington compares each word j with the words i before it, nearest first (Covington 2001). Arcs may cross and
// form cycles, so nothing is lifted or reversed, but the number of moves can grow with the square of the length.
//
//	left-arc   builds i <- j and goes on to the word before i (leftReduce)
//	right-arc  builds i -> j and goes on likewise (rightReduce)
//	no-arc     goes on without an edge (pass)
//	shift      goes on to the word after j
//
// The attach actions stay at i, for words that share several edges. At the end the words without a head are joined
// in pairs until only the root is left.
var covington = system{
	name:     "covington",
	graphs:   true,
	crossing: true,
	needs:    standardClasses | pass.bit(),
	focus:    func(s *State) (i, j int32) { return s.top, s.front },
	legal:    covingtonLegal,
	apply:    covingtonApply,
	oracle:   covingtonOracle,
}

func covingtonLegal(s *State) Legal {
	i, j := s.top, s.front
	switch {
	case j == none:
		return 0
	case s.ending && i == 0:
		return rightReduce.as(asRoot)
	case s.ending:
		return leftReduce.as(inTree) | rightReduce.as(inTree)
	case i == 0:
		return shift.bit()
	}
	l := shift.bit() | pass.bit() | leftReduce.as(graphOnly) | rightReduce.as(graphOnly)
	l |= s.attaching(leftAttach, i)&leftAttach.as(graphOnly) | s.attaching(rightAttach, j)&rightAttach.as(graphOnly)
	if !s.hasHead(i) && !s.dominates(i, j) {
		l |= leftReduce.as(inTree)
	}
	if !s.hasHead(j) && !s.dominates(j, i) {
		l |= rightReduce.as(inTree)
	}
	return l
}

func covingtonApply(s *State, a action) {
	switch {
	case s.ending || a == shift && s.after(s.front) == none:
		focusOnFragments(s)
	case a == shift:
		s.top, s.front = s.front, s.after(s.front)
	case a != leftAttach && a != rightAttach:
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

func covingtonOracle(s *State, g *goal) (action, int) {
	i, j := s.top, s.front
	if s.ending {
		return rightReduce, g.between(i, j)
	}
	if i == 0 || !g.awaitsEarlier(s, j) {
		return shift, none
	}
	left, right, shared := g.between(j, i), g.between(i, j), 0
	for _, e := range g.at[j] {
		shared += bit(g.edges[e].head == i || g.edges[e].dependent == i)
	}
	switch {
	case shared == 0:
		return pass, none
	case shared == 1 && left != none:
		return leftReduce, left
	case shared == 1:
		return rightReduce, right
	case left != none && g.edges[left].label.tree == 0:
		return leftAttach, left
	}
	return rightAttach, right
}
