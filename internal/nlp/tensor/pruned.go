package tensor

import (
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
)

// isPruned reports whether so many of a layer's blocks are zero that the sparse product is the faster one.
// Quantising only adds zeros, so a layer that is pruned before it is so afterwards.
func isPruned[T byte | float32](byOutput []T, inputs int) bool {
	kept := 0
	for strip := range slices.Chunk(byOutput, kernel.BlockOutputs*inputs) {
		kept += len(kernel.KeptBlocks(strip, inputs)) * kernel.BlockInputs * kernel.BlockOutputs
	}
	return 4*kept <= 3*len(byOutput)
}

// quantizePruned quantises each output's weights as the sparse product will meet them: without the empty blocks.
func (t *Tensor) quantizePruned(byOutput kernel.Floats) {
	const size = kernel.BlockInputs
	for first := 0; first < byOutput.Rows; first += kernel.BlockOutputs {
		kept := kernel.KeptBlocks(byOutput.SliceRows(first, kernel.BlockOutputs).Data, t.columns)
		length := size * kernel.RoundUp(max(1, len(kept)), kernel.BlockRun)
		packed, rounded, values := make([]float32, length), make([]float32, length), make([]byte, length)
		for output := first; output < first+kernel.BlockOutputs; output++ {
			for k, start := range kept {
				copy(packed[k*size:], byOutput.Row(output)[start:][:size])
			}
			t.scales[output] = kernel.QuantizeWeights(values, rounded, packed)
			for k, start := range kept {
				copy(t.values[output*t.columns+start:], values[k*size:][:size])
			}
		}
	}
}
