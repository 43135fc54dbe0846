package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (s isa) reductions() {
	s.begin("dot", "func(a, b []float32) float32")
	a, b := base("a"), base("b")
	s.sum(length("a"), func(i reg.Register, offset int) reg.VecVirtual {
		return s.mul(s.load(element(a, i).Offset(offset)), element(b, i).Offset(offset))
	})

	s.begin("sumExp", "func(x []float32, shift float32) float32")
	s.sumOfExp(nil)
	s.begin("exp", "func(dst, x []float32, shift float32) float32")
	s.sumOfExp(base("dst"))

	s.argMax()
}

// partialSums returns sixteen zeros on every instruction set, so that all of them round alike.
func (s isa) partialSums() []reg.VecVirtual {
	sums := make([]reg.VecVirtual, 16/s.lanes)
	for k := range sums {
		sums[k] = s.load(constant(0))
	}
	return sums
}

func (s isa) sum(n reg.Register, term func(i reg.Register, offset int) reg.VecVirtual) {
	sums := s.partialSums()
	loop(n, 16, func(i reg.Register) {
		for k, sum := range sums {
			build.VADDPS(term(i, k*s.bytes()), sum, sum)
		}
	})
	s.returnTotal(sums)
}

func (s isa) returnTotal(sums []reg.VecVirtual) {
	if s == avx2 {
		build.VADDPS(sums[1], sums[0], sums[0])
	}
	total := s.fold(build.VADDPS, sums[0])
	build.Store(total, build.ReturnIndex(0))
	end()
}

// sumOfExp adds up in the same order as sum. It also stores the terms, unless dst is nil.
func (s isa) sumOfExp(dst reg.Register) {
	x, shift, sums := base("x"), s.scalar("shift"), s.partialSums()
	inBundles, rest := length("x"), length("x")
	build.ANDQ(operand.I32(-bundleSize*s.lanes), inBundles)
	build.SUBQ(inBundles, rest)
	add := func(n reg.Register, vectors int) {
		loop(n, vectors*s.lanes, func(i reg.Register) {
			for k, v := range s.loadBundle(element(x, i), vectors).by(build.VSUBPS, shift).exp().vectors {
				build.VADDPS(v, sums[k%len(sums)], sums[k%len(sums)])
				if dst != nil {
					build.VMOVUPS(v, element(dst, i).Offset(k*s.bytes()))
				}
			}
		})
	}
	add(inBundles, bundleSize)
	build.LEAQ(element(x, inBundles), x)
	if dst != nil {
		build.LEAQ(element(dst, inBundles), dst)
	}
	add(rest, len(sums))
	s.returnTotal(sums)
}

// fold combines the two halves of v until one lane is left.
func (s isa) fold(instruction func(...operand.Op), v reg.VecVirtual) reg.Register {
	other := build.YMM()
	if s == avx512 {
		build.VEXTRACTF64X4(operand.U8(1), v, other)
		instruction(other, v.AsY(), v.AsY())
	}
	build.VEXTRACTF128(operand.U8(1), v.AsY(), other.AsX())
	instruction(other.AsX(), v.AsX(), v.AsX())
	for _, order := range []operand.U8{0x0e, 0x01} {
		build.VPERMILPS(order, v.AsX(), other.AsX())
		instruction(other.AsX(), v.AsX(), v.AsX())
	}
	return v.AsX()
}

func (s isa) argMax() {
	s.begin("argMax", "func(x []float32) int")
	x, n := base("x"), length("x")
	best := s.load(operand.Mem{Base: x})
	loop(n, s.lanes, func(i reg.Register) { build.VMAXPS(element(x, i), best, best) })
	largest := s.vector()
	build.VBROADCASTSS(s.fold(build.VMAXPS, best), largest)

	found, index := build.GP64(), build.GP64()
	loop(n, s.lanes, func(i reg.Register) {
		if s == avx512 {
			equal := build.K()
			build.VCMPPS(operand.U8(0), element(x, i), largest, equal)
			build.KMOVW(equal, found.As32())
		} else {
			equal := s.vector()
			build.VCMPPS(operand.U8(0), element(x, i), largest, equal)
			build.VMOVMSKPS(equal, found.As32())
		}
		build.MOVQ(i, index)
		build.TESTL(found.As32(), found.As32())
		build.JNZ(operand.LabelRef("found"))
	})
	build.XORQ(index, index) // nothing equals a NaN
	build.Store(index, build.ReturnIndex(0))
	end()

	build.Label("found")
	build.BSFL(found.As32(), found.As32())
	build.ADDQ(found, index)
	build.Store(index, build.ReturnIndex(0))
	end()
}
