package parser

// dagEager is the system of Sagae and Tsujii (2008), section 2.2. With s0 on top of the stack and q0 next in the queue:
//
//	shift      moves q0 to the stack
//	reduce     removes s0, which must have a head
//	left-arc   builds s0 <- q0 and keeps both (LeftAttach)
//	right-arc  builds s0 -> q0 and keeps both (RightAttach)
//
// When the queue is empty, a word without a head goes back to it (Pass) and must find one, as in Nivre and
// Fernández-González (2014). The last such word is the root.
var dagEager = system{
	name:   "dag-eager",
	graphs: true,
	needs:  eagerClasses | LeftAttach.as(inTree),
	focus:  topAndNext,
	legal:  dagEagerLegal,
	apply:  dagEagerApply,
	oracle: func(s *State, g *goal) (Action, int) { return eagerOracle(s, g, LeftAttach) },
}

func dagEagerLegal(s *State) Legal {
	l, free := eagerEnds(s)
	if !free {
		return l
	}
	s0, q0 := topAndNext(s)
	if !s.ending || s.hasHead(q0) {
		l |= Shift.bit()
	}
	if s.hasHead(s0) {
		l |= Reduce.bit()
	}
	leftward, rightward := s.open(s0, q0)
	if leftward {
		l |= s.attaching(LeftAttach, s0)
	}
	if rightward {
		l |= s.attaching(RightAttach, q0)
	}
	return l
}

func dagEagerApply(s *State, a Action) {
	if a != RightAttach {
		eagerApply(s, a)
	}
}
