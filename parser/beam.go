package parser

import (
	"cmp"
	"math"
	"slices"
)

// margin is how far, in log probability, a move or a derivation may trail the best and still be tried.
const margin = 10

// step is a move that search might make.
type step struct {
	// from is the state or the step that it follows.
	from, move int
	odds       odds
	// score is the log probability of the whole derivation.
	score float64
}

// appendSteps adds a step for each move that is worth trying.
func (d *decision) appendSteps(steps []step, from int, score float64) []step {
	top := d.scores[d.best]
	score += d.discord - math.Log(float64(d.total))
	for m, logit := range d.scores {
		if m == d.best || logit > top-margin && logit <= top {
			steps = append(steps, step{from, m, d.odds(m), score + float64(logit-top)})
		}
	}
	return steps
}

// bestSteps keeps the likeliest steps, in order.
func bestSteps(steps []step, width int) []step {
	slices.SortStableFunc(steps, func(a, b step) int { return cmp.Compare(b.score, a.score) })
	return steps[:min(width, len(steps))]
}

// beam keeps the likeliest derivations of each length.
type beam struct {
	width int
	// Each turn copies the states that go on from one pool to the other.
	pools   [2][]State
	alive   []*State
	parents []*State
	scores  []float64
	steps   []step
	winner  []edge
}

// search returns the edges of the likeliest derivation that it finds from start.
func (b *beam) search(p *Parser, scorer Scorer, start *State) []edge {
	stride := p.scheme.Stride()
	b.alive, b.scores = append(b.alive[:0], start), append(b.scores[:0], 0)
	best := math.Inf(-1)
	for turn := 0; len(b.alive) > 0; turn++ {
		b.steps = b.steps[:0]
		for first := 0; first < len(b.alive); first += MaxStates {
			states := b.alive[first:min(first+MaxStates, len(b.alive))]
			scorer.Score(states, p.scores[:len(states)*stride])
			for i, s := range states {
				d := p.decide(s, p.scores[i*stride:][:stride])
				b.steps = d.appendSteps(b.steps, first+i, b.scores[first+i])
			}
		}
		b.parents, b.alive, b.scores = b.alive, b.parents[:0], b.scores[:0]
		b.steps = bestSteps(b.steps, b.width)
		for i, next := range b.steps {
			// Probabilities only fall, so nothing that trails a finished derivation can win.
			if next.score <= best || next.score < b.steps[0].score-margin {
				break
			}
			s := &b.pools[turn%2][i]
			s.copyFrom(b.parents[next.from])
			if s.take(next.move, next.odds); s.advance() {
				b.alive, b.scores = append(b.alive, s), append(b.scores, next.score)
			} else {
				best, b.winner = next.score, append(b.winner[:0], s.edges...)
			}
		}
	}
	return b.winner
}

// copyFrom makes s equal to other, in memory of its own.
func (s *State) copyFrom(other *State) {
	words, edges := append(s.words[:0], other.words...), append(s.edges[:0], other.edges...)
	*s = *other
	s.words, s.edges = words, edges
}
