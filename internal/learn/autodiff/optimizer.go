package autodiff

import (
	"math"
	"sync"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/base/wire"
)

const (
	forget1, forget2 = 0.1, 0.02
	// clipAt is the multiple of the usual gradient norm beyond which a gradient is shortened.
	clipAt = 2
	// averageEvery spaces out the averaging, which has to touch the whole lexicon.
	averageEvery = 16
)

// Optimizer is Adam with weight decay, gradient clipping and a running average of the weights.
type Optimizer struct {
	parameters            *Parameters
	mean, square, average [][]float32
	steps                 int
	usualNorm             float32
	bases                 []*basis // by parameter; nil where Adam works on the weights as they are
	scratch               []turner
	squaredNorms          []float32
}

// NewOptimizer starts to optimise the parameters, which must be complete.
func NewOptimizer(ps *Parameters) *Optimizer {
	o := &Optimizer{parameters: ps, squaredNorms: make([]float32, len(ps.All)), bases: make([]*basis, len(ps.All))}
	for _, p := range ps.All {
		o.mean = append(o.mean, make([]float32, len(p.Data)))
		o.square = append(o.square, make([]float32, len(p.Data)))
		o.average = append(o.average, append([]float32(nil), p.Data...))
		if ps.Whiten && p.kind == product {
			o.bases[p.index] = newBasis(p.Rows)
		}
	}
	ps.Pack()
	return o
}

// Update holds the settings of one step.
type Update struct {
	Rate, Decay float32
	// Window is roughly the number of steps that the average covers.
	Window int
}

// Step applies the sum of the tapes' gradients and clears them, with one goroutine for each tape.
// Sums are taken in a fixed order, so training is repeatable.
func (o *Optimizer) Step(tapes []*Tape, u Update) {
	o.steps++
	o.eachParameter(len(tapes), func(p *Parameter, _ int) { o.squaredNorms[p.index] = merge(p, tapes) })
	step := kernel.AdamStep{Clip: o.clip(), Forget1: forget1, Forget2: forget2, Rate: u.Rate, Keep: 1}
	o.eachParameter(len(tapes), func(p *Parameter, worker int) {
		o.update(p, &tapes[0].gradients[p.index], step, u.Decay, &o.scratch[worker])
		p.pack(&o.scratch[worker].turned, o.parameters.Precision)
		if o.steps%averageEvery == 0 {
			share := min(1, averageEvery/float32(min(u.Window, 1+o.steps/4)))
			kernel.Scale(o.average[p.index], 1-share)
			kernel.AddScaled(o.average[p.index], p.Data, share)
		}
	})
}

func (o *Optimizer) eachParameter(workers int, f func(p *Parameter, worker int)) {
	for len(o.scratch) < workers {
		o.scratch = append(o.scratch, turner{})
	}
	queue := make(chan *Parameter, len(o.parameters.All))
	for _, p := range o.parameters.All {
		queue <- p
	}
	close(queue)
	var group sync.WaitGroup
	for worker := range workers {
		group.Go(func() {
			for p := range queue {
				f(p, worker)
			}
		})
	}
	group.Wait()
}

// spans calls f for the parts of the gradient that may be other than zero.
func (g *gradient) spans(f func(start, end int)) {
	if g.isUsed == nil {
		f(0, len(g.Data))
	}
	for _, row := range g.used {
		f(int(row)*g.Columns, int(row+1)*g.Columns)
	}
}

func (g *gradient) clear() {
	g.spans(func(start, end int) { clear(g.Data[start:end]) })
	for _, row := range g.used {
		g.isUsed[row] = false
	}
	g.used = g.used[:0]
}

// merge moves all gradients of p to the first tape, and returns the squared norm of their sum.
func merge(p *Parameter, tapes []*Tape) (squaredNorm float32) {
	sum := &tapes[0].gradients[p.index]
	for _, tape := range tapes[1:] {
		g := &tape.gradients[p.index]
		for _, row := range g.used {
			sum.row(row)
		}
		g.spans(func(start, end int) { kernel.AddScaled(sum.Data[start:end], g.Data[start:end], 1) })
		g.clear()
	}
	sum.spans(func(start, end int) { squaredNorm += kernel.Dot(sum.Data[start:end], sum.Data[start:end]) })
	return squaredNorm
}

func (o *Optimizer) clip() float32 {
	var sum float64
	for _, squared := range o.squaredNorms {
		sum += float64(squared)
	}
	norm := float32(math.Sqrt(sum)) + 1e-12
	if o.steps == 1 {
		o.usualNorm = norm
	}
	allowed := min(norm, clipAt*o.usualNorm)
	o.usualNorm += (allowed - o.usualNorm) / 20
	return allowed / norm
}

func (o *Optimizer) update(p *Parameter, g *gradient, step kernel.AdamStep, decay float32, scratch *turner) {
	if step.Rate *= p.Rate; p.kind == product {
		step.Keep -= step.Rate * decay
	}
	if p.mask != nil { // a step in a basis mixes the weights, so the pruned ones are left out before it and after
		kernel.Multiply(g.Data, g.Data, p.mask)
		defer kernel.Multiply(p.Data, p.Data, p.mask)
	}
	mean, square := o.mean[p.index], o.square[p.index]
	if b := o.bases[p.index]; b != nil {
		shaped := func(data []float32) Floats {
			return Floats{Data: data, Rows: p.Rows, Columns: p.Columns, Stride: p.Columns}
		}
		scratch.adam(b, o.steps, p.Floats, g.Floats, shaped(mean), shaped(square), step)
	} else {
		g.spans(func(start, end int) {
			kernel.Adam(p.Data[start:end], g.Data[start:end], mean[start:end], square[start:end], step)
		})
	}
	g.clear()
}

// WithAverage calls f while the parameters hold their running average.
func (o *Optimizer) WithAverage(f func()) {
	swap := func() {
		for i, p := range o.parameters.All {
			p.Data, o.average[i] = o.average[i], p.Data
		}
		o.parameters.Pack()
	}
	if o.steps >= averageEvery {
		swap()
		defer swap()
	}
	f()
}

// Steps returns the number of steps taken.
func (o *Optimizer) Steps() int { return o.steps }

func (o *Optimizer) state() [][]float32 {
	var lists [][]float32
	for i, p := range o.parameters.All {
		lists = append(lists, p.Data, o.mean[i], o.square[i], o.average[i])
		if b := o.bases[i]; b != nil {
			lists = append(lists, b.directions.Data, b.columns.Data, b.covariance.Data)
		}
	}
	return lists
}

// Save writes the weights and all else that the next step depends on.
func (o *Optimizer) Save(w *wire.Writer) {
	w.Int(o.steps)
	w.Int(int(int32(math.Float32bits(o.usualNorm))))
	for _, list := range o.state() {
		wire.PutList(w, list)
	}
}

// Restore reads what Save wrote for parameters of the same shapes.
func (o *Optimizer) Restore(r *wire.Reader) {
	o.steps = r.Int(0, math.MaxInt32)
	o.usualNorm = math.Float32frombits(uint32(r.Int(0, math.MaxInt32)))
	for _, list := range o.state() {
		saved := wire.List[float32](r)
		if len(saved) != len(list) {
			r.Failf("a matrix has %d values instead of %d", len(saved), len(list))
		}
		copy(list, saved)
	}
	o.parameters.Pack()
}
