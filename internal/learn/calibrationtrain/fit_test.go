package calibrationtrain

import (
	"math"
	"slices"
	"testing"

	"github.com/arcmill/arcmill/internal/nlp/calibration"
	"github.com/arcmill/arcmill/sentence"
)

func oneArc(label string, confidence float32) *sentence.Sentence {
	return &sentence.Sentence{Arcs: []sentence.Arc{{Dependent: 1, Label: label, Origin: sentence.FromParser, Confidence: confidence}}}
}

func TestCalibrationGivesTheShareThatWasRight(t *testing.T) {
	// The arcs at 0.6 are more often right than those at 0.75, so the two are pooled. There are none at 0.2.
	var gold, parsed []*sentence.Sentence
	for confidence, right := range map[float32]int{0.6: 600, 0.75: 400, 1: 950} {
		for i := range 4000 {
			gold = append(gold, oneArc(map[bool]string{false: "other", true: "root"}[i < 4*right], 0))
			parsed = append(parsed, oneArc("root", confidence))
		}
	}
	fitted := Fit(gold, parsed)
	data, _ := fitted.MarshalBinary()
	c, err := calibration.Unmarshal(data)
	if err != nil || *c != *fitted || !slices.IsSorted(c[:]) {
		t.Fatalf("%v came back as %v, %v", fitted, c, err)
	}
	for confidence, want := range map[float32]float64{0.2: 0.2, 0.6: 0.5, 0.7: 0.5, 1: 0.95} {
		s := oneArc("root", confidence)
		if c.Apply(s); math.Abs(float64(s.Arcs[0].Confidence)-want) > 0.01 {
			t.Errorf("%v became %v, want %v", confidence, s.Arcs[0].Confidence, want)
		}
	}
	if _, err := calibration.Unmarshal(data[:len(data)-1]); err == nil {
		t.Error("a short calibration was accepted")
	}
}
