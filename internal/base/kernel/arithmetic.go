package kernel

import "math"

// AddScaled adds scale times src to dst.
func AddScaled(dst, src []float32, scale float32) { active.addScaled(dst, src[:whole(dst)], scale) }

func addScaledGo(dst, src []float32, scale float32) {
	for i, v := range src {
		dst[i] += float32(v * scale)
	}
}

// AddScaledBytes adds scale times src, read as int8, to dst.
func AddScaledBytes(dst []float32, src []byte, scale float32) {
	active.addScaledBytes(dst, src[:whole(dst)], scale)
}

func addScaledBytesGo(dst []float32, src []byte, scale float32) {
	for i, v := range src {
		dst[i] += float32(float32(int8(v)) * scale)
	}
}

// AddRows adds table[start:] to dst for each start. The length of dst is a multiple of Panel.
func AddRows(dst, table []float32, starts []int32) {
	if len(dst)%Panel != 0 {
		panic("kernel: length is not a multiple of Panel")
	}
	for _, start := range starts {
		_ = table[start:][len(dst)-1]
	}
	active.addRows(dst, table, starts)
}

func addRowsGo(dst, table []float32, starts []int32) {
	for _, start := range starts {
		for i, v := range table[start:][:len(dst)] {
			dst[i] += v
		}
	}
}

// Scale multiplies x by factor.
func Scale(x []float32, factor float32) { active.scale(x[:whole(x)], factor) }

func scaleGo(x []float32, factor float32) {
	for i := range x {
		x[i] *= factor
	}
}

// Multiply sets dst to the element-wise product of a and b.
func Multiply(dst, a, b []float32) { active.multiply(dst, a[:whole(dst)], b[:len(dst)]) }

func multiplyGo(dst, a, b []float32) {
	for i := range dst {
		dst[i] = a[i] * b[i]
	}
}

// Zero is the byte that stands for 0 in a quantised activation.
const Zero = 128

// Quantize clamps src to [low, high] and writes it as bytes, with high at Zero+127. It needs low >= -high.
func Quantize(dst []byte, src []float32, low, high float32) {
	active.quantize(dst, src[:whole(dst)], low, high, 127/high)
}

func quantizeGo(dst []byte, src []float32, low, high, scale float32) {
	for i, v := range src {
		dst[i] = byte(int32(float32(clamp(v, low, high)*scale) + (Zero + 0.5)))
	}
}

// clamp treats a NaN as the vector instructions do: it becomes low.
func clamp(v, low, high float32) float32 {
	if v > high {
		return high
	}
	if v > low {
		return v
	}
	return low
}

// AdamStep holds the factors of one update.
type AdamStep struct {
	// Clip scales the gradient.
	Clip float32
	// Forget1 and Forget2 are one minus Adam's two betas.
	Forget1, Forget2 float32
	// Rate is the step size. Nothing corrects the running means' bias towards zero, so it should start small.
	Rate float32
	// Keep scales the weights, for weight decay.
	Keep float32
}

// Adam updates weights and the running mean and square of their gradient.
func Adam(weights, gradient, mean, square []float32, s AdamStep) {
	n := whole(weights)
	active.adam(weights, gradient[:n], mean[:n], square[:n], s.Clip, s.Forget1, s.Forget2, s.Rate, s.Keep)
}

func adamGo(weights, gradient, mean, square []float32, clip, forget1, forget2, rate, keep float32) {
	for i := range weights {
		g := float32(clip * gradient[i])
		// The tiny terms keep idle moments from decaying into denormals, which are slow.
		mean[i] += float32((g + 1e-20 - mean[i]) * forget1)
		square[i] += float32((float32(g*g) + 1e-16 - square[i]) * forget2)
		weights[i] = float32(keep*weights[i]) - mean[i]*rate/(float32(math.Sqrt(float64(square[i])))+1e-8)
	}
}
