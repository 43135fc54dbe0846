package parser

// This file turns head probabilities into advice on moves. The oracle's choice in a state follows from the tree:
//
//	left    if s0 is the head of s1
//	right   if s1 is the head of s0, and s0 gets no more dependents
//	shift   otherwise
//
// So a model of heads has a probability for each of the three, and the product of those along a derivation comes
// close to its probability for the whole tree. Every product below is rounded by float32(), so that no processor fuses
// it with a sum and the advice is the same on all of them.

const (
	// doubt is added to the probability of every choice, so that a sure Scorer can overrule the advice.
	doubt = 0.02
	// unexplained is added to the probability of a word's remaining heads before that is scaled to 1. If the likely
	// ones have all left play, the advice is then weak instead of arbitrary.
	unexplained = 0.01
	// negligible is the probability of an arc below which it is not worth asking whether the arc crosses another.
	negligible = 1e-3
)

// decide masks a state's row of scores, adds any advice to it, and sums it up.
func (p *Parser) decide(s *State, scores []float32) decision {
	alone := p.weigh(s.legal, scores)
	if p.adviser == nil {
		return alone
	}
	top := scores[alone.best]
	p.adviser.advise(s, scores)
	d := p.weigh(s.legal, scores)
	// Were the product scaled back to a sum of 1, a derivation would pay nothing where the two models disagree.
	d.discord = min(0, float64(scores[d.best]-top)+float64(logarithm(d.total/alone.total)))
	return d
}

// advise lowers the score of each move by how much less the adviser likes it than its favourite. A move that it has no
// opinion of keeps its score, as the favourite does: one that builds a lifted edge, or an edge outside the tree.
func (a *adviser) advise(s *State, scores []float32) {
	if s1, _ := topTwo(s); s1 <= 0 {
		return
	}
	sc := s.scheme
	shift, left, right := s.choices()
	favourite := max(shift, left, right) + doubt
	for _, choice := range [...]struct {
		moves       Legal
		probability float32
	}{
		{Shift.bit(), shift},
		{LeftReduce.as(inTree) | LeftAttach.as(inTree), left},
		{RightReduce.as(inTree) | RightAttach.as(inTree), right},
	} {
		bias := float32(a.weight * logarithm((choice.probability+doubt)/favourite))
		for rest := choice.moves & s.legal; rest != 0; rest &= rest - 1 {
			c := rest.first()
			for m := sc.classStart[c]; m < sc.classStart[c+1]; m++ {
				if !sc.moves[m].label.lifted() {
					scores[m] += bias
				}
			}
		}
	}
}

// choices returns the probability, under the head scores, that the tree calls for each kind of move. Around an arc
// that may be lifted, more than one kind is given the benefit of the doubt, so the three need not add up to 1.
func (s *State) choices() (shift, left, right float32) {
	s1, s0 := topTwo(s)
	if !s.hasHead(s1) {
		// s1 was left on the stack. If its head lies before it, that can only be because it has dependents to come.
		before, after := s.headsInPlay(s1)
		left = s.heads.of(s1, s0) / (after + float32(before*(1-s.phraseEnds(s1))) + unexplained)
	}
	// finished is the probability that s0 waits for nothing in the queue: neither a dependent nor its head.
	var finished float32
	if !s.hasHead(s0) {
		before, after := s.headsInPlay(s0)
		total := before + after + unexplained
		right = float32(s.heads.of(s0, s1) / total * s.noMoreDependents(s0))
		finished = float32(before / total * s.phraseEnds(s0))
	}
	if s.legal&Shift.bit() != 0 {
		shift = float32((1 - left) * (1 - finished))
	}
	return shift, left, right
}

// headsInPlay returns the probability that d's head is a word in play before it, and one after it. The other heads
// were paid for when they left, so the advice shares their probability out among these.
func (s *State) headsInPlay(d int32) (before, after float32) {
	for w := s.before(d); w != none; w = s.before(w) {
		before += s.heads.of(d, w)
	}
	for w := s.after(d); w != none; w = s.after(w) {
		after += s.heads.of(d, w)
	}
	return before, after
}

// noMoreDependents returns the probability that no later word needs h to stay in play. One whose arc from h would be
// lifted does not.
func (s *State) noMoreDependents(h int32) float32 {
	p := float32(1)
	for d := s.after(h); d != none; d = s.after(d) {
		if arc := s.heads.of(d, h); arc > negligible && !s.hasHead(d) {
			p *= 1 - float32(arc*s.heads.uncrossed(h, d))
		}
	}
	return float32(p)
}

// phraseEnds returns the probability that no later word has its head at h or among the words around h that have left
// play. The arc from one of those would be lifted, perhaps to h.
func (s *State) phraseEnds(h int32) float32 {
	p, next := float32(1), s.after(h)
	if next == none {
		return 1
	}
	first, last := s.before(h)+1, next-1
	if s.scheme.backward {
		if first, last = s.before(h)-1, next+1; s.before(h) == 0 {
			first = int32(len(s.words) - 1)
		}
	}
	for d := next; d != none; d = s.after(d) {
		if !s.hasHead(d) {
			p *= 1 - s.heads.within(d, first, last)
		}
	}
	return float32(p)
}
