package kernel

import "golang.org/x/sys/cpu"

func accelerated() []set {
	var sets []set
	// Go encodes VPDPBUSD only as EVEX, so AVX-VNNI alone is not enough.
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL && cpu.X86.HasAVX512VNNI {
		s := set{
			name:      "avx512",
			addScaled: addScaledAVX512, addScaledBytes: addScaledBytesAVX512, addRows: addRowsAVX512, scale: scaleAVX512,
			multiply: multiplyAVX512, quantize: quantizeAVX512, adam: adamAVX512,
			dot: dotAVX512, sumExp: sumExpAVX512, exp: expAVX512, argMax: argMaxAVX512,
			tanh: tanhAVX512, rectify: rectifyAVX512, cell: cellAVX512, byteCell: byteCellAVX512, cellGradient: cellGradientAVX512,
			affine: affineAVX512, scaleShift: scaleShiftAVX512, sum: sumAVX512, load: loadAVX512, span: spanAVX512,
			quantizeAround: quantizeAroundAVX512, restore: restoreAVX512, gelu: geluAVX512, geluGradient: geluGradientAVX512,
			exactTiles: []exactTile{{4, tileExact4AVX512}, {1, tileExact1AVX512}},
			floatTiles: []tile{{6, tileFloat6AVX512}, {4, tileFloat4AVX512}, {2, tileFloat2AVX512}, {1, tileFloat1AVX512}},
			byteTiles:  []tile{{6, tileByte6AVX512}, {4, tileByte4AVX512}, {2, tileByte2AVX512}, {1, tileByte1AVX512}},
			sparseTiles: []sparseTile{
				{12, tileSparse12AVX512}, {8, tileSparse8AVX512}, {4, tileSparse4AVX512}, {2, tileSparse2AVX512}, {1, tileSparse1AVX512},
			},
		}
		if cpu.X86.HasAVX512BF16 {
			s.halfTiles = []tile{{6, tileHalf6AVX512}, {4, tileHalf4AVX512}, {2, tileHalf2AVX512}, {1, tileHalf1AVX512}}
			s.pairHalves = pairHalvesAVX512
		}
		sets = append(sets, s)
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		sets = append(sets, set{
			name:      "avx2",
			addScaled: addScaledAVX2, addScaledBytes: addScaledBytesAVX2, addRows: addRowsAVX2, scale: scaleAVX2,
			multiply: multiplyAVX2, quantize: quantizeAVX2, adam: adamAVX2,
			dot: dotAVX2, sumExp: sumExpAVX2, exp: expAVX2, argMax: argMaxAVX2,
			tanh: tanhAVX2, rectify: rectifyAVX2, cell: cellAVX2, byteCell: byteCellAVX2, cellGradient: cellGradientAVX2,
			affine: affineAVX2, scaleShift: scaleShiftAVX2, sum: sumAVX2, load: loadAVX2, span: spanAVX2,
			quantizeAround: quantizeAroundAVX2, restore: restoreAVX2, gelu: geluAVX2, geluGradient: geluGradientAVX2,
			exactTiles:  []exactTile{{4, tileExact4AVX2}, {1, tileExact1AVX2}},
			floatTiles:  []tile{{6, tileFloat6AVX2}, {4, tileFloat4AVX2}, {2, tileFloat2AVX2}, {1, tileFloat1AVX2}},
			byteTiles:   []tile{{6, tileByte6AVX2}, {4, tileByte4AVX2}, {2, tileByte2AVX2}, {1, tileByte1AVX2}},
			sparseTiles: []sparseTile{{6, tileSparse6AVX2}, {4, tileSparse4AVX2}, {2, tileSparse2AVX2}, {1, tileSparse1AVX2}},
		})
	}
	return sets
}
