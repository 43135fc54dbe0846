package antecedent

import (
	"slices"

	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
	"github.com/arcmill/arcmill/sentence"
)

// write replaces the sentence's traces with the gaps.
func (v *view) write() {
	s := v.Sentence
	s.Traces = slices.Grow(s.Traces[:0], len(v.gaps))
	numbers := make([]int32, 3*len(v.gaps)) // one allocation for all the pointers
	for i := range v.gaps {
		g, last := &v.gaps[i], v.chainEnd(i)
		if g.dropped {
			continue
		}
		t := sentence.Trace{Type: g.kind, Position: g.position, Governor: g.governor}
		start, end, referent := &numbers[3*i], &numbers[3*i+1], &numbers[3*i+2]
		switch {
		case last.binder.word != 0:
			*start, *end = udtree.Trim(s.Tokens, last.start-1, last.end)
			t.AntecedentStart, t.AntecedentEnd = start, end
		case last != g:
			*start, *end = last.position, last.position
			t.AntecedentStart, t.AntecedentEnd = start, end
		}
		if g.family == controlled {
			if t.Type = tracetype.BoundNP; t.AntecedentStart == nil {
				t.Type = tracetype.FreeNP
			}
		}
		if *referent = g.referent; g.referent != 0 {
			t.Referent = referent
		}
		s.Traces = append(s.Traces, t)
	}
}

// chainEnd follows gap i through the gaps that bind it. A gap whose chain is a circle is its own end.
func (v *view) chainEnd(i int) *gap {
	g := &v.gaps[i]
	for range v.gaps {
		if g.binder.gap == 0 {
			return g
		}
		g = &v.gaps[g.binder.gap-1]
	}
	return &v.gaps[i]
}
