package parser

// dag is the system of Sagae and Tsujii (2008), section 2.1. With s0 on top of the stack and s1 below it:
//
//	shift         moves the next word from the queue to the stack
//	left-reduce   builds s1 <- s0 and removes s1
//	right-reduce  builds s1 -> s0 and removes s0
//	left-attach   builds s1 <- s0 and keeps both
//	right-attach  builds s1 -> s0 and puts s0 back on the queue
var dag = system{
	name:   "dag",
	graphs: true,
	needs: Shift.bit() | RightReduce.as(asRoot) |
		LeftReduce.as(inTree) | LeftReduce.as(graphOnly) | RightReduce.as(inTree) | RightReduce.as(graphOnly),
	focus:  topTwo,
	legal:  dagLegal,
	apply:  dagApply,
	oracle: dagOracle,
}

// topTwo returns the two words on top of the stack.
func topTwo(s *State) (s1, s0 int32) { return s.words[s.top].prev, s.top }

// dagApply moves the words. The edge, if the action has one, is already recorded.
func dagApply(s *State, a Action) {
	s1, s0 := topTwo(s)
	switch a {
	case Shift:
		s.top = s.after(s0)
	case LeftReduce:
		s.remove(s1)
	case RightReduce:
		s.remove(s0)
	case LeftAttach:
	case RightAttach:
		s.top = s1
	}
}

// dagLegal always leaves a reduce open, so no path fails. The root takes only the last word in play.
func dagLegal(s *State) Legal {
	s1, s0 := topTwo(s)
	var l Legal
	if s.after(s0) != none {
		l = Shift.bit()
	} else if s1 == 0 {
		return RightReduce.as(asRoot)
	}
	if s1 <= 0 {
		return l
	}
	leftward, rightward := s.open(s1, s0)
	if leftward {
		l |= s.reducing(LeftReduce, s1) | s.attaching(LeftAttach, s1)
	}
	if rightward {
		l |= s.reducing(RightReduce, s0) | s.attaching(RightAttach, s0)
	}
	return l
}

// dagOracle works bottom-up: a word takes a head on its left only when it has all its dependents.
func dagOracle(s *State, g *goal) (Action, int) {
	s1, s0 := topTwo(s)
	if e := g.between(s0, s1); e != none {
		if g.unbuilt(s1) == 1 {
			return LeftReduce, e
		}
		return LeftAttach, e
	}
	if e := g.between(s1, s0); e != none && !g.awaitsDependent(s, s0) {
		if g.unbuilt(s0) == 1 {
			return RightReduce, e
		}
		return RightAttach, e
	}
	return Shift, none
}
