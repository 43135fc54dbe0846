package linear

import (
	"math/bits"

	"github.com/arcmill/arcmill/internal/base/hashing"
)

// table maps features to their weights. It is not a Go map because nearly all the time goes in cache misses, and
// here those of a whole state can overlap.
type table struct {
	// rows has a power of two for its length, and is at most half full.
	rows []row
	used int
}

type row struct {
	// key is odd, or 0 in an empty row.
	key   hashing.Hash
	cells []cell
}

// cell is the weight of one feature for one column.
type cell struct {
	column uint16
	weight float32
}

func newTable(features int) table { return table{rows: make([]row, 2<<bits.Len(uint(features)))} }

func (t *table) home(f hashing.Hash) uint64 { return f >> 1 & uint64(len(t.rows)-1) }

// seek returns the index of f's row, or of the empty one that it would take.
func (t *table) seek(f hashing.Hash) uint64 {
	i := t.home(f)
	for t.rows[i].key != f|1 && t.rows[i].key != 0 {
		i = (i + 1) & uint64(len(t.rows)-1)
	}
	return i
}

// put sets a feature's cells. It may move all rows.
func (t *table) put(f hashing.Hash, cells []cell) {
	if 2*t.used >= len(t.rows) {
		old := t.rows
		t.rows = make([]row, 2*len(old))
		for _, r := range old {
			if r.key != 0 {
				t.rows[t.seek(r.key)] = r
			}
		}
	}
	r := &t.rows[t.seek(f)]
	if r.key == 0 {
		t.used++
	}
	*r = row{f | 1, cells}
}

// find overwrites features with the indices of the rows that they have.
func (t *table) find(features []hashing.Hash) []uint64 {
	t.fetchRows(features)
	found := features[:0]
	for _, f := range features {
		if i := t.seek(f); t.rows[i].key != 0 {
			found = append(found, i)
		}
	}
	t.fetchCells(found)
	return found
}

// fetchRows reads ahead in a loop without branches, so that the processor has many loads in flight.
// It is not inlined because its unused result would then let the compiler drop the loads.
//
//go:noinline
func (t *table) fetchRows(features []hashing.Hash) (sum uint64) {
	for _, f := range features {
		sum += t.rows[t.home(f)].key
	}
	return sum
}

//go:noinline
func (t *table) fetchCells(rows []uint64) (sum uint16) {
	for _, i := range rows {
		if cells := t.rows[i].cells; len(cells) > 0 {
			sum += cells[0].column
		}
	}
	return sum
}

// place returns the index of a column's cell, adding it if need be.
func (r *row) place(column int) int {
	for i := range r.cells {
		if int(r.cells[i].column) == column {
			return i
		}
	}
	r.cells = append(r.cells, cell{column: uint16(column)})
	return len(r.cells) - 1
}
