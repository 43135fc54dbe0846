package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// blockBytes is a line of a sparse product: four bytes for each of 16 columns. The kernel package describes the layout.
const blockBytes = 64

func (s isa) sparseTiles() {
	heights := []int{12, 8, 4, 2, 1} // a block fills only one AVX-512 register, so more rows have to share it
	if s == avx2 {
		heights = []int{6, 4, 2, 1}
	}
	for _, rows := range heights {
		s.sparseTile(rows)
	}
}

// sparseTile walks the strips. AVX-512 keeps the sums in registers. AVX2 keeps those of a run there, as shortTile does.
func (s isa) sparseTile(rows int) {
	s.begin(fmt.Sprint("tileSparse", rows), "func(c *float32, cRow int, a *byte, aRow int, lines *byte, program *uint16, strips int)")
	vectors := blockBytes / s.bytes()
	c, lines, program, a, aRow := integer("c"), integer("lines"), integer("program"), integer("a"), integer("aRow")
	three, five := build.GP64(), build.GP64()
	build.LEAQ(operand.Mem{Base: aRow, Index: aRow, Scale: 2}, three)
	build.LEAQ(operand.Mem{Base: aRow, Index: aRow, Scale: 4}, five)
	line := func(n, k int) operand.Mem { return operand.Mem{Base: lines, Disp: n*blockBytes + k%vectors*s.bytes()} }
	eachResult := func(body func(k int, at operand.Mem)) {
		row, cRow := build.GP64(), integer("cRow")
		build.MOVQ(c, row)
		for k := range rows * vectors {
			if body(k, operand.Mem{Base: row, Disp: k % vectors * s.bytes()}); k%vectors == vectors-1 {
				build.ADDQ(cRow, row)
			}
		}
	}
	// eachInput broadcasts, row by row, the four bytes that a block of the run reads.
	eachInput := func(step int, body func(row int, spread vector)) {
		at := build.GP64()
		build.MOVWQZX(operand.Mem{Base: program, Disp: 2 * step}, at)
		build.ADDQ(a, at)
		for row := range rows {
			if row == 6 {
				build.LEAQ(operand.Mem{Base: at, Index: three, Scale: 2}, at)
			}
			spread := s.tileRegisters(28+row%4, 1)[0]
			build.VBROADCASTSS([]operand.Mem{
				{Base: at}, {Base: at, Index: aRow, Scale: 1}, {Base: at, Index: aRow, Scale: 2},
				{Base: at, Index: three, Scale: 1}, {Base: at, Index: aRow, Scale: 4}, {Base: at, Index: five, Scale: 1},
			}[row%6], spread)
			body(row, spread)
		}
	}

	countDown(integer("strips"), func() {
		sums, runs := s.tileRegisters(0, rows*vectors), build.GP64()
		build.MOVWQZX(operand.Mem{Base: program}, runs)
		build.ADDQ(operand.U32(2), program)
		if s == avx2 {
			zero := s.vector()
			build.VXORPS(zero, zero, zero)
			eachResult(func(_ int, at operand.Mem) { build.VMOVUPS(zero, at) })
		} else {
			build.VMOVUPS(line(0, 0), sums[0])
			for _, sum := range sums[1:] {
				build.VMOVAPS(sums[0], sum)
			}
		}
		build.ADDQ(operand.U32(blockBytes), lines)
		countDown(runs, func() {
			for step := range runSteps {
				weights := s.tileRegisters(24, vectors)
				for k, w := range weights {
					build.VMOVUPS(line(1+step, k), w)
				}
				eachInput(step, func(row int, spread vector) {
					for k, w := range weights {
						switch sum := sums[row*vectors+k]; {
						case s == avx512:
							build.VPDPBUSD(w, spread, sum)
						case step == 0:
							build.VPADDW(line(0, k), s.op(build.VPMADDUBSW, w, spread), sum)
						default:
							build.VPADDW(s.op(build.VPMADDUBSW, w, spread), sum, sum)
						}
					}
				})
			}
			if s == avx2 {
				ones := s.load(bits(0x00010001))
				eachResult(func(k int, at operand.Mem) {
					build.VMOVUPS(s.op(build.VPADDD, at, s.op(build.VPMADDWD, ones, sums[k])), at)
				})
			}
			build.ADDQ(operand.U32((1+runSteps)*blockBytes), lines)
			build.ADDQ(operand.U32(2*runSteps), program)
		})
		eachResult(func(k int, at operand.Mem) {
			sum := sums[k]
			if s == avx2 {
				sum = s.vector()
				build.VCVTDQ2PS(at, sum)
			} else {
				build.VCVTDQ2PS(sum, sum)
			}
			build.VMULPS(line(0, k), sum, sum)
			build.VADDPS(line(1, k), sum, sum)
			build.VMOVUPS(sum, at)
		})
		build.ADDQ(operand.U32(2*blockBytes), lines)
		build.ADDQ(operand.U32(blockBytes), c)
	})
	end()
}

// countDown runs body as many times as the register says, which is at least once.
func countDown(count reg.Register, body func()) {
	labels++
	top := fmt.Sprint("loop", labels)
	build.Label(top)
	body()
	build.DECQ(count)
	build.JNZ(operand.LabelRef(top))
}
