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

// keepStates copies the chunk's states into the batch's.
func (w *Worker) keepStates() {
	shape := w.network.Shape
	transformer, isPretrained := w.encoder.(*pretrainedEncoder)
	for row, at := range w.places {
		kept := w.states.Row(w.starts[at.sentence] + int(at.position))
		if shape.ParseLayers > 0 {
			kept = kept[copy(kept, w.parsed.Row(row)):]
		}
		if kept = kept[copy(kept, w.tagged.Row(row)[:2*shape.Width]):]; isPretrained {
			copy(kept, transformer.inner.Row(row))
		}
	}
}

// State writes what the network has made of a word, counted from 0: the states under the tagger and under the parser,
// and that of a transformer's inner layer. It is valid after Tag.
func (w *Worker) State(dst []byte, sentence, word int) {
	kept, width := w.states.Row(w.starts[sentence]+word), 2*w.network.Shape.Width
	if w.network.Shape.ParseLayers > 0 {
		dst = dst[copy(dst, kept[width:2*width]):]
		dst, kept = dst[copy(dst, kept[:width]):], kept[2*width:]
	}
	copy(dst, kept)
}
