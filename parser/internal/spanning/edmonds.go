// Package spanning finds the best dependency tree, given a score for each pair of a head and a dependent.
//
// For n words, heads has n+1 entries, of which the first is the root's and is left alone. scores must be finite, and
// is indexed by dependent*(n+1)+head. A decoder's zero value is ready, and reuses its memory from call to call.
package spanning

import (
	"math"
	"slices"
)

// none stands for a missing node.
const none = -1

// Edmonds finds maximum spanning trees with the Chu-Liu-Edmonds algorithm, in quadratic time.
//
// Nodes 1 to n are the words, and each contracted cycle is a further node.
type Edmonds struct {
	nodes []node
	// entries has a row for each node: its best arc from each word.
	entries []entry
	// group is the outermost node that holds each word.
	group []int32
}

type node struct {
	// from is the word that the node's best arc comes from, or none before it is chosen.
	from   int32
	parent int32
	// entered says that an arc into an enclosing cycle has replaced the node's own.
	entered bool
}

type entry struct {
	score     float64
	dependent int32
}

// Decode writes each word's head in the best tree with one root.
func (e *Edmonds) Decode(scores []float32, heads []int32) {
	size := int32(len(heads))
	e.nodes = e.nodes[:0]
	e.entries = slices.Grow(e.entries[:0], 2*len(scores))[:2*len(scores)]
	e.group = slices.Grow(e.group[:0], len(heads))[:len(heads)]
	// A toll on arcs from the root, larger than any gain from a second one, leaves exactly one.
	toll := float64(size)*(float64(slices.Max(scores))-float64(slices.Min(scores))) + 1
	for d := range size {
		e.nodes, e.group[d] = append(e.nodes, node{from: none, parent: none}), d
		for h := range size {
			e.entries[d*size+h] = entry{float64(scores[d*size+h]), d}
		}
		e.entries[d*size].score -= toll
	}
	for w := int32(1); w < size; w++ {
		for v := w; e.chooseClosesCycle(v); {
			v = e.contract(v)
		}
	}
	for v := int32(len(e.nodes) - 1); v > 0; v-- {
		if from := e.nodes[v].from; !e.nodes[v].entered {
			d := e.row(v)[from].dependent
			heads[d] = from
			for ; d != v; d = e.nodes[d].parent {
				e.nodes[d].entered = true
			}
		}
	}
}

func (e *Edmonds) row(v int32) []entry { return e.entries[int(v)*len(e.group):][:len(e.group)] }

// chooseClosesCycle gives v its best arc from outside.
func (e *Edmonds) chooseClosesCycle(v int32) bool {
	row, best := e.row(v), 0
	for h := range row {
		if e.group[h] != v && row[h].score > row[best].score {
			best = h
		}
	}
	e.nodes[v].from = int32(best)
	up := e.group[best]
	for up != v && e.nodes[up].from != none {
		up = e.group[e.nodes[up].from]
	}
	return up == v
}

// contract makes a node of the cycle through v. An arc into it scores what it gains over the one that it replaces.
func (e *Edmonds) contract(v int32) int32 {
	cycle := int32(len(e.nodes))
	e.nodes = append(e.nodes, node{from: none, parent: none})
	merged := e.row(cycle)
	for h := range merged {
		merged[h].score = math.Inf(-1)
	}
	for ; e.nodes[v].parent == none; v = e.group[e.nodes[v].from] {
		e.nodes[v].parent = cycle
		row := e.row(v)
		for h, in := range row {
			if gain := in.score - row[e.nodes[v].from].score; gain > merged[h].score {
				merged[h] = entry{gain, in.dependent}
			}
		}
	}
	for w, group := range e.group {
		if e.nodes[group].parent == cycle {
			e.group[w] = cycle
		}
	}
	return cycle
}
