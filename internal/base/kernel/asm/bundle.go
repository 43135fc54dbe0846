package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// bundleSize is as many vectors as AVX2 has registers for, at three or four registers each.
const bundleSize = 4

// bundle is some vectors that go through each instruction side by side. A processor looks too few instructions ahead
// to overlap long chains by itself.
type bundle struct {
	isa
	vectors []reg.VecVirtual
}

// loadBundle loads count vectors that follow one another.
func (s isa) loadBundle(from operand.Mem, count int) bundle {
	b := bundle{isa: s}
	for k := range count {
		b.vectors = append(b.vectors, s.load(from.Offset(k*s.bytes())))
	}
	return b
}

// with applies an instruction to each vector of b, and the same vector of other.
func (b bundle) with(instruction func(...operand.Op), other bundle) bundle {
	result := bundle{isa: b.isa}
	for k, v := range b.vectors {
		result.vectors = append(result.vectors, b.op(instruction, other.vectors[k], v))
	}
	return result
}

// by applies an instruction to each vector of b, and one operand for all.
func (b bundle) by(instruction func(...operand.Op), y operand.Op) bundle {
	result := bundle{isa: b.isa}
	for _, v := range b.vectors {
		result.vectors = append(result.vectors, b.op(instruction, y, v))
	}
	return result
}
