// Package timeline lays a batch of sequences out so that each step of a recurrent layer is one matrix product.
package timeline

import (
	"cmp"
	"slices"
)

// Timeline gives every position of every sequence a row. Rows are ordered by time, and within a time by lane.
// Longer sequences have lower lanes, so the lanes that are running at any time are the first ones.
type Timeline struct {
	lanes  []int // by sequence
	order  []int // by lane
	starts []int // by time, with the total at the end
}

// Reset lays out sequences of the given lengths, reusing memory.
func (t *Timeline) Reset(lengths []int) {
	t.order, t.lanes = t.order[:0], slices.Grow(t.lanes[:0], len(lengths))[:len(lengths)]
	for i := range lengths {
		t.order = append(t.order, i)
	}
	slices.SortFunc(t.order, func(a, b int) int { return cmp.Or(lengths[b]-lengths[a], a-b) })
	for lane, sequence := range t.order {
		t.lanes[sequence] = lane
	}
	t.starts = append(t.starts[:0], 0)
	for time, running := 0, len(lengths); ; time++ {
		for running > 0 && lengths[t.order[running-1]] <= time {
			running--
		}
		if running == 0 {
			return
		}
		t.starts = append(t.starts, t.starts[time]+running)
	}
}

// Rows returns the number of positions in all sequences.
func (t *Timeline) Rows() int { return t.starts[len(t.starts)-1] }

// Lanes returns the number of sequences.
func (t *Timeline) Lanes() int { return len(t.lanes) }

// Steps returns the length of the longest sequence.
func (t *Timeline) Steps() int { return len(t.starts) - 1 }

// Row returns the row of a position in a sequence.
func (t *Timeline) Row(sequence, position int) int { return t.starts[position] + t.lanes[sequence] }

// Step returns the rows of the nth step, counted from the end when backward. A step out of range has none.
func (t *Timeline) Step(n int, backward bool) (first, count int) {
	if n < 0 || n >= t.Steps() {
		return 0, 0
	}
	if backward {
		n = t.Steps() - 1 - n
	}
	return t.starts[n], t.starts[n+1] - t.starts[n]
}
