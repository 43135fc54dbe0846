package transformer

import (
	"fmt"
	"maps"
	"slices"

	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/internal/nlp/pretrained"
	"github.com/arcmill/arcmill/internal/nlp/tensor"
)

// Adapters is all that we trained of an encoder. The pretrained weights stay in their own file.
type Adapters struct {
	Encoder pretrained.Reference
	// Smoothing centres the output of each normalisation before it is quantised, and damps its few very large channels,
	// which would leave the others only a few of a byte's steps. The matrix that reads it is changed to make up for that.
	Smoothing []Affine
	// Pairs has an entry for each layer, or none.
	Pairs [][Matrices]Pair
}

// Pair is a change of low rank to a matrix: Upᵀ·Down. Both have a row for each unit of rank.
type Pair struct{ Down, Up tensor.Tensor }

func unchanged(c pretrained.Config) *Adapters {
	identity := Affine{slices.Repeat([]float32{1}, c.Hidden), make([]float32, c.Hidden)}
	return &Adapters{Smoothing: slices.Repeat([]Affine{identity}, 2*c.Layers+1)}
}

func (a *Adapters) check(c pretrained.Config) error {
	if len(a.Smoothing) != 2*c.Layers+1 || len(a.Pairs) != 0 && len(a.Pairs) != c.Layers {
		return fmt.Errorf("its adapters are not for %d layers", c.Layers)
	}
	for _, s := range a.Smoothing {
		if len(s.Gain) != c.Hidden || len(s.Offset) != c.Hidden {
			return fmt.Errorf("its smoothing is not %d wide", c.Hidden)
		}
	}
	for layer, pairs := range a.Pairs {
		for k, p := range pairs {
			inputs, outputs := Widths(c, k)
			if rank := p.Down.Rows(); rank == 0 || p.Up.Rows() != rank || p.Down.Columns() != inputs || p.Up.Columns() != outputs {
				return fmt.Errorf("adapter %d of layer %d is not for %d inputs and %d outputs", k, layer, inputs, outputs)
			}
		}
	}
	return nil
}

// Write adds the adapters to a section of a model file.
func (a *Adapters) Write(w *wire.Writer) {
	w.Text(a.Encoder.Name)
	w.Text(a.Encoder.Revision)
	w.Int(len(a.Encoder.SHA256))
	for _, file := range slices.Sorted(maps.Keys(a.Encoder.SHA256)) {
		w.Text(file)
		w.Text(a.Encoder.SHA256[file])
	}
	w.Int(len(a.Smoothing))
	for _, s := range a.Smoothing {
		wire.PutList(w, s.Gain)
		wire.PutList(w, s.Offset)
	}
	w.Int(len(a.Pairs))
	for _, pairs := range a.Pairs {
		for _, p := range pairs {
			p.Down.Write(w)
			p.Up.Write(w)
		}
	}
}

// ReadAdapters reads what Write wrote.
func ReadAdapters(r *wire.Reader) *Adapters {
	a := &Adapters{Encoder: pretrained.Reference{Name: r.Text(), Revision: r.Text(), SHA256: map[string]string{}}}
	for range r.Count(2) {
		file := r.Text()
		a.Encoder.SHA256[file] = r.Text()
	}
	for range r.Count(2) {
		s := Affine{wire.List[float32](r), wire.List[float32](r)}
		if slices.ContainsFunc(s.Gain, func(gain float32) bool { return !(gain > 0) }) {
			r.Failf("a gain of the smoothing is not positive")
		}
		a.Smoothing = append(a.Smoothing, s)
	}
	for range r.Count(8 * Matrices) {
		var pairs [Matrices]Pair
		for k := range pairs {
			pairs[k] = Pair{tensor.Read(r), tensor.Read(r)}
		}
		a.Pairs = append(a.Pairs, pairs)
	}
	return a
}
