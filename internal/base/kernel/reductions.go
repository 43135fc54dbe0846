package kernel

import "math"

// partialSums adds in the order that the vector kernels do.
type partialSums [Lanes]float32

func (p *partialSums) total() float32 {
	for half := Lanes / 2; half > 0; half /= 2 {
		for i := range half {
			p[i] += p[i+half]
		}
	}
	return p[0]
}

// Dot returns the inner product of a and b.
func Dot(a, b []float32) float32 { return active.dot(a, b[:whole(a)]) }

func dotGo(a, b []float32) float32 {
	var sums partialSums
	for i, v := range a {
		sums[i%Lanes] += float32(v * b[i])
	}
	return sums.total()
}

// ArgMax returns the index of the first largest value. It takes any length, but is fast only for multiples of Lanes.
func ArgMax(x []float32) int {
	if len(x)%Lanes != 0 || len(x) == 0 {
		return argMaxGo(x)
	}
	return active.argMax(x)
}

func argMaxGo(x []float32) int {
	best := 0
	for i, v := range x {
		if v > x[best] {
			best = i
		}
	}
	return best
}

// SumExp returns the sum of exp(x[i]-shift), where no x[i] exceeds shift.
// It takes any length, but is fast only for multiples of Lanes.
func SumExp(x []float32, shift float32) float32 {
	if len(x)%Lanes != 0 {
		return sumExpGo(x, shift)
	}
	return active.sumExp(x, shift)
}

func sumExpGo(x []float32, shift float32) float32 {
	var sums partialSums
	for i, v := range x {
		sums[i%Lanes] += exp(v - shift)
	}
	return sums.total()
}

// Softmax turns scores into probabilities, and returns the index of the largest.
func Softmax(x []float32) int {
	best := ArgMax(x)
	Scale(x, 1/Exp(x, x, x[best]))
	return best
}

// Exp is SumExp for a multiple of Lanes, and also writes the terms to dst.
func Exp(dst, x []float32, shift float32) float32 { return active.exp(dst[:whole(x)], x, shift) }

func expGo(dst, x []float32, shift float32) float32 {
	var sums partialSums
	for i, v := range x {
		dst[i] = exp(v - shift)
		sums[i%Lanes] += dst[i]
	}
	return sums.total()
}

// exp is within 1e-5 of e^x for x <= 0. It stops at e^-40 so that products of probabilities stay normal numbers.
func exp(x float32) float32 {
	// Adding this rounds to an integer, which lands in the low bits with float32's exponent bias.
	const rounder = 1<<23 + 1<<22 + 127
	power := float32(clamp(x, -40, math.MaxFloat32) * 1.442695)
	shifted := power + rounder
	fraction := power - (shifted - rounder)
	v := float32(fraction * 0.009666368)
	v = float32((v + 0.055921976) * fraction)
	v = float32((v + 0.24022349) * fraction)
	v = float32((v + 0.69312102) * fraction)
	return float32((v + 1) * math.Float32frombits(math.Float32bits(shifted)<<23))
}
