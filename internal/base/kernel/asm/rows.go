package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// rows holds the kernels of a transformer's rows.
func (s isa) rows() {
	s.begin("affine", "func(dst, x, gain, offset []float32)")
	s.each(func(at []operand.Mem) { build.VMOVUPS(s.add(s.mul(s.load(at[1]), at[2]), at[3]), at[0]) }, "dst", "x", "gain", "offset")
	end()

	s.begin("scaleShift", "func(dst, x []float32, scale, shift float32)")
	scale, shift := s.scalar("scale"), s.scalar("shift")
	s.each(func(at []operand.Mem) { build.VMOVUPS(s.add(s.mul(scale, at[1]), shift), at[0]) }, "dst", "x")
	end()

	s.begin("sum", "func(x []float32) float32")
	x := base("x")
	s.sum(length("x"), func(i reg.Register, offset int) reg.VecVirtual { return s.load(element(x, i).Offset(offset)) })

	s.begin("restore", "func(row, weightSums, bias []float32, step, middle float32)")
	step, middle := s.scalar("step"), s.scalar("middle")
	s.each(func(at []operand.Mem) {
		build.VMOVUPS(s.add(s.mul(step, at[0]), s.add(s.mul(middle, at[1]), at[2])), at[0])
	}, "row", "weightSums", "bias")
	end()

	s.span()
	s.quantizeAround()
	s.gelu()
	s.weightLoad()
	for _, rows := range []int{4, 1} {
		s.exactTile(rows)
	}
}

func (s isa) span() {
	s.begin("span", "func(x []float32) (low, high float32)")
	x := base("x")
	low, high := s.load(operand.Mem{Base: x}), s.load(operand.Mem{Base: x})
	loop(length("x"), 2*s.lanes, func(i reg.Register) {
		a, b := s.load(element(x, i)), s.load(element(x, i).Offset(s.bytes()))
		build.VMINPS(s.op(build.VMINPS, a, b), low, low)
		build.VMAXPS(s.op(build.VMAXPS, a, b), high, high)
	})
	build.Store(s.fold(build.VMINPS, low), build.ReturnIndex(0))
	build.Store(s.fold(build.VMAXPS, high), build.ReturnIndex(1))
	end()
}

func (s isa) quantizeAround() {
	s.begin("quantizeAround", "func(dst []byte, src []float32, middle, scale float32)")
	middle, scale, dst, src := s.scalar("middle"), s.scalar("scale"), base("dst"), base("src")
	low, high := s.load(constant(-127)), s.load(constant(127))
	loop(length("dst"), s.lanes, func(i reg.Register) {
		s.storeBytes(s.clamp(s.mul(s.sub(s.load(element(src, i)), middle), scale), low, high), i, dst)
	})
	end()
}

func (s isa) gelu() {
	const linear, cubic = 0.7978846, 0.035677408
	inner := func(v, square reg.VecVirtual, cubic float32) reg.VecVirtual {
		return s.mul(s.add(s.mul(square, constant(cubic)), constant(linear)), v)
	}
	halfUp := func(v reg.VecVirtual) reg.VecVirtual { return s.add(s.mul(v, constant(0.5)), constant(0.5)) }

	s.begin("gelu", "func(dst, x []float32)")
	s.each(func(at []operand.Mem) {
		v := s.load(at[1])
		build.VMOVUPS(s.mul(halfUp(s.tanh(inner(v, s.mul(v, v), cubic))), v), at[0])
	}, "dst", "x")
	end()

	s.begin("geluGradient", "func(gradient, x []float32)")
	one := s.load(constant(1))
	s.each(func(at []operand.Mem) {
		v := s.load(at[1])
		square := s.mul(v, v)
		t := s.tanh(inner(v, square, cubic))
		build.VMOVUPS(s.mul(halfUp(s.add(s.mul(inner(v, square, 3*cubic), s.sub(one, s.mul(t, t))), t)), at[0]), at[0])
	}, "gradient", "x")
	end()
}

// weightLoad is the twin of loadGo.
func (s isa) weightLoad() {
	s.begin("load", "func(column []float32) float32")
	column, magnitude, most := base("column"), avx2.load(bits(0x7fffffff)), build.XMM()
	build.VXORPS(most, most, most)
	loop(length("column"), 4*runSteps, func(i reg.Register) {
		at := func(k int) reg.VecVirtual { return avx2.op(build.VANDPS, element(column, i).Offset(32*k), magnitude) }
		sums, other := avx2.add(avx2.add(at(0), at(2)), avx2.add(at(1), at(3))), build.XMM()
		build.VEXTRACTF128(operand.U8(1), sums, other)
		build.VADDPS(other, sums.AsX(), other)
		build.VHADDPS(other, other, other)
		build.VMAXPS(other, most, most)
	})
	other := build.XMM()
	build.VPERMILPS(operand.U8(1), most, other)
	build.VMAXPS(other, most, most)
	build.Store(most, build.ReturnIndex(0))
	end()
}

// exactTile multiplies and adds in separate steps, as portable Go does.
func (s isa) exactTile(rows int) {
	const stripBytes, vectors = 128, 2
	s.begin(fmt.Sprint("tileExact", rows), "func(c *float32, cRow int, a *byte, aRow, aStep int, b *byte, bRow, steps int)")
	for column := 0; column < stripBytes; column += vectors * s.bytes() {
		sums := make([]vector, rows*vectors)
		for k := range sums {
			sums[k] = s.load(constant(0))
		}
		a, aRow, aStep, b, bRow, lowerRows := integer("a"), integer("aRow"), integer("aStep"), integer("b"), integer("bRow"), build.GP64()
		build.LEAQ(operand.Mem{Base: aRow, Index: aRow, Scale: 2}, lowerRows)
		build.ADDQ(a, lowerRows)
		loop(integer("steps"), 1, func(reg.Register) {
			line := [vectors]vector{s.load(operand.Mem{Base: b, Disp: column}), s.load(operand.Mem{Base: b, Disp: column + s.bytes()})}
			for row := range rows {
				spread := s.vector()
				build.VBROADCASTSS(rowAt(a, lowerRows, aRow, row), spread)
				for k, v := range line {
					build.VADDPS(s.mul(spread, v), sums[row*vectors+k], sums[row*vectors+k])
				}
			}
			build.ADDQ(aStep, a)
			build.ADDQ(aStep, lowerRows)
			build.ADDQ(bRow, b)
		})
		c, cRow := integer("c"), integer("cRow")
		for k, sum := range sums {
			build.VMOVUPS(sum, operand.Mem{Base: c, Disp: column + k%vectors*s.bytes()})
			if k%vectors == vectors-1 {
				build.ADDQ(cRow, c)
			}
		}
	}
	end()
}
