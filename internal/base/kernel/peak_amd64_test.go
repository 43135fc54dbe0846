package kernel

import (
	"math/rand/v2"
	"testing"
	"time"
)

// BenchmarkShareOfPeak alternates the int8 product with a loop of nothing but its multiply-add instruction,
// and on AVX2 also with a loop that adds the products up.
func BenchmarkShareOfPeak(b *testing.B) {
	loop, withSums, multiplyAdds := peakAVX2, peakWithSumsAVX2, 24*32
	switch active.name {
	case "avx512":
		loop, withSums, multiplyAdds = peakAVX512, peakAVX512, 24*64
	case "portable":
		b.Skip("needs AVX2")
	}
	const rows, depth, columns = 24, 384, 384
	r := rand.New(rand.NewPCG(7, 8))
	q := NewQuantized(noiseBytes(r, depth*columns, -63, 63), depth, noise(r, columns, 1), noise(r, columns, 1))
	var a Bytes
	var c Floats
	a.Reset(rows, depth)
	c.Reset(rows, columns)
	var product, peak, summing time.Duration
	for b.Loop() {
		started := time.Now()
		q.Product(c, a)
		between := time.Now()
		loop(rows * depth * columns / multiplyAdds)
		last := time.Now()
		withSums(rows * depth * columns / multiplyAdds)
		product, peak, summing = product+between.Sub(started), peak+last.Sub(between), summing+time.Since(last)
	}
	b.ReportMetric(float64(rows*depth*columns*b.N)/float64(peak), "peak-GMAC/s")
	b.ReportMetric(100*float64(peak)/float64(product), "%-of-peak")
	b.ReportMetric(100*float64(summing)/float64(product), "%-of-peak-with-sums")
}
