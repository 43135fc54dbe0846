package kernel

import "math"

// These kernels work on one row of a transformer's activations, whose range is not known beforehand.

// Affine sets dst to x*gain + offset, element by element.
func Affine(dst, x, gain, offset []float32) {
	n := whole(dst)
	active.affine(dst, x[:n], gain[:n], offset[:n])
}

func affineGo(dst, x, gain, offset []float32) {
	for i := range dst {
		dst[i] = float32(x[i]*gain[i]) + offset[i]
	}
}

// ScaleShift sets dst to x*scale + shift.
func ScaleShift(dst, x []float32, scale, shift float32) {
	active.scaleShift(dst, x[:whole(dst)], scale, shift)
}

func scaleShiftGo(dst, x []float32, scale, shift float32) {
	for i := range dst {
		dst[i] = float32(x[i]*scale) + shift
	}
}

// Sum returns the sum of x.
func Sum(x []float32) float32 { return active.sum(x[:whole(x)]) }

func sumGo(x []float32) float32 {
	var sums partialSums
	for i, v := range x {
		sums[i%Lanes] += v
	}
	return sums.total()
}

// Span returns the least and the largest value of x, whose length is a multiple of 2*Lanes.
func Span(x []float32) (low, high float32) {
	_, _ = x[0], whole(x[:len(x)/2])
	return active.span(x)
}

func spanGo(x []float32) (low, high float32) {
	low, high = x[0], x[0]
	for _, v := range x {
		if v < low {
			low = v
		}
		if v > high {
			high = v
		}
	}
	return low, high
}

// RowScale says what the bytes of a row stand for: Step * (byte - Zero) + Middle.
type RowScale struct{ Step, Middle float32 }

// QuantizeRow spreads a row over the whole range of a byte. Its length is a multiple of 2*Lanes.
func QuantizeRow(dst []byte, src []float32) RowScale {
	low, high := Span(src)
	s := RowScale{Step: max(high-low, 1e-20) / 254, Middle: (high + low) / 2}
	active.quantizeAround(dst[:len(src)], src, s.Middle, 1/s.Step)
	return s
}

func quantizeAroundGo(dst []byte, src []float32, middle, scale float32) {
	for i, v := range src {
		dst[i] = byte(int32(clamp(float32((v-middle)*scale), -127, 127) + (Zero + 0.5)))
	}
}

// Restore turns a row of the product of QuantizeRow's bytes into the product of the values that they stand for.
// It needs the sum of each column's weights, and adds a bias.
func (s RowScale) Restore(row, weightSums, bias []float32) {
	n := whole(row)
	active.restore(row, weightSums[:n], bias[:n], s.Step, s.Middle)
}

func restoreGo(row, weightSums, bias []float32, step, middle float32) {
	for i := range row {
		row[i] = float32(row[i]*step) + (float32(weightSums[i]*middle) + bias[i])
	}
}

// The usual approximation of the GELU by tanh is within 5e-4 of the one by erf.
const geluLinear, geluCubic = 0.7978846, 0.035677408

// GELU sets dst to the Gaussian error linear unit of x.
func GELU(dst, x []float32) { active.gelu(dst, x[:whole(dst)]) }

func geluGo(dst, x []float32) {
	for i, v := range x {
		t := tanh((float32(float32(v*v)*geluCubic) + geluLinear) * v)
		dst[i] = (float32(t*0.5) + 0.5) * v
	}
}

// GELUGradient multiplies gradient by the slope of the GELU at x.
func GELUGradient(gradient, x []float32) { active.geluGradient(gradient, x[:whole(gradient)]) }

func geluGradientGo(gradient, x []float32) {
	for i, v := range x {
		square := float32(v * v)
		t := tanh((float32(square*geluCubic) + geluLinear) * v)
		inner := (float32(square*(3*geluCubic)) + geluLinear) * v
		gradient[i] *= float32((float32(inner*(1-float32(t*t)))+t)*0.5) + 0.5
	}
}

// Standardize gives x a mean of 0 and a variance of 1, and returns the factor by which it scaled it.
func Standardize(x []float32, epsilon float32) (factor float32) {
	n := float32(len(x))
	ScaleShift(x, x, 1, -Sum(x)/n)
	factor = 1 / float32(math.Sqrt(float64(Dot(x, x)/n+epsilon)))
	Scale(x, factor)
	return factor
}
