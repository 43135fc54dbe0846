package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The functions here follow their portable twins operation by operation, without fused multiply-adds.

func (s isa) tanh(x operand.Op) reg.VecVirtual {
	v := s.clamp(x, constant(-4.97), constant(4.97))
	square := s.mul(v, v)
	above := s.add(s.mul(s.add(s.mul(s.add(square, constant(378)), square), constant(17325)), square), constant(135135))
	below := s.add(s.mul(square, constant(28)), constant(3150))
	below = s.add(s.mul(s.add(s.mul(below, square), constant(62370)), square), constant(135135))
	return s.div(s.mul(v, above), below)
}

func (s isa) sigmoid(x operand.Op) reg.VecVirtual {
	half := s.load(constant(0.5))
	return s.add(s.mul(s.tanh(s.mul(half, x)), half), half)
}

func (b bundle) exp() bundle {
	power := b.by(build.VMAXPS, constant(-40)).by(build.VMULPS, constant(1.442695))
	shifted := power.by(build.VADDPS, constant(12583039))
	fraction := power.with(build.VSUBPS, shifted.by(build.VSUBPS, constant(12583039)))
	v := fraction.by(build.VMULPS, constant(0.009666368))
	for _, coefficient := range []float32{0.055921976, 0.24022349, 0.69312102} {
		v = v.by(build.VADDPS, constant(coefficient)).with(build.VMULPS, fraction)
	}
	return v.by(build.VADDPS, constant(1)).with(build.VMULPS, shifted.by(build.VPSLLD, operand.U8(23)))
}

func (b bundle) roughTanh() bundle {
	v := b.by(build.VMAXPS, constant(-3.64)).by(build.VMINPS, constant(3.64))
	square := v.with(build.VMULPS, v)
	above := v.with(build.VMULPS, square.by(build.VADDPS, constant(105)).with(build.VMULPS, square).by(build.VADDPS, constant(945)))
	below := square.by(build.VMULPS, constant(15)).by(build.VADDPS, constant(420)).with(build.VMULPS, square).by(build.VADDPS, constant(945))
	return above.with(build.VDIVPS, below)
}

// gateBases returns the starts of the three gates, which lie side by side.
func gateBases(width reg.Register) (keep, output, candidate reg.Register) {
	keep, output, candidate = base("gates"), build.GP64(), build.GP64()
	build.LEAQ(element(keep, width), output)
	build.LEAQ(element(output, width), candidate)
	return keep, output, candidate
}

func (s isa) activations() {
	s.begin("tanh", "func(x []float32)")
	s.each(func(at []operand.Mem) { build.VMOVUPS(s.tanh(s.load(at[0])), at[0]) }, "x")
	end()

	s.rectify()
	s.cell()
	s.cellGradient()
	s.byteCell()
}

func (s isa) rectify() {
	s.begin("rectify", "func(x, slopes []float32, ceiling float32)")
	zero, ceiling := s.load(constant(0)), s.scalar("ceiling")
	s.each(func(at []operand.Mem) {
		v := s.clamp(s.load(at[0]), zero, ceiling)
		build.VMOVUPS(v, at[0])
		build.VMOVUPS(s.op(build.VMINPS, constant(1), s.mul(s.mul(s.sub(ceiling, v), v), constant(1e30))), at[1])
	}, "x", "slopes")
	end()
}

// cell makes two short loops of one long dependency chain, so that iterations overlap.
func (s isa) cell() {
	s.begin("cell", "func(gates, before, memory, hidden []float32)")
	width, before, memory, hidden := length("hidden"), base("before"), base("memory"), base("hidden")
	keeps, outputs, candidates := gateBases(width)
	loop(width, s.lanes, func(i reg.Register) {
		keep, candidate := s.sigmoid(element(keeps, i)), s.tanh(s.load(element(candidates, i)))
		build.VMOVUPS(keep, element(keeps, i))
		build.VMOVUPS(candidate, element(candidates, i))
		build.VMOVUPS(s.add(s.mul(s.sub(s.load(element(before, i)), candidate), keep), candidate), element(memory, i))
	})
	loop(width, s.lanes, func(i reg.Register) {
		output := s.sigmoid(element(outputs, i))
		build.VMOVUPS(output, element(outputs, i))
		build.VMOVUPS(s.mul(output, element(memory, i)), element(hidden, i))
	})
	end()
}

func (s isa) cellGradient() {
	s.begin("cellGradient", "func(gates, before, memory, dMemory, dHidden []float32)")
	width, before, memory := length("dHidden"), base("before"), base("memory")
	dMemories, dHiddens := base("dMemory"), base("dHidden")
	keeps, outputs, candidates := gateBases(width)
	one := s.load(constant(1))
	loop(width, s.lanes, func(i reg.Register) {
		keep, output, candidate := s.load(element(keeps, i)), s.load(element(outputs, i)), s.load(element(candidates, i))
		through := s.mul(output, element(dHiddens, i))
		dMemory := s.add(through, element(dMemories, i))
		admitted := s.mul(dMemory, s.sub(one, keep))
		build.VMOVUPS(s.mul(s.mul(admitted, keep), s.sub(s.load(element(before, i)), candidate)), element(keeps, i))
		build.VMOVUPS(s.mul(s.mul(through, element(memory, i)), s.sub(one, output)), element(outputs, i))
		build.VMOVUPS(s.mul(admitted, s.sub(one, s.mul(candidate, candidate))), element(candidates, i))
		build.VMOVUPS(s.mul(dMemory, keep), element(dMemories, i))
	})
	end()
}

func (s isa) byteCell() {
	s.begin("byteCell", "func(gates, memory []float32, hidden, out []byte, rows, width, hiddenRow, outRow int)")
	width, memories, hidden, out := integer("width"), base("memory"), base("hidden"), base("out")
	keeps, outputs, candidates := gateBases(width)
	hiddenRow, outRow := integer("hiddenRow"), integer("outRow")
	// The results go to rows that are seldom in the cache, so those are fetched while the gates are worked out.
	for _, results := range [][2]reg.Register{{base("hidden"), hiddenRow}, {base("out"), outRow}} {
		loop(integer("rows"), 1, func(reg.Register) {
			loop(width, 64, func(i reg.Register) { build.PREFETCHT0(operand.Mem{Base: results[0], Index: i, Scale: 1}) })
			build.ADDQ(results[1], results[0])
		})
	}
	half, reach := s.load(constant(0.5)), s.load(constant(63.5))
	loop(length("gates"), bundleSize*s.lanes, func(i reg.Register) {
		for k, v := range s.loadBundle(element(keeps, i), bundleSize).roughTanh().vectors {
			build.VMOVUPS(v, element(keeps, i).Offset(k*s.bytes()))
		}
	})
	loop(integer("rows"), 1, func(reg.Register) {
		loop(width, s.lanes, func(i reg.Register) {
			keep, candidate := s.add(s.mul(half, element(keeps, i)), half), s.load(element(candidates, i))
			memory := s.add(s.mul(s.sub(s.load(element(memories, i)), candidate), keep), candidate)
			build.VMOVUPS(memory, element(memories, i))
			s.storeBytes(s.mul(s.add(s.mul(reach, element(outputs, i)), reach), memory), i, hidden, out)
		})
		build.LEAQ(element(candidates, width), keeps)
		build.LEAQ(element(keeps, width), outputs)
		build.LEAQ(element(outputs, width), candidates)
		build.LEAQ(element(memories, width), memories)
		build.ADDQ(hiddenRow, hidden)
		build.ADDQ(outRow, out)
	})
	end()
}
