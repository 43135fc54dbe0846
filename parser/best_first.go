package parser

import (
	"container/heap"
	"slices"
)

// bestFirst always extends the likeliest derivation, so the first to finish wins (Sagae and Tsujii 2007).
// It extends at most width derivations of each length, which bounds its work and cannot leave it without one.
type bestFirst struct {
	width int
	open  stepHeap
	// taken holds the steps that were extended. States are rebuilt from it, because keeping them all would take
	// memory in the square of the sentence's length.
	taken    []takenStep
	extended []int // by length
	state    State
	scratch  []step
}

type takenStep struct {
	step
	length int
}

// search returns the edges of the likeliest derivation that it finds from start.
func (b *bestFirst) search(p *Parser, scorer Scorer, start *State) []edge {
	b.open, b.taken, b.extended = b.open[:0], append(b.taken[:0], takenStep{}), b.extended[:0]
	s, scores := &b.state, p.scores[:p.scheme.Stride()]
	s.copyFrom(start)
	p.active = append(p.active[:0], s)
	for !s.done() {
		last := len(b.taken) - 1
		scorer.Score(p.active, scores)
		d := p.decide(s, scores)
		b.scratch = d.appendSteps(b.scratch[:0], last, b.taken[last].score)
		for _, next := range bestSteps(b.scratch, b.width) {
			heap.Push(&b.open, next)
		}
		next := b.pop()
		if next.from != last {
			b.rebuild(start, next.from)
		}
		s.take(next.move, next.odds)
		s.advance()
	}
	return s.edges
}

// pop takes the likeliest step whose length still has room.
func (b *bestFirst) pop() step {
	for {
		next := heap.Pop(&b.open).(step)
		length := b.taken[next.from].length
		if length == len(b.extended) {
			b.extended = append(b.extended, 0)
		}
		if b.extended[length] < b.width {
			b.extended[length]++
			b.taken = append(b.taken, takenStep{next, length + 1})
			return next
		}
	}
}

// rebuild sets the state to the one after a taken step.
func (b *bestFirst) rebuild(start *State, last int) {
	b.scratch = b.scratch[:0]
	for ; last != 0; last = b.taken[last].from {
		b.scratch = append(b.scratch, b.taken[last].step)
	}
	b.state.copyFrom(start)
	for _, next := range slices.Backward(b.scratch) {
		b.state.take(next.move, next.odds)
		b.state.advance()
	}
}

type stepHeap []step

func (h stepHeap) Len() int           { return len(h) }
func (h stepHeap) Less(i, j int) bool { return h[i].score > h[j].score }
func (h stepHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *stepHeap) Push(x any)        { *h = append(*h, x.(step)) }
func (h *stepHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
