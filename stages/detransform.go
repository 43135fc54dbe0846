package stages

import (
	"github.com/arcmill/arcmill/internal/base/spans"
	"github.com/arcmill/arcmill/parser"
)

// detransform turns the derivations into trees and graphs.
func (w *worker) detransform() {
	for _, m := range w.members {
		m.detransform()
	}
	if len(w.members) > 1 {
		w.eachBallot(parser.Vote)
	}
	for _, s := range w.sentences {
		spans.CompleteEntities(s)
	}
}

func (m *member) detransform() {
	for i, s := range m.sentences {
		s.Arcs = nil
		m.parser.Detransform(i, s)
		if !m.keepTags {
			m.model.Lemmas.Revise(s)
		}
		if m.model.Calibration != nil {
			m.model.Calibration.Apply(s)
		}
		if m.model.Pruning != nil {
			m.model.Pruning.Apply(s)
		}
	}
	if m.model.Threads != nil {
		m.removeTraces()
	}
}
