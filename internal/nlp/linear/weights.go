package linear

import (
	"slices"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/parser"
)

// Actions is the number of columns that come before those of the moves. Stored weights depend on it.
const Actions = int(parser.RightAttach) + 1

// Weights is a sparse linear classifier. Its columns are the actions and then the moves. A move's score adds its own
// column to its action's, which lets all the labels of an action share what is learned about when to take it.
type Weights struct {
	table
	// ActionOf is the column of each move's action.
	ActionOf []int
	expand   Expansion
}

// Scratch is the memory that scoring reuses.
type Scratch struct {
	// Active holds the rows of the latest state's features.
	Active  []uint64
	columns []float32
}

// NewWeights returns a classifier in which the feature keys[i] has the next lengths[i] of the cells.
func NewWeights(scheme *parser.Scheme, expand Expansion, keys []hashing.Hash, lengths []uint16, cells []Cell) *Weights {
	w := &Weights{table: newTable(len(keys)), expand: expand}
	for move := range scheme.Moves() {
		w.ActionOf = append(w.ActionOf, int(scheme.Move(move).Action))
	}
	for i, key := range keys {
		w.Put(key, cells[:lengths[i]])
		cells = cells[lengths[i]:]
	}
	return w
}

// Score adds up the weights of a state's features.
func (w *Weights) Score(atoms []hashing.Hash, scores []float32, s *Scratch) {
	s.Active = w.find(w.expand(s.Active, atoms))
	columns := append(s.columns[:0], make([]float32, Actions+len(scores))...)
	for _, i := range s.Active {
		for _, c := range w.Rows[i].Cells {
			columns[c.Column] += c.Weight
		}
	}
	for move, action := range w.ActionOf {
		scores[move] = columns[Actions+move] + columns[action]
	}
	s.columns = columns
}

func (w *Weights) write(out *wire.Writer) {
	var keys []hashing.Hash
	var lengths, columns []uint16
	var values []float32
	for _, r := range w.Rows {
		if r.Key != 0 {
			keys, lengths = append(keys, r.Key), append(lengths, uint16(len(r.Cells)))
		}
		for _, c := range r.Cells {
			columns, values = append(columns, c.Column), append(values, c.Weight)
		}
	}
	wire.PutList(out, keys)
	wire.PutList(out, lengths)
	wire.PutList(out, columns)
	wire.PutList(out, values)
}

func (expand Expansion) read(r *wire.Reader, scheme *parser.Scheme) Classifier {
	keys, lengths, columns, values := wire.List[hashing.Hash](r), wire.List[uint16](r), wire.List[uint16](r), wire.List[float32](r)
	total := 0
	for _, n := range lengths {
		total += int(n)
	}
	if len(lengths) != len(keys) || len(columns) != total || len(values) != total || total > 0 && int(slices.Max(columns)) >= Actions+scheme.Moves() {
		r.Failf("the table of weights is malformed")
		return nil
	}
	cells := make([]Cell, total)
	for i := range cells {
		cells[i] = Cell{columns[i], values[i]}
	}
	return NewWeights(scheme, expand, keys, lengths, cells)
}
