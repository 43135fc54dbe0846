package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A tile multiplies a few rows of A by one panel of B. Each step takes four bytes from every row of A (one float32,
// two bfloat16 or four uint8) and one line of the panel: four such bytes for each of its 64 columns.
const lineBytes = 256

const tileSignature = "func(c *float32, cRow int, a *byte, aRow, aStep int, panel *byte, steps int)"

type vector = reg.Register

// product adds the products of a and b to sum.
type product func(b, a, sum vector)

func (s isa) tiles() {
	for _, rows := range []int{6, 4, 2, 1} {
		s.tile("Float", rows, func(b, a, sum vector) { build.VFMADD231PS(b, a, sum) })
		if s == avx512 {
			s.tile("Byte", rows, func(b, a, sum vector) { build.VPDPBUSD(b, a, sum) })
			s.tile("Half", rows, halfProduct)
		} else {
			s.shortTile(rows)
		}
	}
}

// halfProduct emits VDPBF16PS, which Go's assembler lacks, as its EVEX bytes.
func halfProduct(b, a, sum vector) {
	number := func(v vector) uint32 { return uint32(v.(reg.Physical).PhysicalIndex()) }
	rm, source, target := number(b), number(a), number(sum)
	first := 0x02 | ^target>>3&1<<7 | ^rm>>4&1<<6 | ^rm>>3&1<<5 | ^target>>4&1<<4
	second := 0x06 | ^source&15<<3
	third := 0x40 | ^source>>4&1<<3
	build.Instruction(&ir.Instruction{Opcode: "LONG", Operands: []operand.Op{operand.U32(0x62 | first<<8 | second<<16 | third<<24)}})
	build.Instruction(&ir.Instruction{Opcode: "WORD", Operands: []operand.Op{operand.U16(0x52 | (0xc0|target&7<<3|rm&7)<<8)}})
}

func (s isa) tile(kind string, rows int, multiply product) {
	s.begin(fmt.Sprint("tile", kind, rows), tileSignature)
	vectors := 4
	if s == avx2 {
		vectors = 2
	}
	span, columns := vectors*s.bytes(), build.GP64()
	build.MOVQ(operand.U32(lineBytes), columns)
	loop(columns, span, func(column reg.Register) {
		panel := integer("panel")
		build.ADDQ(column, panel)
		sums := s.tileRegisters(0, rows*vectors)
		for k, sum := range sums {
			if kind == "Byte" { // the first line cancels the activations' offset
				build.VMOVUPS(operand.Mem{Base: panel, Disp: k % vectors * s.bytes()}, sum)
			} else {
				build.VXORPS(sum, sum, sum)
			}
		}
		if kind == "Byte" {
			build.ADDQ(operand.U32(lineBytes), panel)
		}

		a, aRow, aStep, lowerRows := integer("a"), integer("aRow"), integer("aStep"), build.GP64()
		build.LEAQ(operand.Mem{Base: aRow, Index: aRow, Scale: 2}, lowerRows)
		build.ADDQ(a, lowerRows)
		loop(integer("steps"), 1, func(reg.Register) {
			line := s.tileRegisters(24, vectors)
			for k, v := range line {
				build.VMOVUPS(operand.Mem{Base: panel, Disp: k * s.bytes()}, v)
			}
			for row := range rows {
				spread := s.tileRegisters(28+row%2, 1)[0]
				build.VBROADCASTSS(rowAt(a, lowerRows, aRow, row), spread)
				for k, v := range line {
					multiply(v, spread, sums[row*vectors+k])
				}
			}
			build.ADDQ(aStep, a)
			build.ADDQ(aStep, lowerRows)
			build.ADDQ(operand.U32(lineBytes), panel)
		})

		c, cRow := integer("c"), integer("cRow")
		build.ADDQ(column, c)
		for k, sum := range sums {
			offset := k % vectors * s.bytes()
			if kind == "Byte" { // the last two lines hold the columns' scales and biases
				build.VCVTDQ2PS(sum, sum)
				build.VMULPS(operand.Mem{Base: panel, Disp: offset}, sum, sum)
				build.VADDPS(operand.Mem{Base: panel, Disp: offset + lineBytes}, sum, sum)
			} else {
				build.VADDPS(operand.Mem{Base: c, Disp: offset}, sum, sum)
			}
			build.VMOVUPS(sum, operand.Mem{Base: c, Disp: offset})
			if k%vectors == vectors-1 {
				build.ADDQ(cRow, c)
			}
		}
	})
	end()
}

// rowAt addresses one of six rows, given the first and the fourth.
func rowAt(upper, lower, stride reg.Register, row int) operand.Mem {
	at := operand.Mem{Base: []reg.Register{upper, lower}[row/3]}
	if row%3 > 0 {
		at.Index, at.Scale = stride, uint8(row%3)
	}
	return at
}

// tileRegisters names the AVX-512 registers itself, because halfProduct has to encode their numbers.
func (s isa) tileRegisters(first, count int) []vector {
	registers := make([]vector, count)
	for k := range registers {
		if s == avx2 {
			registers[k] = s.vector()
		} else {
			registers[k] = reg.Vector.Lookup(reg.Index(first+k), reg.S512)
		}
	}
	return registers
}

// peak does nothing but 24 independent int8 multiply-adds a step, for the benchmark to compare the tiles with.
// On AVX2 it leaves out even the additions that any real product needs.
func (s isa) peak() {
	s.begin("peak", "func(steps int)")
	multiply, sums := build.VPDPBUSD, 24
	if s == avx2 {
		multiply, sums = build.VPMADDUBSW, 12
	}
	registers := s.tileRegisters(0, sums+2)
	for _, v := range registers {
		build.VXORPS(v, v, v)
	}
	loop(integer("steps"), 1, func(reg.Register) {
		for k := range 24 {
			multiply(registers[sums], registers[sums+1], registers[k%sums])
		}
	})
	end()
	if s == avx2 {
		s.peakWithSums()
	}
}

// peakWithSums is peak with the one addition that each AVX2 product needs, but still without loads or widening.
func (s isa) peakWithSums() {
	s.begin("peakWithSums", "func(steps int)")
	const sums = 12
	registers := s.tileRegisters(0, sums+2)
	for _, v := range registers {
		build.VXORPS(v, v, v)
	}
	loop(integer("steps"), 1, func(reg.Register) {
		for k := range 24 {
			build.VPADDW(s.op(build.VPMADDUBSW, registers[sums], registers[sums+1]), registers[k%sums], registers[k%sums])
		}
	})
	end()
}
