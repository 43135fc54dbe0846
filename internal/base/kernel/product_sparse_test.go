package kernel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

// prunedLayer returns weights up to largest, of whose blocks about the share kept are not zero.
func prunedLayer(random *rand.Rand, depth, columns, largest int, kept float64) (weights []byte, scale, bias []float32) {
	weights = make([]byte, depth*columns)
	for first := 0; first < columns; first += BlockOutputs {
		for _, block := range random.Perm(depth / BlockInputs)[:int(kept*float64(depth/BlockInputs))] {
			for k := range blockBytes {
				weights[(first+k/BlockInputs)*depth+block*BlockInputs+k%BlockInputs] = byte(random.IntN(2*largest+1) - largest)
			}
		}
		for range BlockOutputs {
			scale, bias = append(scale, random.Float32()), append(bias, random.Float32())
		}
	}
	return weights, scale, bias
}

func TestSparseProductsEqualThePlainSum(t *testing.T) {
	const depth, columns, shift = 192, 64, 64
	random := rand.New(rand.NewPCG(1, 2))
	for _, kept := range []float64{0, 0.1, 0.5, 1} {
		// The largest weights would overflow AVX2's lanes in a full run.
		weights, scale, bias := prunedLayer(random, depth, columns, maxWeight, kept)
		q := NewSparse(weights, depth, shift, scale, bias)
		var a Bytes
		var want, got Floats
		a.Resize(27, depth+64)
		for i := range a.Data {
			a.Data[i] = []byte{1, 255, byte(1 + random.IntN(255))}[random.IntN(3)]
		}
		want.Reset(a.Rows, columns)
		for k := range want.Data {
			sum, row, j := 0, a.Row(k/columns), k%columns
			for i, w := range weights[j*depth:][:depth] {
				sum += (int(row[(i+shift)%depth]) - Zero) * int(int8(w))
			}
			want.Data[k] = float32(float32(sum)*scale[j]) + bias[j]
		}
		Each(func(name string) {
			for rows := 1; rows <= a.Rows; rows++ {
				got.Reset(rows, columns)
				if q.Product(got, a.SliceRows(0, rows).SliceColumns(0, depth)); !slices.Equal(got.Data, want.Data[:rows*columns]) {
					t.Errorf("%s differs on %d rows with %v of the blocks", name, rows, kept)
				}
			}
		})
	}
}

// BenchmarkPruned times a recurrent step as a dense product, and as a sparse one with all and with half of its blocks.
func BenchmarkPruned(b *testing.B) {
	const size = 384
	var a Bytes
	var c Floats
	a.Reset(24, size+128)
	c.Reset(24, size)
	Each(func(name string) {
		for _, kept := range []float64{-1, 1, 0.5} {
			weights, scale, bias := prunedLayer(rand.New(rand.NewPCG(1, 1)), size, size, 15, max(kept, -kept))
			q, label := NewSparse(weights, size, 0, scale, bias), fmt.Sprint(kept)
			if kept < 0 {
				q, label = NewQuantized(weights, size, scale, bias), "dense"
			}
			b.Run(name+"/"+label, func(b *testing.B) {
				for b.Loop() {
					q.Product(c, a.SliceColumns(0, size))
				}
			})
		}
	})
}
