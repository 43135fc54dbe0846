package linear

import (
	"slices"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/parser"
)

// expansion replaces features with those that a state's atoms give.
type expansion func(features, atoms []hashing.Hash) []hashing.Hash

// weights is a sparse linear classifier. Its columns are the actions and then the moves. A move's score adds its own
// column to its action's, which lets all the labels of an action share what is learned about when to take it.
type weights struct {
	table
	scheme *parser.Scheme
	expand expansion
}

// scratch is the memory that scoring reuses.
type scratch struct {
	// active holds the rows of the latest state's features.
	active  []uint64
	columns []float32
}

// admitted returns empty weights for each feature that the examples have at least minimum times. It counts in a
// table of bytes, because most features occur once and there are tens of millions of them.
func admitted(scheme *parser.Scheme, expand expansion, examples []example, minimum uint8) *weights {
	w, features := &weights{newTable(0), scheme, expand}, expand(nil, examples[0].atoms)
	counts := make([]uint8, min(1<<26, len(examples)*len(features)))
	for _, e := range examples {
		features = expand(features, e.atoms)
		for _, f := range features {
			count := &counts[f>>32*uint64(len(counts))>>32]
			*count = min(*count+1, minimum)
		}
		// Only now, so that the loop above has no branch to hold up its loads.
		features = slices.DeleteFunc(features, func(f hashing.Hash) bool { return counts[f>>32*uint64(len(counts))>>32] < minimum })
		w.fetchRows(features)
		for _, f := range features {
			w.put(f, nil)
		}
	}
	return w
}

func (w *weights) score(atoms []hashing.Hash, scores []float32, s *scratch) {
	s.active = w.find(w.expand(s.active, atoms))
	columns := append(s.columns[:0], make([]float32, parser.Actions+len(scores))...)
	for _, i := range s.active {
		for _, c := range w.rows[i].cells {
			columns[c.column] += c.weight
		}
	}
	for m := range w.scheme.Moves() {
		scores[m] = columns[parser.Actions+m] + columns[w.scheme.Action(m)]
	}
	s.columns = columns
}

// copied returns a copy in which the cells have the given weights, without those that are no larger than floor.
func (w *weights) copied(floor float32, weight func(row, cell int) float32) *weights {
	var keys []hashing.Hash
	var lengths []uint16
	var cells []cell
	for i, r := range w.rows {
		start := len(cells)
		for j, c := range r.cells {
			if c.weight = weight(i, j); max(c.weight, -c.weight) > floor {
				cells = append(cells, c)
			}
		}
		if len(cells) > start {
			keys, lengths = append(keys, r.key), append(lengths, uint16(len(cells)-start))
		}
	}
	return w.expand.weights(w.scheme, keys, lengths, cells)
}

func (expand expansion) weights(scheme *parser.Scheme, keys []hashing.Hash, lengths []uint16, cells []cell) *weights {
	w := &weights{newTable(len(keys)), scheme, expand}
	for i, key := range keys {
		w.put(key, cells[:lengths[i]])
		cells = cells[lengths[i]:]
	}
	return w
}

func (w *weights) write(out *wire.Writer) {
	var keys []hashing.Hash
	var lengths, columns []uint16
	var values []float32
	for _, r := range w.rows {
		if r.key != 0 {
			keys, lengths = append(keys, r.key), append(lengths, uint16(len(r.cells)))
		}
		for _, c := range r.cells {
			columns, values = append(columns, c.column), append(values, c.weight)
		}
	}
	wire.PutList(out, keys)
	wire.PutList(out, lengths)
	wire.PutList(out, columns)
	wire.PutList(out, values)
}

func (expand expansion) read(r *wire.Reader, scheme *parser.Scheme) classifier {
	keys, lengths, columns, values := wire.List[hashing.Hash](r), wire.List[uint16](r), wire.List[uint16](r), wire.List[float32](r)
	total := 0
	for _, n := range lengths {
		total += int(n)
	}
	if len(lengths) != len(keys) || len(columns) != total || len(values) != total || total > 0 && int(slices.Max(columns)) >= parser.Actions+scheme.Moves() {
		r.Failf("the table of weights is malformed")
		return nil
	}
	cells := make([]cell, total)
	for i := range cells {
		cells[i] = cell{columns[i], values[i]}
	}
	return expand.weights(scheme, keys, lengths, cells)
}
