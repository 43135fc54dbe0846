package parser

import "slices"

// eager is the arc-eager system for trees (Nivre 2003). Unlike in dagEager, left-arc (LeftReduce) removes s0, and
// right-arc (RightAttach) moves q0 to the stack.
var eager = system{
	name:   "eager",
	needs:  eagerClasses | LeftReduce.as(inTree),
	focus:  topAndNext,
	legal:  eagerLegal,
	apply:  eagerApply,
	oracle: func(s *State, g *goal) (Action, int) { return eagerOracle(s, g, LeftReduce) },
}

var eagerClasses = Shift.bit() | Reduce.bit() | Pass.bit() | RightAttach.as(inTree) | RightReduce.as(asRoot)

func topAndNext(s *State) (s0, q0 int32) { return s.top, s.after(s.top) }

// eagerEnds returns what is forced when the stack or the queue is empty. Otherwise the parser is free to choose.
func eagerEnds(s *State) (l Legal, free bool) {
	switch s0, q0 := topAndNext(s); {
	case s0 == 0 && q0 == none:
		return 0, false
	case s0 == 0 && s.ending:
		return RightReduce.as(asRoot), false
	case s0 == 0:
		return Shift.bit(), false
	case q0 == none && s.hasHead(s0):
		return Reduce.bit(), false
	case q0 == none:
		return Pass.bit(), false
	}
	return 0, true
}

func eagerLegal(s *State) Legal {
	l, free := eagerEnds(s)
	if !free {
		return l
	}
	if !s.ending {
		l = Shift.bit()
	}
	if s.hasHead(s.top) {
		return l | RightAttach.as(inTree) | Reduce.bit()
	}
	return l | RightAttach.as(inTree) | LeftReduce.as(inTree)
}

func eagerApply(s *State, a Action) {
	switch s0, q0 := topAndNext(s); a {
	case Shift, RightAttach:
		s.top = q0
	case Reduce, LeftReduce:
		s.remove(s0)
	case Pass:
		s.top, s.ending = s.before(s0), true
	case RightReduce:
		s.remove(q0)
	}
}

// eagerOracle reduces a word as soon as it has its last head on the right, and any other as late as it can: when it
// stands between q0 and a word that q0 has an edge with.
func eagerOracle(s *State, g *goal, leftArc Action) (Action, int) {
	s0, q0 := topAndNext(s)
	if l, free := eagerEnds(s); !free {
		if a := l.first().action(); !a.buildsEdge() {
			return a, none
		}
		return RightReduce, g.between(0, q0)
	}
	if e := g.between(q0, s0); e != none {
		return leftArc, e
	}
	if e := g.between(s0, q0); e != none {
		return RightAttach, e
	}
	if next := &s.words[q0]; g.awaitsEarlier(s, q0) || g.unbuilt(s0) == 0 && next.partner == s0 && next.joinedLeft {
		return Reduce, none
	}
	return Shift, none
}

// awaitsEarlier reports whether w has an unbuilt edge with a word that is read before it.
func (g *goal) awaitsEarlier(s *State, w int32) bool {
	return slices.ContainsFunc(g.at[w], func(i int) bool {
		e := g.edges[i]
		return e.head != 0 && (s.precedes(e.head, w) || s.precedes(e.dependent, w))
	})
}
