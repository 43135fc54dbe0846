package kernel

import "unsafe"

// Precision says how a float product may round its inputs.
type Precision bool

const (
	// Full keeps float32.
	Full Precision = false
	// Mixed rounds the inputs to bfloat16 where the processor multiplies those faster. Sums stay float32.
	Mixed Precision = true
)

// Packed is the right-hand side of a float product, laid out for the tiles.
type Packed struct {
	lines        Floats // panel after panel
	steps, width int
	half         bool
}

var zeros [Panel]float32

// Pack lays out b, whose width is a multiple of Panel.
func (p *Packed) Pack(b Floats, precision Precision) {
	if b.Columns%Panel != 0 {
		panic("kernel: width is not a multiple of Panel")
	}
	p.steps, p.width, p.half = b.Rows, b.Columns, precision == Mixed && active.halfTiles != nil
	if p.half {
		p.steps = (b.Rows + 1) / 2
	}
	p.lines.Resize(b.Columns/Panel*p.steps, Panel)
	for step := range p.steps {
		for column := 0; column < b.Columns; column += Panel {
			line, low := p.lines.Row(column/Panel*p.steps+step), b.Row(step)[column:][:Panel]
			// In half precision, row k shares its line with row k+steps.
			switch {
			case !p.half:
				copy(line, low)
			case step+p.steps < b.Rows:
				active.pairHalves(line, low, b.Row(step + p.steps)[column:][:Panel])
			default:
				active.pairHalves(line, low, zeros[:])
			}
		}
	}
}

func (p *Packed) tiles() []tile {
	if p.half {
		return active.halfTiles
	}
	return active.floatTiles
}

func (p *Packed) panel(column int) []byte {
	return bytesOf(p.lines.SliceRows(column/Panel*p.steps, p.steps).Data)
}

// Multiplier computes float products. It holds scratch memory, so each goroutine needs its own.
type Multiplier struct {
	left   Floats
	ta, tb Packed
}

// blockRows keeps a block of the left-hand side in the second-level cache.
const blockRows = 192

// AddProduct adds a·b to c. The width of a is a multiple of 2*Lanes.
func (m *Multiplier) AddProduct(c, a Floats, b *Packed) {
	if c.Rows != a.Rows || c.Columns != b.width {
		panic("kernel: shapes do not match")
	}
	for first := 0; first < a.Rows; first += blockRows {
		left := a.SliceRows(first, min(blockRows, a.Rows-first))
		if b.half {
			m.left.Resize(left.Rows, b.steps)
			for i := range left.Rows {
				row := left.Row(i)
				active.pairHalves(m.left.Row(i), row[:b.steps], row[b.steps:][:whole(row[:b.steps])])
			}
			left = m.left
		}
		for column := 0; column < c.Columns; column += Panel {
			sweep(b.tiles(), c.SliceRows(first, left.Rows).SliceColumns(column, Panel),
				bytesOf(left.Data), 4*left.Stride, 4, b.panel(column), b.steps)
		}
	}
}

// AddTransposedProduct adds aᵀ·b to c. The widths of a and b are multiples of Panel.
// If c has fewer rows than a has columns, the other columns are ignored.
func (m *Multiplier) AddTransposedProduct(c, a, b Floats, precision Precision) {
	if a.Rows != b.Rows || c.Rows > a.Columns || c.Columns != b.Columns {
		panic("kernel: shapes do not match")
	}
	for first := 0; first < a.Rows; first += blockRows {
		count := min(blockRows, a.Rows-first)
		m.ta.Pack(a.SliceRows(first, count), precision)
		m.tb.Pack(b.SliceRows(first, count), precision)
		for column := 0; column < c.Columns; column += Panel {
			for row := 0; row < c.Rows; row += Panel {
				sweep(m.tb.tiles(), c.SliceRows(row, min(Panel, c.Rows-row)).SliceColumns(column, Panel),
					m.ta.panel(row), 4, lineBytes, m.tb.panel(column), m.tb.steps)
			}
		}
	}
}

// Transpose sets dst to srcᵀ. Both sides of src are multiples of Lanes.
func Transpose(dst *Floats, src Floats) {
	dst.Resize(src.Columns, src.Rows)
	for first := 0; first < src.Rows; first += 8 {
		r0, r1, r2, r3 := src.Row(first), src.Row(first+1), src.Row(first+2), src.Row(first+3)
		r4, r5, r6, r7 := src.Row(first+4), src.Row(first+5), src.Row(first+6), src.Row(first+7)
		for j := range r0 {
			out := (*[8]float32)(dst.Data[j*dst.Stride+first:])
			out[0], out[1], out[2], out[3], out[4], out[5], out[6], out[7] = r0[j], r1[j], r2[j], r3[j], r4[j], r5[j], r6[j], r7[j]
		}
	}
}

func tileFloatGo(c *float32, _ int, a *byte, _, aStep int, panel *byte, steps int) {
	sums, lines := (*[Panel]float32)(unsafe.Slice(c, Panel)), view[[Panel]float32](panel, 0, steps)
	for step := range lines {
		v := view[float32](a, step*aStep, 1)[0]
		for j, w := range &lines[step] {
			sums[j] += v * w
		}
	}
}
