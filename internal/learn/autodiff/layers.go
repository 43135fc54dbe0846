package autodiff

import "github.com/arcmill/arcmill/internal/base/kernel"

// Dense is an affine layer. Its widths are multiples of kernel.Panel.
type Dense struct{ Weights, Bias *Parameter }

// Dense adds an affine layer, with gain as the initial scale of its output.
func (ps *Parameters) Dense(inputs, outputs int, gain float64) Dense {
	return Dense{ps.matrix(inputs, kernel.RoundUp(outputs, kernel.Panel), gain), ps.Table(1, kernel.RoundUp(outputs, kernel.Panel), 0)}
}

// Affine applies a dense layer.
func (t *Tape) Affine(layer Dense, x Value) Value {
	y := t.later(x.Rows, layer.Bias.Columns)
	for i := range y.Rows {
		copy(y.Row(i), layer.Bias.Data)
	}
	t.OnBackward(func() {
		for i := range y.Rows {
			kernel.AddScaled(t.Gradient(layer.Bias).Data, y.Gradient.Row(i), 1)
		}
	})
	t.AddProduct(y, x, layer.Weights)
	return y
}

// Projection adds the weights of a linear layer without a bias.
func (ps *Parameters) Projection(inputs, outputs int, gain float64) *Parameter {
	return ps.matrix(inputs, outputs, gain)
}

// AddProduct adds x·weights to y.
func (t *Tape) AddProduct(y, x Value, weights *Parameter) {
	t.multiplier.AddProduct(y.Floats, x.Floats, &weights.forward)
	t.OnBackward(func() {
		t.multiplier.AddTransposedProduct(t.Gradient(weights), x.Floats, y.Gradient, t.precision)
		t.multiplier.AddProduct(x.Gradient, y.Gradient, &weights.backward)
	})
}

// Pick says to add row From of a source to row To of a sum.
type Pick struct{ To, From int32 }

// AddRows adds rows of a table to y.
func (t *Tape) AddRows(y Value, rows *Parameter, picks []Pick) {
	for _, p := range picks {
		kernel.AddScaled(y.Row(int(p.To)), rows.Row(int(p.From)), 1)
	}
	t.OnBackward(func() {
		g := &t.gradients[rows.index]
		for _, p := range picks {
			kernel.AddScaled(g.row(p.From), y.Gradient.Row(int(p.To)), 1)
		}
	})
}

// Gather adds rows of x to y.
func (t *Tape) Gather(y, x Value, picks []Pick) {
	for _, p := range picks {
		kernel.AddScaled(y.Row(int(p.To)), x.Row(int(p.From)), 1)
	}
	t.OnBackward(func() {
		for _, p := range picks {
			kernel.AddScaled(x.Gradient.Row(int(p.From)), y.Gradient.Row(int(p.To)), 1)
		}
	})
}

// Tanh applies tanh to a contiguous value in place.
func (t *Tape) Tanh(x Value) Value {
	kernel.Tanh(x.Data)
	t.OnBackward(func() {
		for i, y := range x.Data {
			x.Gradient.Data[i] *= 1 - y*y
		}
	})
	return x
}

// Rectify clamps a contiguous value to [0, ceiling] in place.
func (t *Tape) Rectify(x Value, ceiling float32) Value {
	slopes := t.scratch(x.Rows, x.Columns)
	kernel.Rectify(x.Data, slopes.Data, ceiling)
	t.OnBackward(func() { kernel.Multiply(x.Gradient.Data, x.Gradient.Data, slopes.Data) })
	return x
}

// Dropout sets the parts side by side and drops values at the given rate.
func (t *Tape) Dropout(rate float32, parts ...Value) Value {
	width := 0
	for _, x := range parts {
		width += x.Columns
	}
	y := t.later(parts[0].Rows, width)
	first := 0
	for _, x := range parts {
		part, masks := y.SliceColumns(first, x.Columns), make([][]float32, x.Rows)
		first += x.Columns
		for i := range masks {
			masks[i] = t.Mask(rate, x.Columns)
			kernel.Multiply(part.Row(i), x.Row(i), masks[i])
		}
		t.OnBackward(func() {
			for i, mask := range masks {
				kernel.Multiply(part.Gradient.Row(i), part.Gradient.Row(i), mask)
				kernel.AddScaled(x.Gradient.Row(i), part.Gradient.Row(i), 1)
			}
		})
	}
	return y
}
