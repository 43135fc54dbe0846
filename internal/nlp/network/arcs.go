package network

import (
	"math/bits"

	"github.com/arcmill/arcmill/internal/base/kernel"
)

// ScoreArcs implements parser.ArcScorer. Each word has a vector as a head, and as a dependent a query for each kind of arc.
func (w *Worker) ScoreArcs(sentence int, tree, further []float32) {
	w.scorePairs(sentence, tree, further)
}

// ScoreHeads implements parser.HeadScorer.
func (w *Worker) ScoreHeads(sentence int, tree []float32) { w.scorePairs(sentence, tree) }

func (w *Worker) scorePairs(sentence int, kinds ...[]float32) {
	n, hidden := w.network, w.network.Shape.Hidden
	ends, queries := &w.sums, &w.queries
	w.project(ends, n.ends, sentence)
	w.vector.Resize(ends.Rows, ends.Columns)
	kernel.Rectify(ends.Data, w.vector.Data, Ceiling)
	w.inputs.Resize(ends.Rows, hidden)
	for position := range ends.Rows {
		kernel.Quantize(w.inputs.Row(position), ends.Row(position), 0, Ceiling)
	}
	queries.Resize(ends.Rows, 2*hidden)
	n.queries.Product(*queries, w.inputs)
	for kind, scores := range kinds {
		PairScores(scores, queries.SliceColumns(kind*hidden, hidden), ends.SliceColumns(hidden, hidden), n.distances.Row(kind))
	}
}

// PairScores fills a square with a row for each dependent and a column for each head. Row 0, the root's, is left alone.
func PairScores(scores []float32, queries, heads kernel.Floats, byDistance []float32) {
	words := heads.Rows - 1
	for dependent := 1; dependent <= words; dependent++ {
		query, row := queries.Row(dependent-1), scores[dependent*(words+1):][:words+1]
		for head := range row {
			row[head] = kernel.Dot(query, heads.Row(Position(int32(head), words))) + byDistance[Distance(head, dependent)]
		}
	}
}

// Distance returns the class of an arc's length and direction: exact up to 7, then by powers of two.
func Distance(head, dependent int) int {
	if head == 0 {
		return Distances / 2
	}
	length := max(head-dependent, dependent-head)
	if length > 7 {
		length = min(4+bits.Len(uint(length)), Distances/2-1)
	}
	if head > dependent {
		return Distances/2 + length
	}
	return length
}
