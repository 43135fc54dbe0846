package spanning

import (
	"math"
	"slices"
)

// Eisner finds the best projective tree, one without crossing arcs, in cubic time (Eisner 1996).
//
// Both charts are indexed by a span's head and its other end. In a complete span the head has all its dependents on
// that side. An incomplete span holds the arc from the head to the other end.
type Eisner struct {
	size                 int
	complete, incomplete []span
}

type span struct {
	score float64
	split int
}

var noSpan = span{score: math.Inf(-1)}

func (s *span) improve(score float64, split int) {
	if score > s.score {
		*s = span{score, split}
	}
}

// Decode writes each word's head in the best projective tree with one root.
func (e *Eisner) Decode(scores []float32, heads []int32) {
	size := len(heads)
	e.size = size
	e.complete = slices.Grow(e.complete[:0], len(scores))[:len(scores)]
	e.incomplete = slices.Grow(e.incomplete[:0], len(scores))[:len(scores)]
	clear(e.complete)
	complete := func(head, end int) float64 { return e.complete[head*size+end].score }
	for width := 1; width < size-1; width++ {
		for l, r := 1, 1+width; r < size; l, r = l+1, r+1 {
			inside, rightward, leftward := noSpan, noSpan, noSpan
			for k := l; k < r; k++ {
				inside.improve(complete(l, k)+complete(r, k+1), k)
			}
			e.incomplete[l*size+r] = span{inside.score + float64(scores[r*size+l]), inside.split}
			e.incomplete[r*size+l] = span{inside.score + float64(scores[l*size+r]), inside.split}
			for k := l; k < r; k++ {
				rightward.improve(e.incomplete[l*size+k+1].score+complete(k+1, r), k+1)
				leftward.improve(e.incomplete[r*size+k].score+complete(k, l), k)
			}
			e.complete[l*size+r], e.complete[r*size+l] = rightward, leftward
		}
	}
	root := noSpan
	for w := 1; w < size; w++ {
		root.improve(complete(w, 1)+complete(w, size-1)+float64(scores[w*size]), w)
	}
	heads[root.split] = 0
	e.read(root.split, 1, heads)
	e.read(root.split, size-1, heads)
}

// read writes the heads in a complete span.
func (e *Eisner) read(head, end int, heads []int32) {
	if head == end {
		return
	}
	dependent := e.complete[head*e.size+end].split
	heads[dependent] = int32(head)
	split := e.incomplete[head*e.size+dependent].split
	e.read(min(head, dependent), split, heads)
	e.read(max(head, dependent), split+1, heads)
	e.read(dependent, end, heads)
}
