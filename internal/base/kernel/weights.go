package kernel

import (
	"math"
	"slices"
)

// AVX2 has no 32-bit int8 product, and widening costs as much as multiplying. So it sums in 16 bits for a run of steps,
// in two lanes for each column: one for the first two weights of every step, and one for the other two.
const (
	runSteps = 8
	// maxWeight bounds a quantised weight, so that the sum of two products cannot saturate.
	maxWeight = 63
	// maxLoad bounds the magnitudes that one lane sums in a run, so that the sum fits whatever the activations.
	maxLoad = math.MaxInt16 / Zero
)

// loadGo returns the largest sum of magnitudes that a column of weights puts on one lane in one run.
func loadGo(column []float32) (load float32) {
	for run := range slices.Chunk(column, 4*runSteps) {
		var sums partialSums
		for i := range sums {
			sums[i] = max(run[i], -run[i]) + max(run[Lanes+i], -run[Lanes+i])
		}
		for i := range 4 {
			sums[i] = (sums[i] + sums[i+8]) + (sums[i+4] + sums[i+12])
		}
		load = max(load, sums[0]+sums[1], sums[2]+sums[3])
	}
	return load
}

// QuantizeWeights writes one column of a product's weights as int8, on the finest scale that the kernels allow.
// It leaves the same whole numbers in rounded. The length is a multiple of 2*Lanes.
func QuantizeWeights(dst []byte, rounded, column []float32) (scale float32) {
	// Adding and subtracting this rounds to a whole number.
	const rounder = 1<<23 + 1<<22
	low, high := Span(column)
	rounded = rounded[:len(column)]
	// Rounding can add to the load, so it may take several tries.
	for scale = max(1e-12, high/maxWeight, -low/maxWeight, active.load(column)/maxLoad); ; scale *= 1.005 {
		ScaleShift(rounded, column, 1/scale, rounder)
		ScaleShift(rounded, rounded, 1, -rounder)
		if !(active.load(rounded) > maxLoad) {
			break
		}
	}
	toSigned(dst, rounded, 127)
	return scale
}

// QuantizeSigned writes values as int8 over its whole range, for a table. The length is a multiple of 2*Lanes.
func QuantizeSigned(dst []byte, values []float32) (scale float32) {
	low, high := Span(values)
	largest := max(1e-12, high, -low)
	toSigned(dst, values, largest)
	return largest / 127
}

func toSigned(dst []byte, values []float32, largest float32) {
	Quantize(dst[:len(values)], values, -largest, largest)
	words := view[uint64](&dst[0], 0, len(values)/8)
	for i := range words {
		words[i] ^= 0x8080808080808080 // takes Zero away
	}
}
