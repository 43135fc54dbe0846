package autodiff

import (
	"cmp"
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
)

// Prune keeps the largest blocks in each strip of a layer's outputs, so many at most, and holds the others at zero from
// now on. The layer's weights are the parts one below the other. A block that is zero already is never kept.
func (o *Optimizer) Prune(keep int, parts ...*Parameter) {
	type block struct {
		of   *Parameter
		row  int
		norm float32
	}
	var blocks []block
	for column := 0; column < parts[0].Columns; column += kernel.BlockOutputs {
		blocks = blocks[:0]
		for _, p := range parts {
			for row := 0; row < p.Rows; row += kernel.BlockInputs {
				b := block{of: p, row: row}
				for k := range kernel.BlockInputs {
					weights := p.Row(row + k)[column:][:kernel.BlockOutputs]
					b.norm += kernel.Dot(weights, weights)
				}
				blocks = append(blocks, b)
			}
		}
		slices.SortStableFunc(blocks, func(a, b block) int { return cmp.Compare(b.norm, a.norm) })
		for rank, b := range blocks {
			if rank >= keep || b.norm == 0 {
				b.of.drop(b.row, column)
			}
		}
	}
	for _, p := range parts {
		if p.mask != nil {
			kernel.Multiply(p.Data, p.Data, p.mask)
			kernel.Multiply(o.average[p.index], o.average[p.index], p.mask)
			p.pack(&Floats{}, o.parameters.Precision)
		}
	}
}

func (p *Parameter) drop(row, column int) {
	if p.mask == nil {
		p.mask = slices.Repeat([]float32{1}, len(p.Data))
	}
	for k := range kernel.BlockInputs {
		clear(p.mask[(row+k)*p.Columns+column:][:kernel.BlockOutputs])
	}
}
