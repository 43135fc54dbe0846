package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// runSteps is the kernel package's constant: the steps that can be summed in 16 bits.
const runSteps = 8

// shortTile is the int8 tile of AVX2. Its registers hold the 16-bit sums of one run, and C holds the 32-bit ones.
func (s isa) shortTile(rows int) {
	const vectors = 2
	s.begin(fmt.Sprint("tileByte", rows), tileSignature)
	columns := build.GP64()
	build.MOVQ(operand.U32(lineBytes), columns)
	loop(columns, vectors*s.bytes(), func(column reg.Register) {
		eachResult := func(body func(k int, at operand.Mem)) {
			c, cRow := integer("c"), integer("cRow")
			for k := range rows * vectors {
				body(k, operand.Mem{Base: c, Index: column, Scale: 1, Disp: k % vectors * s.bytes()})
				if k%vectors == vectors-1 && k/vectors < rows-1 {
					build.ADDQ(cRow, c)
				}
			}
		}
		line := func(base reg.Register, n, k int) operand.Mem {
			return operand.Mem{Base: base, Disp: n*lineBytes + k%vectors*s.bytes()}
		}
		zero := s.vector()
		build.VXORPS(zero, zero, zero)
		eachResult(func(_ int, at operand.Mem) { build.VMOVUPS(zero, at) })

		panel, cancel := integer("panel"), integer("steps")
		build.LEAQ(operand.Mem{Base: panel, Index: column, Scale: 1, Disp: lineBytes}, panel)
		build.IMUL3Q(operand.U32(lineBytes), cancel, cancel)
		build.LEAQ(operand.Mem{Base: panel, Index: cancel, Scale: 1, Disp: 2 * lineBytes}, cancel)
		a, aRow, lowerRows := integer("a"), integer("aRow"), build.GP64()
		build.LEAQ(operand.Mem{Base: aRow, Index: aRow, Scale: 2}, lowerRows)
		build.ADDQ(a, lowerRows)
		loop(integer("steps"), runSteps, func(reg.Register) {
			sums := make([]vector, rows*vectors)
			for step := range runSteps {
				weights := [vectors]vector{s.load(line(panel, step, 0)), s.load(line(panel, step, 1))}
				build.PREFETCHT0(line(panel, step+3*runSteps, 0)) // a large panel comes from memory
				for row := range rows {
					spread := s.vector()
					build.VBROADCASTSS(rowAt(a, lowerRows, aRow, row).Offset(4*step), spread)
					for k, w := range weights {
						pairs := s.op(build.VPMADDUBSW, w, spread)
						if at := row*vectors + k; step == 0 {
							sums[at] = s.op(build.VPADDW, line(cancel, 0, k), pairs)
						} else {
							build.VPADDW(pairs, sums[at], sums[at]) // it may wrap on the way, but the whole run fits
						}
					}
				}
			}
			ones := s.load(bits(0x00010001))
			eachResult(func(k int, at operand.Mem) {
				build.VMOVUPS(s.op(build.VPADDD, at, s.op(build.VPMADDWD, ones, sums[k])), at)
			})
			build.ADDQ(operand.U32(4*runSteps), a)
			build.ADDQ(operand.U32(4*runSteps), lowerRows)
			build.ADDQ(operand.U32(runSteps*lineBytes), panel)
			build.ADDQ(operand.U32(lineBytes), cancel)
		})

		eachResult(func(k int, at operand.Mem) {
			sum := s.vector()
			build.VCVTDQ2PS(at, sum)
			build.VMOVUPS(s.add(s.mul(sum, line(panel, 0, k)), line(panel, 1, k)), at)
		})
	})
	end()
}
