package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (s isa) arithmetic() {
	s.begin("addScaled", "func(dst, src []float32, scale float32)")
	scale := s.scalar("scale")
	s.each(func(at []operand.Mem) { build.VMOVUPS(s.add(s.mul(scale, at[1]), at[0]), at[0]) }, "dst", "src")
	end()

	s.begin("scale", "func(x []float32, factor float32)")
	scale = s.scalar("factor")
	s.each(func(at []operand.Mem) { build.VMOVUPS(s.mul(scale, at[0]), at[0]) }, "x")
	end()

	s.begin("multiply", "func(dst, a, b []float32)")
	s.each(func(at []operand.Mem) { build.VMOVUPS(s.mul(s.load(at[1]), at[2]), at[0]) }, "dst", "a", "b")
	end()

	s.addScaledBytes()
	s.addRows()
	s.quantize()
	s.adam()
	if s == avx512 {
		s.pairHalves()
	}
}

func (s isa) addScaledBytes() {
	s.begin("addScaledBytes", "func(dst []float32, src []byte, scale float32)")
	scale, dst, src := s.scalar("scale"), base("dst"), base("src")
	loop(length("dst"), s.lanes, func(i reg.Register) {
		v := s.vector()
		build.VPMOVSXBD(operand.Mem{Base: src, Index: i, Scale: 1}, v)
		build.VCVTDQ2PS(v, v)
		build.VMOVUPS(s.add(s.mul(v, scale), element(dst, i)), element(dst, i))
	})
	end()
}

func (s isa) addRows() {
	s.begin("addRows", "func(dst, table []float32, starts []int32)")
	dst, table, starts, count := base("dst"), base("table"), base("starts"), length("starts")
	loop(length("dst"), 64, func(column reg.Register) {
		sums := make([]reg.VecVirtual, 64/s.lanes)
		for k := range sums {
			sums[k] = s.load(element(dst, column).Offset(k * s.bytes()))
		}
		loop(count, 1, func(row reg.Register) {
			start := build.GP64()
			build.MOVLQSX(element(starts, row), start)
			build.ADDQ(column, start)
			for k, sum := range sums {
				build.VADDPS(element(table, start).Offset(k*s.bytes()), sum, sum)
			}
		})
		for k, sum := range sums {
			build.VMOVUPS(sum, element(dst, column).Offset(k*s.bytes()))
		}
	})
	end()
}

func (s isa) quantize() {
	s.begin("quantize", "func(dst []byte, src []float32, low, high, scale float32)")
	low, high, scale := s.scalar("low"), s.scalar("high"), s.scalar("scale")
	dst, src := base("dst"), base("src")
	loop(length("dst"), s.lanes, func(i reg.Register) {
		s.storeBytes(s.mul(s.clamp(s.load(element(src, i)), low, high), scale), i, dst)
	})
	end()
}

// storeBytes rounds values within ±127 and writes them, offset by 128, at index i of each array.
func (s isa) storeBytes(values reg.VecVirtual, i reg.Register, arrays ...reg.Register) {
	v, packed, store := s.add(values, constant(128.5)), build.XMM(), build.VMOVDQU
	build.VCVTTPS2DQ(v, v)
	if s == avx512 {
		build.VPMOVDB(v, packed)
	} else {
		build.VEXTRACTI128(operand.U8(1), v, packed)
		build.VPACKSSDW(packed, v.AsX(), packed)
		build.VPACKUSWB(packed, packed, packed)
		store = build.VMOVQ
	}
	for _, array := range arrays {
		store(packed, operand.Mem{Base: array, Index: i, Scale: 1})
	}
}

func (s isa) adam() {
	s.begin("adam", "func(weights, gradient, mean, square []float32, clip, forget1, forget2, rate, keep float32)")
	clip, forget1, forget2 := s.scalar("clip"), s.scalar("forget1"), s.scalar("forget2")
	rate, keep := s.scalar("rate"), s.scalar("keep")
	s.each(func(at []operand.Mem) {
		g, mean, square := s.mul(clip, at[1]), s.load(at[2]), s.load(at[3])
		mean = s.add(mean, s.mul(s.sub(s.add(g, constant(1e-20)), mean), forget1))
		square = s.add(square, s.mul(s.sub(s.add(s.mul(g, g), constant(1e-16)), square), forget2))
		build.VMOVUPS(mean, at[2])
		build.VMOVUPS(square, at[3])
		root := s.vector()
		build.VSQRTPS(square, root)
		step := s.div(s.mul(mean, rate), s.add(root, constant(1e-8)))
		build.VMOVUPS(s.sub(s.mul(keep, at[0]), step), at[0])
	}, "weights", "gradient", "mean", "square")
	end()
}

func (s isa) pairHalves() {
	s.begin("pairHalves", "func(dst, low, high []float32)")
	half, top := s.load(bits(0x8000)), s.load(bits(0xffff0000))
	s.each(func(at []operand.Mem) {
		low, high := s.op(build.VPADDD, at[1], half), s.op(build.VPADDD, at[2], half)
		build.VPSRLD(operand.U8(16), low, low)
		build.VMOVUPS(s.op(build.VORPS, low, s.op(build.VANDPS, top, high)), at[0])
	}, "dst", "low", "high")
	end()
}
