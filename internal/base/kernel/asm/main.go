// Command asm generates the assembly kernels. It is a module of its own so that arcmill does not depend on avo.
package main

import (
	"fmt"
	"log"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// isa is an instruction set that kernels are written for.
type isa struct {
	name  string
	lanes int
}

var (
	avx2   = isa{"AVX2", 8}
	avx512 = isa{"AVX512", 16}
)

func main() {
	for _, set := range []isa{avx2, avx512} {
		set.arithmetic()
		set.reductions()
		set.activations()
		set.rows()
		set.tiles()
		set.sparseTiles()
		set.peak()
	}
	build.Generate()
	if err := writeNEON("../kernels_arm64.s"); err != nil {
		log.Fatal(err)
	}
}

func (s isa) vector() reg.VecVirtual {
	if s == avx2 {
		return build.YMM()
	}
	return build.ZMM()
}

func (s isa) bytes() int { return 4 * s.lanes }

func (s isa) begin(name, signature string) {
	build.TEXT(name+s.name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func end() {
	build.VZEROUPPER()
	build.RET()
}

// op emits a two-input instruction into a new register. Operands are in Go's order: op(VSUBPS, y, x) is x-y.
func (s isa) op(instruction func(...operand.Op), y, x operand.Op) reg.VecVirtual {
	result := s.vector()
	instruction(y, x, result)
	return result
}

func (s isa) add(x, y operand.Op) reg.VecVirtual { return s.op(build.VADDPS, y, x) }
func (s isa) sub(x, y operand.Op) reg.VecVirtual { return s.op(build.VSUBPS, y, x) }
func (s isa) mul(x, y operand.Op) reg.VecVirtual { return s.op(build.VMULPS, y, x) }
func (s isa) div(x, y operand.Op) reg.VecVirtual { return s.op(build.VDIVPS, y, x) }

func (s isa) clamp(x, low, high operand.Op) reg.VecVirtual {
	return s.op(build.VMINPS, high, s.op(build.VMAXPS, low, x))
}

func (s isa) load(from operand.Op) reg.VecVirtual {
	v := s.vector()
	build.VMOVUPS(from, v)
	return v
}

// scalar broadcasts a float32 parameter.
func (s isa) scalar(name string) reg.VecVirtual {
	v := s.vector()
	build.VBROADCASTSS(build.Load(build.Param(name), build.XMM()), v)
	return v
}

var constants = map[uint32]operand.Mem{}

// bits returns a vector in memory with the pattern in every lane.
func bits(pattern uint32) operand.Mem {
	if _, ok := constants[pattern]; !ok {
		constants[pattern] = build.GLOBL(fmt.Sprintf("lanes%08x", pattern), build.RODATA|build.NOPTR)
		for offset := 0; offset < 64; offset += 8 {
			build.DATA(offset, operand.U64(uint64(pattern)<<32|uint64(pattern)))
		}
	}
	return constants[pattern]
}

func constant(value float32) operand.Mem { return bits(math.Float32bits(value)) }

func base(slice string) reg.Register   { return build.Load(build.Param(slice).Base(), build.GP64()) }
func length(slice string) reg.Register { return build.Load(build.Param(slice).Len(), build.GP64()) }

func integer(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// element addresses the vector at index i of an array of four-byte values.
func element(array, i reg.Register) operand.Mem { return operand.Mem{Base: array, Index: i, Scale: 4} }

var labels int

// loop runs body for i = 0, step, ... below limit.
func loop(limit reg.Register, step int, body func(i reg.Register)) {
	labels++
	top, test := fmt.Sprint("loop", labels), fmt.Sprint("test", labels)
	i := build.GP64()
	build.XORQ(i, i)
	build.JMP(operand.LabelRef(test))
	build.Label(top)
	body(i)
	build.ADDQ(operand.U32(step), i)
	build.Label(test)
	build.CMPQ(i, limit)
	build.JL(operand.LabelRef(top))
}

// each runs body over the vectors of the named slices. The first one gives the length.
func (s isa) each(body func(at []operand.Mem), slices ...string) {
	bases := make([]reg.Register, len(slices))
	for k, name := range slices {
		bases[k] = base(name)
	}
	loop(length(slices[0]), s.lanes, func(i reg.Register) {
		at := make([]operand.Mem, len(slices))
		for k := range at {
			at[k] = element(bases[k], i)
		}
		body(at)
	})
}
