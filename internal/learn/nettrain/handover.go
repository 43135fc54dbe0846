package nettrain

import (
	"errors"
	"math"
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/internal/learn/autodiff"
)

// Handover is a trained network in float32, from which the training of another can start.
type Handover struct{ parameters []kernel.Floats }

// Handover returns the averaged network.
func (t *Trainer) Handover() *Handover {
	h := &Handover{}
	t.optimizer.WithAverage(func() {
		for _, p := range t.twin.parameters.All {
			own := p.Floats
			own.Data = slices.Clone(p.Data)
			h.parameters = append(h.parameters, own)
		}
	})
	return h
}

// StartFrom takes over a network of the same shape, tags, entities and moves. Its traces may differ, and are learned afresh.
func (t *Trainer) StartFrom(h *Handover) error {
	n := t.twin
	if len(h.parameters) != len(n.parameters.All) {
		return errors.New("it has other layers")
	}
	for i, p := range n.parameters.All {
		from, to := h.parameters[i], p.Floats
		switch p {
		case n.tagger.Weights, n.tagger.Bias:
			from, to = from.SliceColumns(0, min(from.Columns, n.Classes.GapColumn())), to.SliceColumns(0, n.Classes.GapColumn())
		case n.gaps:
			from.Rows, from.Stride = to.Rows, 0 // every class starts as the gap without traces
		}
		if from.Rows != to.Rows || from.Columns != to.Columns {
			return errors.New("its layers have other sizes")
		}
		for row := range to.Rows {
			copy(to.Row(row), from.Row(row))
		}
	}
	t.optimizer = autodiff.NewOptimizer(n.parameters)
	return nil
}

// MarshalBinary gives the handover's checkpoint.
func (h *Handover) MarshalBinary() ([]byte, error) {
	var w wire.Writer
	for _, p := range h.parameters {
		w.Int(p.Columns)
		wire.PutList(&w, p.Data)
	}
	return w.Bytes(), nil
}

// UnmarshalHandover reads what MarshalBinary wrote.
func UnmarshalHandover(data []byte) (*Handover, error) {
	r, h := wire.NewReader(data), &Handover{}
	for r.More() {
		columns, values := r.Int(1, math.MaxInt32), wire.List[float32](r)
		h.parameters = append(h.parameters, kernel.Floats{Data: values, Rows: len(values) / columns, Columns: columns, Stride: columns})
	}
	return h, r.Close()
}
