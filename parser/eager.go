package parser

import "slices"

// eager is the arc-eager system for trees (Nivre 2003). Unlike in dagEager, left-arc (leftReduce) removes s0, and
// right-arc (rightAttach) moves q0 to the stack.
var eager = system{
	name:   "eager",
	needs:  eagerClasses | leftReduce.as(inTree),
	focus:  topAndNext,
	legal:  eagerLegal,
	apply:  eagerApply,
	oracle: func(s *State, g *goal) (action, int) { return eagerOracle(s, g, leftReduce) },
}

var eagerClasses = shift.bit() | reduce.bit() | pass.bit() | rightAttach.as(inTree) | rightReduce.as(asRoot)

func topAndNext(s *State) (s0, q0 int32) { return s.top, s.after(s.top) }

// eagerEnds returns what is forced when the stack or the queue is empty. Otherwise the parser is free to choose.
func eagerEnds(s *State) (l Legal, free bool) {
	switch s0, q0 := topAndNext(s); {
	case s0 == 0 && q0 == none:
		return 0, false
	case s0 == 0 && s.ending:
		return rightReduce.as(asRoot), false
	case s0 == 0:
		return shift.bit(), false
	case q0 == none && s.hasHead(s0):
		return reduce.bit(), false
	case q0 == none:
		return pass.bit(), false
	}
	return 0, true
}

func eagerLegal(s *State) Legal {
	l, free := eagerEnds(s)
	if !free {
		return l
	}
	if !s.ending {
		l = shift.bit()
	}
	if s.hasHead(s.top) {
		return l | rightAttach.as(inTree) | reduce.bit()
	}
	return l | rightAttach.as(inTree) | leftReduce.as(inTree)
}

func eagerApply(s *State, a action) {
	switch s0, q0 := topAndNext(s); a {
	case shift, rightAttach:
		s.top = q0
	case reduce, leftReduce:
		s.remove(s0)
	case pass:
		s.top, s.ending = s.before(s0), true
	case rightReduce:
		s.remove(q0)
	}
}

// eagerOracle reduces a word as soon as it has its last head on the right, and any other as late as it can: when it
// stands between q0 and a word that q0 has an edge with.
func eagerOracle(s *State, g *goal, leftArc action) (action, int) {
	s0, q0 := topAndNext(s)
	if l, free := eagerEnds(s); !free {
		if a := l.first().action(); !a.buildsEdge() {
			return a, none
		}
		return rightReduce, g.between(0, q0)
	}
	if e := g.between(q0, s0); e != none {
		return leftArc, e
	}
	if e := g.between(s0, q0); e != none {
		return rightAttach, e
	}
	if next := &s.words[q0]; g.awaitsEarlier(s, q0) || g.unbuilt(s0) == 0 && next.partner == s0 && next.joinedLeft {
		return reduce, none
	}
	return shift, none
}

// awaitsEarlier reports whether w has an unbuilt edge with a word that is read before it.
func (g *goal) awaitsEarlier(s *State, w int32) bool {
	return slices.ContainsFunc(g.at[w], func(i int) bool {
		e := g.edges[i]
		return e.head != 0 && (s.precedes(e.head, w) || s.precedes(e.dependent, w))
	})
}
