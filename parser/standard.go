package parser

// standard is the arc-standard system for trees (Nivre 2004): dag without its attach actions.
var standard = system{
	name:   "standard",
	needs:  standardClasses,
	focus:  topTwo,
	legal:  func(s *State) Legal { return dagLegal(s) & standardClasses },
	apply:  dagApply,
	oracle: dagOracle,
}

var standardClasses = Shift.bit() | LeftReduce.as(inTree) | RightReduce.as(inTree) | RightReduce.as(asRoot)
