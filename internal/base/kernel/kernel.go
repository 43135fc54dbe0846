// Package kernel holds the numeric inner loops, each in AVX-512, AVX2 and portable Go, and the products in NEON.
//
// Everything that int8 inference uses gives the same bits on all of them, so a parse does not depend on the machine.
// For that the portable code rounds each product with float32(), which stops the compiler from fusing it with a sum.
// Vector lengths are multiples of Lanes unless a function says otherwise.
package kernel

import (
	"fmt"
	"os"
	"strings"
)

//go:generate go -C asm run . -out ../kernels_amd64.s -stubs ../kernels_amd64.go -pkg kernel

// Lanes is the number of values in the widest vector.
const Lanes = 16

// set is one implementation of every kernel.
type set struct {
	name string

	addScaled      func(dst, src []float32, scale float32)
	addScaledBytes func(dst []float32, src []byte, scale float32)
	addRows        func(dst, table []float32, starts []int32)
	scale          func(x []float32, factor float32)
	multiply       func(dst, a, b []float32)
	quantize       func(dst []byte, src []float32, low, high, scale float32)
	adam           func(weights, gradient, mean, square []float32, clip, forget1, forget2, rate, keep float32)

	dot    func(a, b []float32) float32
	sumExp func(x []float32, shift float32) float32
	exp    func(dst, x []float32, shift float32) float32
	argMax func(x []float32) int

	tanh         func(x []float32)
	rectify      func(x, slopes []float32, ceiling float32)
	cell         func(gates, before, memory, hidden []float32)
	byteCell     func(gates, memory []float32, hidden, out []byte, rows, width, hiddenRow, outRow int)
	cellGradient func(gates, before, memory, dMemory, dHidden []float32)

	affine         func(dst, x, gain, offset []float32)
	scaleShift     func(dst, x []float32, scale, shift float32)
	sum, load      func(x []float32) float32
	span           func(x []float32) (low, high float32)
	quantizeAround func(dst []byte, src []float32, middle, scale float32)
	restore        func(row, weightSums, bias []float32, step, middle float32)
	gelu           func(dst, x []float32)
	geluGradient   func(gradient, x []float32)

	exactTiles            []exactTile
	floatTiles, byteTiles []tile
	sparseTiles           []sparseTile
	// halfTiles and pairHalves are nil without bfloat16 instructions.
	halfTiles  []tile
	pairHalves func(dst, low, high []float32)
}

var portable = set{
	name:      "portable",
	addScaled: addScaledGo, addScaledBytes: addScaledBytesGo, addRows: addRowsGo, scale: scaleGo, multiply: multiplyGo,
	quantize: quantizeGo, adam: adamGo,
	dot: dotGo, sumExp: sumExpGo, exp: expGo, argMax: argMaxGo,
	tanh: tanhGo, rectify: rectifyGo, cell: cellGo, byteCell: byteCellGo, cellGradient: cellGradientGo,
	affine: affineGo, scaleShift: scaleShiftGo, sum: sumGo, load: loadGo, span: spanGo, quantizeAround: quantizeAroundGo,
	restore: restoreGo, gelu: geluGo, geluGradient: geluGradientGo,
	exactTiles: []exactTile{{1, tileExactGo}},
	floatTiles: []tile{{1, tileFloatGo}}, byteTiles: []tile{{1, tileByteGo}}, sparseTiles: []sparseTile{{1, tileSparseGo}},
}

// supported lists what this processor can run, fastest first.
var supported = append(accelerated(), portable)

var active, errChoice = choose(os.Getenv("ARCMILL_KERNEL"))

func choose(name string) (set, error) {
	var names []string
	for _, s := range supported {
		if name == "" || name == s.name {
			return s, nil
		}
		names = append(names, s.name)
	}
	return portable, fmt.Errorf("ARCMILL_KERNEL=%s: this processor runs only %s; choose one or unset the variable",
		name, strings.Join(names, ", "))
}

// Name names the kernels in use.
func Name() string { return active.name }

// Check reports an ARCMILL_KERNEL that is unknown or that this processor cannot run.
func Check() error { return errChoice }

// Each calls f with every supported set of kernels active in turn. It is for tests: nothing else may be running.
func Each(f func(name string)) {
	defer func(chosen set) { active = chosen }(active)
	for _, active = range supported {
		f(active.name)
	}
}

// RoundUp returns the first multiple of unit that is at least n.
func RoundUp(n, unit int) int { return (n + unit - 1) / unit * unit }

// whole returns the length of x, and guards the assembly against a partial vector.
func whole[T any](x []T) int {
	if len(x)%Lanes != 0 {
		panic("kernel: length is not a multiple of Lanes")
	}
	return len(x)
}
