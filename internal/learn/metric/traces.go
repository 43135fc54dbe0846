package metric

import (
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
	"github.com/arcmill/arcmill/sentence"
)

// TraceScores is the measure of Johnson (2002), except that a chain is followed to its end,
// punctuation at the edges of an antecedent is ignored, and its category is not compared.
type TraceScores struct {
	// Detection wants the right type at the right position.
	Detection Count `json:"detection"`
	// Antecedent also wants the right antecedent, or none where there is none.
	Antecedent Count `json:"antecedent"`
	// BoundOnly is Antecedent for the traces that have one.
	BoundOnly Count `json:"bound_only"`
	// ByType splits Antecedent, and DetectionByType splits Detection.
	ByType          map[string]Count `json:"by_type"`
	DetectionByType map[string]Count `json:"detection_by_type"`
}

type traceItem struct {
	kind                 string
	position, start, end int32
	bound                bool
}

// Traces scores trace detection and antecedent recovery.
func Traces(gold, system []*sentence.Sentence) TraceScores {
	scores := TraceScores{ByType: map[string]Count{}, DetectionByType: map[string]Count{}}
	detected, resolved := bag[traceItem]{}, bag[traceItem]{}
	collect := func(s *sentence.Sentence, side Count) {
		for _, t := range s.Traces {
			item := traceItem{kind: t.Type, position: t.Position}
			detected.add(item, side)
			if item.bound = t.AntecedentStart != nil && t.AntecedentEnd != nil; item.bound {
				item.start, item.end = udtree.Trim(s.Tokens, *t.AntecedentStart, *t.AntecedentEnd)
			}
			resolved.add(item, side)
		}
	}
	for i := range gold {
		clear(detected)
		clear(resolved)
		collect(gold[i], inGold)
		collect(system[i], inSystem)
		for item, c := range detected {
			scores.Detection = scores.Detection.Plus(c)
			scores.DetectionByType[item.kind] = scores.DetectionByType[item.kind].Plus(c)
		}
		for item, c := range resolved {
			scores.Antecedent = scores.Antecedent.Plus(c)
			scores.ByType[item.kind] = scores.ByType[item.kind].Plus(c)
			if item.bound {
				scores.BoundOnly = scores.BoundOnly.Plus(c)
			}
		}
	}
	return scores
}
