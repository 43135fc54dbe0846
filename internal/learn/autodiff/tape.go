package autodiff

import (
	"math/rand/v2"

	"github.com/arcmill/arcmill/internal/base/kernel"
)

// Value is a matrix in the forward pass, with the gradient that the backward pass adds up for it.
type Value struct {
	Floats
	Gradient Floats
}

// SliceRows returns a view of count rows.
func (v Value) SliceRows(first, count int) Value {
	return Value{v.Floats.SliceRows(first, count), v.Gradient.SliceRows(first, count)}
}

// SliceColumns returns a view of count columns.
func (v Value) SliceColumns(first, count int) Value {
	return Value{v.Floats.SliceColumns(first, count), v.Gradient.SliceColumns(first, count)}
}

// Tape records one goroutine's forward pass, runs it backwards, and keeps the parameters' gradients.
type Tape struct {
	// Random decides what dropout drops. With none, nothing is dropped.
	Random *rand.Rand

	precision  kernel.Precision
	gradients  []gradient
	undo       []func()
	buffers    []Floats
	inUse      int
	masks      map[float32][]float32
	multiplier kernel.Multiplier
}

type gradient struct {
	Floats
	// A lexicon's gradient is zero outside the rows in used.
	used   []int32
	isUsed []bool
}

// NewReader returns a tape that only runs forward.
func (ps *Parameters) NewReader() *Tape {
	return &Tape{precision: ps.Precision, masks: map[float32][]float32{}}
}

// NewTape returns a tape for the parameters, which must be complete.
func (ps *Parameters) NewTape() *Tape {
	t := ps.NewReader()
	t.gradients = make([]gradient, len(ps.All))
	for i, p := range ps.All {
		t.gradients[i].Reset(p.Rows, p.Columns)
		if p.kind == lexicon {
			t.gradients[i].isUsed = make([]bool, p.Rows)
		}
	}
	return t
}

// Learns reports whether the tape can run backwards.
func (t *Tape) Learns() bool { return t.gradients != nil }

// Gradient returns what the backward passes since the last update found for p.
func (t *Tape) Gradient(p *Parameter) Floats { return t.gradients[p.index].Floats }

func (g *gradient) row(i int32) []float32 {
	if g.isUsed != nil && !g.isUsed[i] {
		g.isUsed[i], g.used = true, append(g.used, i)
	}
	return g.Row(int(i))
}

// scratch returns a matrix of undefined content that lives until Forget.
func (t *Tape) scratch(rows, columns int) Floats {
	if t.inUse == len(t.buffers) {
		t.buffers = append(t.buffers, Floats{})
	}
	m := &t.buffers[t.inUse]
	t.inUse++
	m.Resize(rows, columns)
	return *m
}

func (t *Tape) zeros(rows, columns int) Floats {
	m := t.scratch(rows, columns)
	clear(m.Data)
	return m
}

// Zeros returns a value that lives until Forget.
func (t *Tape) Zeros(rows, columns int) Value {
	return Value{t.zeros(rows, columns), t.zeros(rows, columns)}
}

// later returns a value whose content the caller sets in full.
func (t *Tape) later(rows, columns int) Value {
	return Value{t.scratch(rows, columns), t.zeros(rows, columns)}
}

// OnBackward records how to pass the gradient back through what was just computed.
func (t *Tape) OnBackward(step func()) { t.undo = append(t.undo, step) }

// Backward passes the gradients that the losses left back to the parameters, and then forgets the pass.
func (t *Tape) Backward() {
	for i := len(t.undo) - 1; i >= 0; i-- {
		t.undo[i]()
	}
	t.Forget()
}

// Forget drops the forward pass and frees its values for reuse.
func (t *Tape) Forget() { t.undo, t.inUse = t.undo[:0], 0 }

const maskLength = 1 << 15

// Mask returns n factors that drop values at the given rate: a random window on a fixed random table.
func (t *Tape) Mask(rate float32, n int) []float32 {
	if t.Random == nil {
		rate = 0
	}
	table := t.masks[rate]
	if table == nil {
		table = make([]float32, maskLength)
		fixed := rand.New(rand.NewPCG(1, 1))
		for i := range table {
			if fixed.Float32() >= rate {
				table[i] = 1 / (1 - rate)
			}
		}
		t.masks[rate] = table
	}
	if rate == 0 {
		return table[:n]
	}
	return table[t.Random.IntN(maskLength-n):][:n]
}
