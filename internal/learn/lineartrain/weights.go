package lineartrain

import (
	"slices"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/nlp/linear"
	"github.com/arcmill/arcmill/parser"
)

// growing is a table of weights in training, with the memory for scoring one example at a time.
type growing struct {
	*linear.Weights
	linear.Scratch
	scheme *parser.Scheme
	expand linear.Expansion
}

// admitted returns empty weights for each feature that the examples have at least minimum times. It counts in a
// table of bytes, because most features occur once and there are tens of millions of them.
func admitted(scheme *parser.Scheme, expand linear.Expansion, examples []example, minimum uint8) *growing {
	w := &growing{Weights: linear.NewWeights(scheme, expand, nil, nil, nil), scheme: scheme, expand: expand}
	features := expand(nil, examples[0].atoms)
	counts := make([]uint8, min(1<<26, len(examples)*len(features)))
	for _, e := range examples {
		features = expand(features, e.atoms)
		for _, f := range features {
			count := &counts[f>>32*uint64(len(counts))>>32]
			*count = min(*count+1, minimum)
		}
		// Only now, so that the loop above has no branch to hold up its loads.
		features = slices.DeleteFunc(features, func(f hashing.Hash) bool { return counts[f>>32*uint64(len(counts))>>32] < minimum })
		w.FetchRows(features)
		for _, f := range features {
			w.Put(f, nil)
		}
	}
	return w
}

// score writes the masked scores of an example, and leaves the rows of its features in Active.
func (w *growing) score(e *example, scores []float32) {
	w.Score(e.atoms, scores, &w.Scratch)
	w.scheme.Mask(e.legal, scores)
}

// place returns the index of a column's cell in a row, adding it if need be.
func (w *growing) place(row uint64, column int) int {
	r := &w.Rows[row]
	for i := range r.Cells {
		if int(r.Cells[i].Column) == column {
			return i
		}
	}
	r.Cells = append(r.Cells, linear.Cell{Column: uint16(column)})
	return len(r.Cells) - 1
}

// copied returns a copy in which the cells have the given weights, without those that are no larger than floor.
func (w *growing) copied(floor float32, weight func(row, cell int) float32) *linear.Weights {
	var keys []hashing.Hash
	var lengths []uint16
	var cells []linear.Cell
	for i, r := range w.Rows {
		start := len(cells)
		for j, c := range r.Cells {
			if c.Weight = weight(i, j); max(c.Weight, -c.Weight) > floor {
				cells = append(cells, c)
			}
		}
		if len(cells) > start {
			keys, lengths = append(keys, r.Key), append(lengths, uint16(len(cells)-start))
		}
	}
	return linear.NewWeights(w.scheme, w.expand, keys, lengths, cells)
}
