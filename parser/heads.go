package parser

import (
	"fmt"
	"math"

	"github.com/arcmill/arcmill/internal/base/kernel"
)

// HeadScorer is a graph-based model of the basic tree, such as a biaffine scorer, that advises the search.
type HeadScorer interface {
	// ScoreHeads fills a square table for the sentence with this index in the batch. If it has n words,
	// scores[dependent*(n+1)+head] is the logit or the log-probability of that head for that dependent, in the
	// treebank's own tree, whose arcs may cross. Row 0 and the diagonal are ignored.
	ScoreHeads(sentence int, scores []float32)
}

// maxHeadWeight keeps the weighted advice far from the score of an illegal move.
const maxHeadWeight = 100

// Consult makes every later Parse ask heads as well as its Scorer, in any search. The two make different mistakes,
// so together they are usually better than either.
//
// Each move's probability is multiplied by the probability that heads gives to the same choice, raised to weight, and
// a derivation's score is the product over its moves. At a weight of 1 the two count the same; tune it on held-out
// data. Labels, lifted edges and edges outside the tree are left to the Scorer. Confidences come from the product,
// which is surer than it should be.
//
// A nil heads or a weight of 0 ends the advice. Only the systems dag and standard can take it.
func (p *Parser) Consult(heads HeadScorer, weight float32) error {
	switch sys := p.scheme.system; {
	case !(weight >= 0 && weight <= maxHeadWeight):
		return fmt.Errorf("a weight of %v for the head scores is out of range: choose 0 to %d", weight, maxHeadWeight)
	case heads == nil || weight == 0:
		p.adviser = nil
	case sys != &dag && sys != &standard:
		return fmt.Errorf("the system %s cannot consult head scores: use dag or standard, or leave them out", sys.name)
	default:
		p.adviser = &adviser{heads: heads, weight: weight}
	}
	return nil
}

// adviser is a HeadScorer with its weight and its scratch memory.
type adviser struct {
	heads       HeadScorer
	weight      float32
	scores, row []float32
}

// headTable holds the probability of each head for each word of one sentence. It keeps running sums over the heads,
// so that the probability of any span of them is one subtraction.
type headTable struct {
	// sums[d*width+h] is the probability that d's head comes before word h.
	sums  []float32
	width int
}

// load asks for the head scores of the sentence that s has just been reset to.
func (a *adviser) load(s *State) {
	size := len(s.words)
	a.scores, a.row = resize(a.scores, size*size), resize(a.row, kernel.RoundUp(size, kernel.Lanes))
	a.heads.ScoreHeads(s.Sentence, a.scores)
	makeFinite(a.scores)
	if s.heads == nil {
		s.heads = new(headTable)
	}
	t := s.heads
	t.width, t.sums = size+1, resize(t.sums, size*(size+1))
	for d := 1; d < size; d++ {
		forbid(a.row[copy(a.row, a.scores[d*size:][:size]):])
		a.row[d] = impossible
		kernel.Softmax(a.row)
		sums := t.sums[d*t.width:][:t.width]
		sums[0] = 0
		for h, p := range a.row[:size] {
			sums[h+1] = sums[h] + p
		}
	}
}

// within returns the probability that d's head is a, b or a word between them.
func (t *headTable) within(d, a, b int32) float32 {
	sums := t.sums[int(d)*t.width:]
	return min(sums[max(a, b)+1]-sums[min(a, b)], 1)
}

// of returns the probability that d's head is h.
func (t *headTable) of(d, h int32) float32 { return t.within(d, h, h) }

// uncrossed returns the probability that no word between h and d has its head outside them, in which case an arc
// from h to d needs no lifting.
func (t *headTable) uncrossed(h, d int32) float32 {
	p := float32(1)
	for w := min(h, d) + 1; w < max(h, d); w++ {
		p *= t.within(w, h, d)
	}
	return float32(p)
}

// logarithm is the natural logarithm of a positive number, good to six digits. Unlike math.Log, it gives the same bits
// on every processor: each product is rounded by a conversion, so that none is fused with a sum.
func logarithm(x float32) float32 {
	fraction, exponent := math.Frexp(float64(x))
	// With fraction in [1/2, 1), ln(2 fraction) = 2 (z + z³/3 + z⁵/5 + ...) for a z below 1/3. It is exact at 1.
	z := (fraction - 0.5) / (fraction + 0.5)
	series := 0.0
	for k := 11.0; k > 0; k -= 2 {
		series = float64(series*z*z) + 1/k
	}
	return float32(float64(2*z*series) + float64(float64(exponent-1)*math.Ln2))
}
