package kernel

// Tanh applies tanh to x.
func Tanh(x []float32) { active.tanh(x[:whole(x)]) }

func tanhGo(x []float32) {
	for i, v := range x {
		x[i] = tanh(v)
	}
}

// tanh is Lambert's continued fraction cut at seven terms, within 1e-4 everywhere.
func tanh(x float32) float32 {
	x = clamp(x, -4.97, 4.97)
	square := float32(x * x)
	above := float32((float32((square+378)*square)+17325)*square) + 135135
	below := float32((float32((float32(square*28)+3150)*square)+62370)*square) + 135135
	return x * above / below
}

func sigmoid(x float32) float32 { return float32(tanh(0.5*x)*0.5) + 0.5 }

// Rectify clamps x to [0, ceiling], and writes the slope at each value: 1 inside the range and 0 at its ends.
func Rectify(x, slopes []float32, ceiling float32) { active.rectify(x, slopes[:whole(x)], ceiling) }

func rectifyGo(x, slopes []float32, ceiling float32) {
	for i, v := range x {
		x[i] = clamp(v, 0, ceiling)
		slopes[i] = min(1, (ceiling-x[i])*x[i]*1e30)
	}
}

// Cell takes one step of an LSTM whose input gate is one minus its forget gate. The memory is then a weighted mean
// of values in [-1, 1], so it needs no squashing and the hidden state quantises on a fixed scale.
//
// gates holds the sums for the keep gate, the output gate and the candidate, and is left holding their activations.
// before is the previous memory, and may be the same slice as memory.
func Cell(gates, before, memory, hidden []float32) {
	n := whole(hidden)
	active.cell(gates[:3*n], before[:n], memory[:n], hidden)
}

func cellGo(gates, before, memory, hidden []float32) {
	n := len(hidden)
	for i := range n {
		keep, output, candidate := sigmoid(gates[i]), sigmoid(gates[n+i]), tanh(gates[2*n+i])
		gates[i], gates[n+i], gates[2*n+i] = keep, output, candidate
		memory[i] = float32((before[i]-candidate)*keep) + candidate
		hidden[i] = output * memory[i]
	}
}

// CellGradient undoes Cell. It replaces the activations in gates with the gradient of their sums,
// and the gradient of memory in dMemory with that of before.
func CellGradient(gates, before, memory, dMemory, dHidden []float32) {
	n := whole(dHidden)
	active.cellGradient(gates[:3*n], before[:n], memory[:n], dMemory[:n], dHidden)
}

func cellGradientGo(gates, before, memory, dMemory, dHidden []float32) {
	n := len(dHidden)
	for i := range n {
		keep, output, candidate := gates[i], gates[n+i], gates[2*n+i]
		through := float32(output * dHidden[i])
		total := through + dMemory[i]
		admitted := total * (1 - keep)
		gates[i] = admitted * keep * (before[i] - candidate)
		gates[n+i] = through * memory[i] * (1 - output)
		gates[2*n+i] = admitted * (1 - float32(candidate*candidate))
		dMemory[i] = total * keep
	}
}

// ByteCell is Cell for inference, on as many rows as out has. It takes the sums of the first two gates already halved,
// updates memory in place, and writes the quantised hidden state to both hidden and out.
// The rows of gates and of memory are contiguous, and their width is a multiple of Panel. It overwrites gates.
func ByteCell(gates, memory []float32, hidden, out Bytes) {
	rows, n := out.Rows, len(out.Row(out.Rows-1))
	if n%Panel != 0 {
		panic("kernel: width is not a multiple of Panel")
	}
	_ = hidden.Data[(rows-1)*hidden.Stride+n-1]
	active.byteCell(gates[:3*n*rows], memory[:n*rows], hidden.Data, out.Data, rows, n, hidden.Stride, out.Stride)
}

func byteCellGo(gates, memory []float32, hidden, out []byte, rows, n, hiddenRow, outRow int) {
	for i, v := range gates {
		gates[i] = roughTanh(v)
	}
	for row := range rows {
		gates, memory := gates[3*n*row:], memory[n*row:]
		for i := range n {
			keep, candidate := float32(gates[i]*0.5)+0.5, gates[2*n+i]
			memory[i] = float32((memory[i]-candidate)*keep) + candidate
			output := float32(gates[n+i]*63.5) + 63.5
			state := byte(int32(float32(output*memory[i]) + (Zero + 0.5)))
			hidden[row*hiddenRow+i], out[row*outRow+i] = state, state
		}
	}
}

// roughTanh cuts the fraction at five terms. Its error of 0.0014 is a sixth of a step of quantisation.
func roughTanh(x float32) float32 {
	x = clamp(x, -3.64, 3.64)
	square := float32(x * x)
	return x * (float32((square+105)*square) + 945) / (float32((float32(square*15)+420)*square) + 945)
}
