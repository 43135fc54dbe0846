package network

// StateWidth returns the number of bytes that Worker.State writes.
func (s Shape) StateWidth() int {
	width := 2 * s.Width
	if s.ParseLayers > 0 {
		width *= 2
	}
	if s.Pretrained() {
		width += s.Embedding
	}
	return width
}

// State writes what the network has made of a word, counted from 0: the states under the tagger and under the parser,
// and that of a transformer's inner layer. It is valid after Encode, or after Tag in a network that only tags.
func (w *Worker) State(dst []byte, sentence, word int) {
	row, width := w.line.Row(sentence, word), 2*w.network.Shape.Width
	dst = dst[copy(dst, w.tagged.Row(row)[:width]):]
	if w.network.Shape.ParseLayers > 0 {
		dst = dst[copy(dst, w.states.Row(row)[:width]):]
	}
	if e, isPretrained := w.encoder.(*pretrainedEncoder); isPretrained {
		copy(dst, e.inner.Row(row))
	}
}
