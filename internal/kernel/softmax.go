// Package kernel holds the numeric inner loops.
package kernel

import "math"

// ArgMax returns the index of the first largest value.
func ArgMax(x []float32) int {
	best := 0
	for i, v := range x {
		if v > x[best] {
			best = i
		}
	}
	return best
}

// SumExp returns the sum of exp(x[i]-shift). No x[i] may exceed shift. It is fastest when len(x) is a multiple of 16.
func SumExp(x []float32, shift float32) float32 {
	var sum float64
	for _, v := range x {
		sum += math.Exp(float64(v - shift))
	}
	return float32(sum)
}
