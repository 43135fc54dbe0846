package lineartrain

import (
	"maps"
	"math"
	"slices"

	"github.com/arcmill/arcmill/internal/nlp/linear"
	"github.com/arcmill/arcmill/parser"
)

// memory keeps every example. All that it learns is the relevance of each atom: its gain ratio, which is what the atom
// tells about the move, divided by how much the atom varies.
var memory = learner{name: linear.MemoryBased, epochs: 1, start: startMemory}

type memoryTrainer struct{ memory *linear.Memory }

func (memoryTrainer) learn(int)                     {}
func (t memoryTrainer) snapshot() linear.Classifier { return t.memory }

func startMemory(_ *parser.Scheme, examples []example) trainer {
	var all []linear.Instance
	for _, e := range examples {
		all = append(all, linear.Instance{Sketch: linear.SketchOf(e.atoms), Move: uint16(e.move)})
	}
	var relevance [linear.FixedAtoms]float32
	moves := entropy(all, func(x *linear.Instance) uint32 { return uint32(x.Move) })
	for atom := range relevance {
		values := entropy(all, func(x *linear.Instance) uint32 { return uint32(x.Sketch[atom]) })
		joint := entropy(all, func(x *linear.Instance) uint32 { return uint32(x.Sketch[atom])<<16 | uint32(x.Move) })
		relevance[atom] = float32(max(0, moves+values-joint) / (values + 1))
	}
	return memoryTrainer{linear.NewMemory(all, relevance)}
}

func entropy(all []linear.Instance, value func(*linear.Instance) uint32) (bits float64) {
	counts := map[uint32]int{}
	for i := range all {
		counts[value(&all[i])]++
	}
	// In order, so that the sum does not depend on the map's.
	for _, count := range slices.Sorted(maps.Values(counts)) {
		p := float64(count) / float64(len(all))
		bits -= p * math.Log2(p)
	}
	return bits
}
