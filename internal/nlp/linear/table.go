package linear

import (
	"math/bits"

	"github.com/arcmill/arcmill/internal/base/hashing"
)

// table maps features to their weights. It is not a Go map because nearly all the time goes in cache misses, and
// here those of a whole state can overlap.
type table struct {
	// Rows has a power of two for its length, and is at most half full.
	Rows []Row
	used int
}

// Row holds the weights of one feature, for those columns that have one.
type Row struct {
	// Key is odd, or 0 in an empty row.
	Key   hashing.Hash
	Cells []Cell
}

// Cell is the weight of one feature for one column.
type Cell struct {
	Column uint16
	Weight float32
}

func newTable(features int) table { return table{Rows: make([]Row, 2<<bits.Len(uint(features)))} }

func (t *table) home(f hashing.Hash) uint64 { return f >> 1 & uint64(len(t.Rows)-1) }

// seek returns the index of f's row, or of the empty one that it would take.
func (t *table) seek(f hashing.Hash) uint64 {
	i := t.home(f)
	for t.Rows[i].Key != f|1 && t.Rows[i].Key != 0 {
		i = (i + 1) & uint64(len(t.Rows)-1)
	}
	return i
}

// Put sets a feature's cells. It may move all rows.
func (t *table) Put(f hashing.Hash, cells []Cell) {
	if 2*t.used >= len(t.Rows) {
		old := t.Rows
		t.Rows = make([]Row, 2*len(old))
		for _, r := range old {
			if r.Key != 0 {
				t.Rows[t.seek(r.Key)] = r
			}
		}
	}
	r := &t.Rows[t.seek(f)]
	if r.Key == 0 {
		t.used++
	}
	*r = Row{f | 1, cells}
}

// find overwrites features with the indices of the rows that they have.
func (t *table) find(features []hashing.Hash) []uint64 {
	t.FetchRows(features)
	found := features[:0]
	for _, f := range features {
		if i := t.seek(f); t.Rows[i].Key != 0 {
			found = append(found, i)
		}
	}
	t.fetchCells(found)
	return found
}

// FetchRows reads ahead in a loop without branches, so that the processor has many loads in flight.
// It is not inlined because its unused result would then let the compiler drop the loads.
//
//go:noinline
func (t *table) FetchRows(features []hashing.Hash) (sum uint64) {
	for _, f := range features {
		sum += t.Rows[t.home(f)].Key
	}
	return sum
}

//go:noinline
func (t *table) fetchCells(rows []uint64) (sum uint16) {
	for _, i := range rows {
		if cells := t.Rows[i].Cells; len(cells) > 0 {
			sum += cells[0].Column
		}
	}
	return sum
}
