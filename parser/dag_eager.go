package parser

// dagEager is the system of Sagae and Tsujii (2008), section 2.2. With s0 on top of the stack and q0 next in the queue:
//
//	shift      moves q0 to the stack
//	reduce     removes s0, which must have a head
//	left-arc   builds s0 <- q0 and keeps both (leftAttach)
//	right-arc  builds s0 -> q0 and keeps both (rightAttach)
//
// When the queue is empty, a word without a head goes back to it (pass) and must find one, as in Nivre and
// Fernández-González (2014). The last such word is the root.
var dagEager = system{
	name:   "dag-eager",
	graphs: true,
	needs:  eagerClasses | leftAttach.as(inTree),
	focus:  topAndNext,
	legal:  dagEagerLegal,
	apply:  dagEagerApply,
	oracle: func(s *State, g *goal) (action, int) { return eagerOracle(s, g, leftAttach) },
}

func dagEagerLegal(s *State) Legal {
	l, free := eagerEnds(s)
	if !free {
		return l
	}
	s0, q0 := topAndNext(s)
	if !s.ending || s.hasHead(q0) {
		l |= shift.bit()
	}
	if s.hasHead(s0) {
		l |= reduce.bit()
	}
	leftward, rightward := s.open(s0, q0)
	if leftward {
		l |= s.attaching(leftAttach, s0)
	}
	if rightward {
		l |= s.attaching(rightAttach, q0)
	}
	return l
}

func dagEagerApply(s *State, a action) {
	if a != rightAttach {
		eagerApply(s, a)
	}
}
