package kernel

import "unsafe"

// Panel is the number of columns that a tile computes at once. A product's width is a multiple of it.
const Panel = 64

// Matrix is a row-major view of Data.
type Matrix[T any] struct {
	Data                  []T
	Rows, Columns, Stride int
}

// Floats is a matrix of float32.
type Floats = Matrix[float32]

// Bytes is a matrix of quantised activations.
type Bytes = Matrix[byte]

// Resize makes m a contiguous matrix of that shape, reusing its memory. The content is undefined.
func (m *Matrix[T]) Resize(rows, columns int) {
	n := rows * columns
	if cap(m.Data) < n {
		m.Data = aligned[T](n + n/8)
	}
	*m = Matrix[T]{m.Data[:n], rows, columns, columns}
}

// Reset is Resize, with zeros.
func (m *Matrix[T]) Reset(rows, columns int) {
	m.Resize(rows, columns)
	clear(m.Data)
}

// Row returns one row.
func (m Matrix[T]) Row(i int) []T { return m.Data[i*m.Stride:][:m.Columns:m.Columns] }

// SliceRows returns a view of count rows.
func (m Matrix[T]) SliceRows(first, count int) Matrix[T] {
	if count == 0 {
		return Matrix[T]{nil, 0, m.Columns, m.Stride}
	}
	return Matrix[T]{m.Data[first*m.Stride:][:(count-1)*m.Stride+m.Columns], count, m.Columns, m.Stride}
}

// SliceColumns returns a view of count columns.
func (m Matrix[T]) SliceColumns(first, count int) Matrix[T] {
	if m.Rows == 0 {
		return Matrix[T]{nil, 0, count, m.Stride}
	}
	return Matrix[T]{m.Data[first:], m.Rows, count, m.Stride}
}

// aligned allocates on a cache line, so that no vector load spans two.
func aligned[T any](n int) []T {
	data := make([]T, n+64)
	skip := -uintptr(unsafe.Pointer(&data[0])) % 64 / unsafe.Sizeof(data[0])
	return data[skip:][:n]
}

// tile multiplies some rows of A by one panel of B. Strides are in bytes. Each step takes four bytes from
// every row of A and one line of the panel, which holds four bytes for each of its columns.
type tile struct {
	rows int
	run  func(c *float32, cRow int, a *byte, aRow, aStep int, panel *byte, steps int)
}

const lineBytes = 4 * Panel

// sweep covers the rows of c, which is one panel wide, with the tallest tiles that fit.
func sweep(tiles []tile, c Floats, a []byte, aRow, aStep int, panel []byte, steps int) {
	_, _, _ = c.Data[(c.Rows-1)*c.Stride+Panel-1], a[(c.Rows-1)*aRow+(steps-1)*aStep+3], panel[steps*lineBytes-1]
	row := 0
	for _, t := range tiles {
		for ; row+t.rows <= c.Rows; row += t.rows {
			t.run(&c.Data[row*c.Stride], 4*c.Stride, &a[row*aRow], aRow, aStep, &panel[0], steps)
		}
	}
}

func bytesOf(x []float32) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(x))), 4*len(x))
}

// view reads n values of type T at a byte offset from p.
func view[T any](p *byte, offset, n int) []T {
	return unsafe.Slice((*T)(unsafe.Add(unsafe.Pointer(p), offset)), n)
}
