package network

import (
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/parser"
)

// scoring keeps each word's projection for every slot, but only for the sentences that are being parsed.
// That is a small part of a batch, so the projections stay in cache.
type scoring struct {
	of       []*projection // by sentence
	held     []*projection
	free     []*projection
	call     int
	requests []request
}

// request asks for one row of scores.
type request struct {
	sentence int
	parser.Features
}

type projection struct {
	kernel.Floats
	sentence, lastCall int
}

func (s *scoring) reset(sentences int) {
	s.of = append(s.of[:0], make([]*projection, sentences)...)
	s.free, s.held = append(s.free, s.held...), s.held[:0]
}

// release frees the projections of the sentences that none of the requests is for.
func (s *scoring) release() {
	s.call++
	for i := range s.requests {
		if p := s.of[s.requests[i].sentence]; p != nil {
			p.lastCall = s.call
		}
	}
	kept := s.held[:0]
	for _, p := range s.held {
		if p.lastCall == s.call {
			kept = append(kept, p)
		} else {
			s.of[p.sentence], s.free = nil, append(s.free, p)
		}
	}
	s.held = kept
}

func (w *Worker) projection(sentence int) *projection {
	if w.of[sentence] == nil {
		if len(w.free) == 0 {
			w.free = append(w.free, &projection{})
		}
		p := w.free[len(w.free)-1]
		w.free, w.held, w.of[sentence] = w.free[:len(w.free)-1], append(w.held, p), p
		p.sentence = sentence
		w.project(&p.Floats, w.network.slots, sentence)
	}
	return w.of[sentence]
}

// project applies a layer to every position of a sentence.
func (w *Worker) project(dst *kernel.Floats, layer *kernel.Quantized, sentence int) {
	states := w.states.SliceRows(w.starts[sentence], w.positions(sentence)).SliceColumns(0, w.network.Shape.ParserInput())
	dst.Resize(states.Rows, layer.Columns())
	layer.Product(*dst, states)
}

// Score implements parser.Scorer.
func (w *Worker) Score(states []*parser.State, scores []float32) {
	w.requests = slices.Grow(w.requests[:0], len(states))[:len(states)]
	for i, state := range states {
		w.requests[i].sentence = state.Sentence
		state.Features(&w.requests[i].Features)
	}
	w.answer(scores)
}

// ScoreLabels implements parser.ArcScorer.
func (w *Worker) ScoreLabels(sentence int, links []parser.Link, scores []float32) {
	w.requests = w.requests[:0]
	for _, link := range links {
		w.requests = append(w.requests, request{sentence, LinkFeatures(link)})
	}
	w.answer(scores)
}

// LinkFeatures presents a link as a parser state, so that the layers that choose a move can choose its label.
func LinkFeatures(link parser.Link) parser.Features {
	return parser.Features{Words: [parser.WordSlots]int32{link.Head, link.Dependent, -1, -1}}
}

func (w *Worker) answer(scores []float32) {
	n, hidden := w.network, w.network.Shape.Hidden
	w.release()
	w.vector.Reset(len(w.requests), hidden)
	var wordBuffer [parser.WordSlots]int32
	var stateBuffer [parser.WordSlots + parser.LabelSlots]int32
	for i := range w.requests {
		r := &w.requests[i]
		p := w.projection(r.sentence)
		wordStarts, stateStarts := wordBuffer[:0], stateBuffer[:0]
		for slot, word := range r.Words {
			if word < 0 {
				stateStarts = append(stateStarts, int32(slot*hidden))
			} else {
				wordStarts = append(wordStarts, int32(Position(word, p.Rows-1)*p.Stride+slot*hidden))
			}
		}
		for slot, value := range r.Labels {
			if value != 0 {
				stateStarts = append(stateStarts, n.classes.LabelRow(slot, value)*int32(hidden))
			}
		}
		kernel.AddRows(w.vector.Row(i), p.Data, wordStarts)
		kernel.AddRows(w.vector.Row(i), n.state.Data, stateStarts)
	}
	w.inputs.Resize(len(w.requests), hidden)
	kernel.Quantize(w.inputs.Data, w.vector.Data, 0, Ceiling)
	moves := n.moves.Columns()
	n.moves.Product(kernel.Floats{Data: scores, Rows: len(w.requests), Columns: moves, Stride: moves}, w.inputs)
}
