package kernel

import "unsafe"

// Strip is the number of columns that an exact product computes at once.
const Strip = 2 * Lanes

// exactTile sets some rows of one strip of c. Strides are in bytes.
type exactTile struct {
	rows int
	run  func(c *float32, cRow int, a *byte, aRow, aStep int, b *byte, bRow, steps int)
}

// ExactProduct sets c to a·b. Unlike the products of a Multiplier it gives the same bits on every processor,
// and b needs no packing. The width of c is a multiple of Strip.
func ExactProduct(c, a, b Floats) {
	if c.Rows != a.Rows || a.Columns != b.Rows {
		panic("kernel: shapes do not match")
	}
	exactSweep(c, a.Data, a.Stride, 1, b)
}

// ExactTransposedProduct is ExactProduct for aᵀ·b.
func ExactTransposedProduct(c, a, b Floats) {
	if c.Rows != a.Columns || a.Rows != b.Rows {
		panic("kernel: shapes do not match")
	}
	exactSweep(c, a.Data, 1, a.Stride, b)
}

func exactSweep(c Floats, a []float32, aRow, aStep int, b Floats) {
	if c.Columns != b.Columns || c.Columns%Strip != 0 {
		panic("kernel: width is not a multiple of Strip")
	}
	_, _, _ = c.Row(c.Rows-1), b.Row(b.Rows-1), a[(c.Rows-1)*aRow+(b.Rows-1)*aStep]
	left, right := bytesOf(a), bytesOf(b.Data)
	for column := 0; column < c.Columns; column += Strip {
		row := 0
		for _, t := range active.exactTiles {
			for ; row+t.rows <= c.Rows; row += t.rows {
				t.run(&c.Data[row*c.Stride+column], 4*c.Stride, &left[4*row*aRow], 4*aRow, 4*aStep, &right[4*column], 4*b.Stride, b.Rows)
			}
		}
	}
}

func tileExactGo(c *float32, _ int, a *byte, _, aStep int, b *byte, bRow, steps int) {
	var sums [Strip]float32
	for step := range steps {
		v := view[float32](a, step*aStep, 1)[0]
		for j, w := range &view[[Strip]float32](b, step*bRow, 1)[0] {
			sums[j] += float32(v * w)
		}
	}
	copy(unsafe.Slice(c, Strip), sums[:])
}
