package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func noise(r *rand.Rand, n int, spread float64) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(r.NormFloat64() * spread)
	}
	return x
}

func noiseMatrix(r *rand.Rand, rows, columns int) Floats {
	return Floats{noise(r, rows*(columns+16), 1), rows, columns, columns + 16}
}

func noiseBytes(r *rand.Rand, n, low, high int) []byte {
	x := make([]byte, n)
	for i := range x {
		x[i] = byte(low + r.IntN(high-low+1))
	}
	return x
}

func TestEveryKernelSetGivesThePortableBits(t *testing.T) {
	const n = 128
	// Each case gets five vectors of 3n values, changes them, and may return further results.
	cases := map[string]func(v [][]float32, r *rand.Rand) []float32{
		"AddScaled": func(v [][]float32, _ *rand.Rand) []float32 { AddScaled(v[0], v[1], 0.3); return nil },
		"AddScaledBytes": func(v [][]float32, r *rand.Rand) []float32 {
			AddScaledBytes(v[0], noiseBytes(r, 3*n, 0, 255), 0.3)
			return nil
		},
		"AddRows":  func(v [][]float32, _ *rand.Rand) []float32 { AddRows(v[0][:n], v[1], []int32{7, 0, 2 * n}); return nil },
		"Multiply": func(v [][]float32, _ *rand.Rand) []float32 { Multiply(v[0], v[1], v[2]); return nil },
		"Tanh":     func(v [][]float32, _ *rand.Rand) []float32 { Tanh(v[0]); return nil },
		"Rectify":  func(v [][]float32, _ *rand.Rand) []float32 { Rectify(v[0], v[1], 4); return nil },
		"Cell":     func(v [][]float32, _ *rand.Rand) []float32 { Cell(v[0], v[1], v[1], v[2][:n]); return nil },
		"CellGradient": func(v [][]float32, _ *rand.Rand) []float32 {
			CellGradient(v[0], v[1], v[2], v[3], v[4][:n])
			return nil
		},
		"Adam": func(v [][]float32, _ *rand.Rand) []float32 {
			Multiply(v[3], v[3], v[3])
			Adam(v[0], v[1], v[2], v[3], AdamStep{0.7, 0.1, 0.02, 0.003, 0.999})
			return nil
		},
		"Reductions": func(v [][]float32, _ *rand.Rand) []float32 {
			v[0][200], v[0][37], v[1][5] = 50, 50, -1e30
			return []float32{float32(ArgMax(v[0])), SumExp(v[1], 20), SumExp(v[1][:112], 20), Exp(v[0], v[1][:48], 20), Dot(v[2], v[3]), float32(Softmax(v[4]))}
		},
		"Rows": func(v [][]float32, _ *rand.Rand) []float32 {
			Affine(v[0], v[0], v[1], v[2])
			ScaleShift(v[1], v[1], 0.3, -2)
			GELUGradient(v[2], v[3])
			GELU(v[3], v[3])
			RowScale{0.3, -0.7}.Restore(v[4], v[0], v[1])
			low, high := Span(v[4])
			return []float32{low, high, Sum(v[2]), Standardize(v[0], 1e-5)}
		},
		"ExactProduct": func(v [][]float32, r *rand.Rand) []float32 {
			a, b := noiseMatrix(r, 5, 5), noiseMatrix(r, 5, 64)
			ExactProduct(Floats{v[0], 5, 64, 70}, a, b)
			ExactTransposedProduct(Floats{v[1], 5, 64, 64}, a, b)
			return nil
		},
		"QuantizeOnItsOwnScale": func(v [][]float32, _ *rand.Rand) []float32 {
			q := make([]byte, 9*n)
			row := QuantizeRow(q, v[0])
			out := []float32{row.Step, row.Middle, QuantizeWeights(q[3*n:], v[2], v[1]), QuantizeSigned(q[6*n:], v[3])}
			for _, b := range q {
				out = append(out, float32(b))
			}
			return out
		},
		"Quantize": func(v [][]float32, _ *rand.Rand) (out []float32) {
			q := make([]byte, 5*n)
			Tanh(v[3])
			ByteCell(v[2], v[3], Bytes{q[2*n:], 2, 64, 80}, Bytes{q[4*n:], 2, 64, 64})
			Quantize(q[:n], v[0], -1, 1)
			Quantize(q[n:2*n], v[1], 0, 4)
			for _, b := range q {
				out = append(out, float32(b))
			}
			return out
		},
	}
	for name, run := range cases {
		results := map[string][]float32{}
		Each(func(set string) {
			r := rand.New(rand.NewPCG(1, 2))
			v := make([][]float32, 5)
			for i := range v {
				v[i] = noise(r, 3*n, 3)
			}
			further := run(v, r)
			results[set] = append(slices.Concat(v...), further...)
		})
		for set, got := range results {
			if !slices.Equal(got, results["portable"]) {
				t.Errorf("%s: %s differs from portable", name, set)
			}
		}
	}
}

func TestApproximationsAreClose(t *testing.T) {
	for x := -30.0; x < 30; x += 0.01 {
		if got := float64(tanh(float32(x))); math.Abs(got-math.Tanh(x)) > 1e-4 || math.Abs(got) > 1 {
			t.Fatalf("tanh(%v) = %v", x, got)
		}
		if got := float64(roughTanh(float32(x))); math.Abs(got-math.Tanh(x)) > 0.0014 || math.Abs(got) > 1 {
			t.Fatalf("roughTanh(%v) = %v", x, got)
		}
		gelu := []float32{float32(x)}
		if geluGo(gelu, gelu); math.Abs(float64(gelu[0])-x*(1+math.Erf(x/math.Sqrt2))/2) > 6e-4 {
			t.Fatalf("gelu(%v) = %v", x, gelu[0])
		}
		if got := float64(exp(float32(x))); x <= 0 && math.Abs(got/math.Exp(x)-1) > 2e-5 {
			t.Fatalf("exp(%v) = %v", x, got)
		}
	}
}

func TestFloatProductsMatchTheDefinition(t *testing.T) {
	Each(func(set string) {
		for precision, tolerance := range map[Precision]float64{Full: 1e-3, Mixed: 0.25} {
			for _, rows := range []int{1, 13, 203} {
				r := rand.New(rand.NewPCG(3, 4))
				a, b, c, d := noiseMatrix(r, rows, 64), noiseMatrix(r, 64, 128), noiseMatrix(r, rows, 128), noiseMatrix(r, 64, 128)
				check := func(got Floats, before []float32, depth int, term func(i, j, k int) float32) {
					for i := range got.Rows {
						for j, v := range got.Row(i) {
							want := float64(before[i*got.Stride+j])
							for k := range depth {
								want += float64(term(i, j, k))
							}
							if math.Abs(float64(v)-want) > tolerance {
								t.Fatalf("%s, mixed %v, %d rows: [%d,%d] = %v, want %v", set, precision, rows, i, j, v, want)
							}
						}
					}
				}
				var m Multiplier
				var packed Packed
				var transposed Floats
				Transpose(&transposed, b)
				packed.Pack(b, precision)
				before := slices.Clone(d.Data)
				m.AddTransposedProduct(d, a, c, precision)
				check(d, before, rows, func(i, j, k int) float32 { return a.Row(k)[i] * c.Row(k)[j] })
				before = slices.Clone(c.Data)
				m.AddProduct(c, a, &packed)
				check(c, before, 64, func(i, j, k int) float32 { return a.Row(i)[k] * transposed.Row(j)[k] })
			}
		}
	})
}

func TestByteProductIsExact(t *testing.T) {
	const rows, depth, columns = 13, 96, 128
	r := rand.New(rand.NewPCG(5, 6))
	a := Bytes{noiseBytes(r, rows*depth, 1, 255), rows, depth, depth}
	weights, scale, bias := noiseBytes(r, depth*columns, -15, 15), noise(r, columns, 1), noise(r, columns, 1)
	// The first two rows and columns give the largest sums that can occur, with both signs.
	fullRun := [4 * runSteps]int8{63, 63, 63, 63, 63, 63, 63, 63, 3, 0, 0, 3}
	for k := range depth {
		a.Row(0)[k], a.Row(1)[k] = 255, 0
		weights[k], weights[depth+k] = byte(fullRun[k%len(fullRun)]), byte(-fullRun[k%len(fullRun)])
	}
	var asFloats []float32
	for _, w := range fullRun {
		asFloats = append(asFloats, float32(w))
	}
	if loadGo(asFloats) != maxLoad {
		t.Fatal("the first column should be at the very limit")
	}
	Each(func(set string) {
		c := noiseMatrix(r, rows, columns)
		NewQuantized(weights, depth, scale, bias).Product(c, a)
		for i := range rows {
			for j, got := range c.Row(i) {
				sum := 0
				for k, v := range a.Row(i) {
					sum += (int(v) - Zero) * int(int8(weights[j*depth+k]))
				}
				if want := float32(float32(sum)*scale[j]) + bias[j]; got != want {
					t.Fatalf("%s: [%d,%d] = %v, want %v", set, i, j, got, want)
				}
			}
		}
	})
}

func TestQuantisedWeightsKeepToTheLimitsOnTheFinestScale(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 10))
	for trial := range 200 {
		column, bytes, rounded := noise(r, 96, 1), make([]byte, 96), make([]float32, 96)
		column[trial%96] *= float32(trial % 5 * 3) // some are bounded by one weight, and some by their load
		scale := QuantizeWeights(bytes, rounded, column)
		for k, w := range rounded {
			if w != float32(int8(bytes[k])) || math.Abs(float64(w-column[k]/scale)) > 0.501 {
				t.Fatalf("%v became %v and %d on the scale %v", column[k], w, int8(bytes[k]), scale)
			}
		}
		largest, load := max(slices.Max(rounded), -slices.Min(rounded)), loadGo(rounded)
		if largest > maxWeight || load > maxLoad || largest < maxWeight-1 && load < maxLoad-8 {
			t.Fatalf("the largest weight is %v and the load %v", largest, load)
		}
	}
}

func TestChoosingKernels(t *testing.T) {
	for _, s := range supported {
		if got, err := choose(s.name); err != nil || got.name != s.name {
			t.Errorf("choose(%s) = %s, %v", s.name, got.name, err)
		}
	}
	if _, err := choose("sse"); err == nil || !strings.Contains(err.Error(), "portable") {
		t.Errorf("an unknown name should list the choices, got %v", err)
	}
}

func reportRate(b *testing.B, multiplyAdds int) {
	b.ReportMetric(float64(multiplyAdds)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GMAC/s")
}

// The shape is one step of the second recurrent layer.
func BenchmarkProduct(b *testing.B) {
	const rows, depth, columns = 48, 384, 384
	r := rand.New(rand.NewPCG(7, 8))
	var c Floats
	c.Reset(rows, columns)
	Each(func(set string) {
		b.Run(set+"/int8", func(b *testing.B) {
			q := NewQuantized(noiseBytes(r, depth*columns, -63, 63), depth, noise(r, columns, 1), noise(r, columns, 1))
			a := Bytes{noiseBytes(r, rows*depth, 1, 255), rows, depth, depth}
			for b.Loop() {
				q.Product(c, a)
			}
			reportRate(b, rows*depth*columns)
		})
		for name, precision := range map[string]Precision{"/float32": Full, "/mixed": Mixed} {
			b.Run(set+name, func(b *testing.B) {
				var m Multiplier
				var packed Packed
				packed.Pack(noiseMatrix(r, depth, columns), precision)
				a := noiseMatrix(r, rows, depth)
				for b.Loop() {
					m.AddProduct(c, a, &packed)
				}
				reportRate(b, rows*depth*columns)
			})
		}
	})
}
