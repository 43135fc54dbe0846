package parser

import (
	"math"

	"github.com/arcmill/arcmill/internal/base/kernel"
)

// decision is the softmax over a state's legal moves.
type decision struct {
	scores []float32
	best   int
	// total is the sum of exp(score - best score).
	total float32
	// left and right are the probabilities of all moves that point each way.
	left, right float32
	// discord is the logarithm of the share of probability that an adviser left to the moves: 0 without one.
	discord float64
}

// odds holds the probability of the move taken, and of all moves that point left and right.
type odds struct{ move, left, right float32 }

var certain = odds{move: 1}

// settled is the total below which the rival moves are too unlikely to be worth adding up by direction.
const settled = 1.002

// weigh masks a row of scores and sums it up.
func (p *Parser) weigh(l Legal, scores []float32) decision {
	sc := p.scheme
	sc.Mask(l, scores)
	d := decision{scores: scores, best: kernel.ArgMax(scores), total: 1}
	if d.best < 0 || d.best >= len(sc.moves) || l&sc.moves[d.best].class.bit() == 0 || !(max(scores[d.best], -scores[d.best]) < -impossible/2) {
		// Damaged weights can give NaN or infinity. Even then the path must stay legal.
		clear(scores)
		sc.Mask(l, scores)
		d.best = sc.classStart[l.first()]
	}
	p.terms = resize(p.terms, len(scores))
	if total := kernel.Exp(p.terms, scores, scores[d.best]); total > 1 {
		d.total = total
	}
	if d.total > settled {
		plain := sumBefore(p.terms, sc.classStart[LeftReduce.class(0)]) / d.total
		notRight := sumBefore(p.terms, sc.classStart[RightReduce.class(0)]) / d.total
		d.left, d.right = probability(notRight-plain), probability(1-notRight)
	}
	return d
}

// sumBefore adds up terms[:end], in whole vectors.
func sumBefore(terms []float32, end int) float32 {
	var saved [kernel.Lanes]float32
	whole := kernel.RoundUp(end, kernel.Lanes)
	copy(saved[:], terms[end:whole])
	clear(terms[end:whole])
	sum := kernel.Sum(terms[:whole])
	copy(terms[end:whole], saved[:])
	return sum
}

// probability brings p into [0, 1], even if it is NaN.
func probability(p float32) float32 {
	if p > 0 {
		return min(p, 1)
	}
	return 0
}

// odds returns the odds of taking move m.
func (d *decision) odds(m int) odds {
	o := odds{1 / d.total, d.left, d.right}
	if m != d.best {
		o.move *= float32(math.Exp(float64(d.scores[m] - d.scores[d.best])))
	}
	return o
}

// take makes a move and works out the confidence of its edge. A word's head is right only if the move is, if the
// parser was right each time that it passed over another head for that word, and if it was right to remove the words
// just before that word's phrase instead of shifting.
func (s *State) take(m int, o odds) {
	sc := s.scheme
	c := sc.moves[m].class
	a := c.action()
	left, right := sc.system.focus(s)
	if left == none || right == none {
		s.apply(m, o.move)
		return
	}
	l, r := &s.words[left], &s.words[right]
	confidence := o.move
	switch {
	case !a.buildsEdge():
		l.noHeadMissed *= 1 - o.left
		r.noHeadMissed *= 1 - o.right
	case a.pointsLeft():
		r.noHeadMissed *= 1 - o.right
		confidence *= l.noHeadMissed
		if a == LeftReduce {
			r.noHeadLost = l.noHeadLost
		}
	default:
		l.noHeadMissed *= 1 - o.left
		confidence *= r.noHeadMissed * r.noHeadLost
		if a == RightReduce && r.next != none && o.right > 0 {
			s.words[r.next].noHeadLost *= probability(o.left + o.right)
		}
	}
	s.apply(m, confidence)
}
