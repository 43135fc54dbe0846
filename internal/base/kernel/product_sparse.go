package kernel

import (
	"encoding/binary"
	"math"
	"slices"
	"unsafe"
)

// A pruned layer has lost whole blocks of weights: BlockInputs neighbouring inputs by BlockOutputs neighbouring outputs.
// A block is what one instruction multiplies, so a product skips it at the price of one index (as in LPCNet, Valin 2019).
const (
	BlockInputs, BlockOutputs = 4, Lanes
	// BlockRun is how many blocks are summed in one go. A strip of outputs wastes nothing if it keeps a multiple of it.
	BlockRun = runSteps

	blockBytes = BlockInputs * BlockOutputs
)

// sparse holds the blocks that are not zero, for one strip of BlockOutputs columns after another.
type sparse struct {
	// lines has, for each strip: a line that cancels the activations' Zero; for each run, a line that does so in
	// 16-bit lanes and then its blocks; and a line of scales and one of biases.
	lines []byte
	// program has, for each strip, its number of runs and then the offset of each block's inputs in a row.
	program []uint16
	strips  int
}

// sparseTile multiplies some rows of A by all strips.
type sparseTile struct {
	rows int
	run  func(c *float32, cRow int, a *byte, aRow int, lines *byte, program *uint16, strips int)
}

// KeptBlocks returns the inputs at which the blocks of a strip of columns start, unless they are all zero.
func KeptBlocks[T byte | float32](strip []T, depth int) (starts []int) {
	for start := 0; start < depth; start += BlockInputs {
		for column := range slices.Chunk(strip, depth) {
			if [BlockInputs]T(column[start:]) != [BlockInputs]T{} {
				starts = append(starts, start)
				break
			}
		}
	}
	return starts
}

// NewSparse is NewQuantized for a pruned layer, whose columns were quantised without their empty blocks.
// It reads input k from place (k+shift) % depth of a row.
func NewSparse(weights []byte, depth, shift int, scale, bias []float32) *Quantized {
	s := &sparse{strips: len(scale) / BlockOutputs}
	for first := 0; first < len(scale); first += BlockOutputs {
		s.addStrip(weights[first*depth:][:BlockOutputs*depth], depth, shift)
		for _, v := range slices.Concat(scale[first:][:BlockOutputs], bias[first:][:BlockOutputs]) {
			s.lines = binary.NativeEndian.AppendUint32(s.lines, math.Float32bits(v))
		}
	}
	s.lines = append(aligned[byte](len(s.lines))[:0], s.lines...)
	return &Quantized{columns: len(scale), steps: depth / BlockInputs, sparse: s}
}

func (s *sparse) addStrip(strip []byte, depth, shift int) {
	head, count := len(s.lines), len(s.program)
	s.lines, s.program = append(s.lines, make([]byte, blockBytes)...), append(s.program, 0)
	var total [BlockOutputs]int32
	for kept := KeptBlocks(strip, depth); len(kept) > 0 || s.program[count] == 0; s.program[count]++ {
		var lines [1 + BlockRun][BlockOutputs][BlockInputs]byte
		var offsets [BlockRun]uint16
		var sums, loads [2 * BlockOutputs]int32
		// A run ends early, with blocks of zeros, if one more block could overflow a 16-bit lane.
		for step := 0; step < BlockRun && len(kept) > 0; step, kept = step+1, kept[1:] {
			var block [BlockOutputs][BlockInputs]byte
			more := sums
			for j := range block {
				block[j] = [BlockInputs]byte(strip[j*depth+kept[0]:])
				for k, w := range block[j] {
					more[2*j+k/2] += int32(int8(w))
					loads[2*j+k/2] += max(int32(int8(w)), -int32(int8(w)))
				}
			}
			if step > 0 && slices.Max(loads[:]) > maxLoad {
				break
			}
			sums, lines[1+step], offsets[step] = more, block, uint16((kept[0]+shift)%depth)
		}
		for lane, sum := range sums {
			binary.NativeEndian.PutUint16(lines[0][lane/2][2*(lane%2):], uint16(-Zero*sum))
			total[lane/2] += sum
		}
		s.lines, s.program = append(s.lines, view[byte](&lines[0][0][0], 0, len(lines)*blockBytes)...), append(s.program, offsets[:]...)
	}
	for j, sum := range total {
		binary.NativeEndian.PutUint32(s.lines[head+4*j:], uint32(-Zero*sum))
	}
}

func (s *sparse) product(c Floats, a Bytes) {
	_, _ = c.Data[(c.Rows-1)*c.Stride+c.Columns-1], a.Data[(c.Rows-1)*a.Stride+a.Columns-1]
	row := 0
	for _, t := range active.sparseTiles {
		for ; row+t.rows <= c.Rows; row += t.rows {
			t.run(&c.Data[row*c.Stride], 4*c.Stride, &a.Data[row*a.Stride], a.Stride, &s.lines[0], &s.program[0], s.strips)
		}
	}
}

func tileSparseGo(c *float32, _ int, a *byte, _ int, lines *byte, program *uint16, strips int) {
	line, word := 0, 0 // how far lines and program have been read, in bytes
	next := func() int { word += 2; return int(view[uint16]((*byte)(unsafe.Pointer(program)), word-2, 1)[0]) }
	for out := range slices.Chunk(unsafe.Slice(c, strips*BlockOutputs), BlockOutputs) {
		sums := view[[BlockOutputs]int32](lines, line, 1)[0]
		line += blockBytes
		for range next() {
			for _, block := range view[[BlockOutputs][BlockInputs]int8](lines, line+blockBytes, BlockRun) {
				in := view[[BlockInputs]byte](a, next(), 1)[0]
				for j, w := range &block {
					sums[j] += int32(in[0])*int32(w[0]) + int32(in[1])*int32(w[1]) + int32(in[2])*int32(w[2]) + int32(in[3])*int32(w[3])
				}
			}
			line += (1 + BlockRun) * blockBytes
		}
		tail := view[float32](lines, line, 2*BlockOutputs)
		for j, sum := range sums {
			out[j] = float32(float32(sum)*tail[j]) + tail[BlockOutputs+j]
		}
		line += 2 * blockBytes
	}
}
