package extract

import (
	"fmt"

	"github.com/arcmill/arcmill/sentence"
)

// checkRow guards against rows that another program wrote or changed. After it, every word number can be used as an index.
func checkRow(row *sentence.Sentence) error {
	n := uint32(len(row.Tokens)) // unsigned, so that a negative number is too large
	for i := range row.Tokens {
		if head := row.Tokens[i].Head; uint32(head) > n {
			return fmt.Errorf("the head of word %d is %d, but the sentence has %d words", i+1, head, n)
		}
	}
	for i := range row.Arcs {
		if arc := &row.Arcs[i]; uint32(arc.Head) > n || uint32(arc.Dependent-1) >= n {
			return fmt.Errorf("an arc goes from word %d to word %d, but the sentence has %d words", arc.Head, arc.Dependent, n)
		}
	}
	return nil
}

// edge is an arc as one of its two words sees it.
type edge struct {
	from, to   int32
	label      string
	confidence float32
}

// edgeIndex finds the edges that leave a word. It can be filled again without allocating.
type edgeIndex struct {
	edges []edge
	// The edges of word w are edges[starts[w]:starts[w+1]].
	starts []int32
}

func (x *edgeIndex) of(w int32) []edge { return x.edges[x.starts[w]:x.starts[w+1]] }

// fillReversed indexes the edges turned round. It is a counting sort, so each word's edges keep their order.
func (x *edgeIndex) fillReversed(edges []edge, words int) {
	x.edges, x.starts = zeroed(x.edges, len(edges)), zeroed(x.starts, words+3)
	for _, e := range edges {
		x.starts[e.to+2]++
	}
	for w := 1; w < len(x.starts); w++ {
		x.starts[w] += x.starts[w-1]
	}
	for _, e := range edges {
		e.from, e.to = e.to, e.from
		x.edges[x.starts[e.from+1]] = e
		x.starts[e.from+1]++
	}
}

// graph holds arcs in both directions. Each word's edges are in the order of the words at their other ends.
type graph struct {
	down, up edgeIndex
	// arcs go from head to dependent. They are the input of index.
	arcs []edge
}

func (g *graph) index(words int) {
	g.up.fillReversed(g.arcs, words)
	g.down.fillReversed(g.up.edges, words)
	g.up.fillReversed(g.down.edges, words)
}

// zeroed returns n zero values, in the memory of old if they fit.
func zeroed[T any](old []T, n int) []T {
	if n > cap(old) {
		return make([]T, n, 2*n)
	}
	clear(old[:n])
	return old[:n]
}
