// Package calibrationtrain fits a model's calibration curve, by comparing its parses of held-out sentences with gold.
package calibrationtrain

import (
	"slices"

	"github.com/arcmill/arcmill/internal/nlp/calibration"
	"github.com/arcmill/arcmill/sentence"
)

// prior is the number of arcs, exactly as sure as they should be, that each knot starts with.
const prior = 20

// tally holds the arcs near one knot, and how many more of them were right than their confidence promised.
type tally struct{ arcs, surplus float64 }

// Fit compares parses with the gold sentences that have the same words.
func Fit(gold, parsed []*sentence.Sentence) *calibration.Curve {
	var tallies [len(calibration.Knots)]tally
	for i, s := range parsed {
		for _, a := range s.Arcs {
			if a.Origin != sentence.FromParser {
				continue
			}
			surplus := -a.Confidence
			if slices.ContainsFunc(gold[i].Arcs, func(g sentence.Arc) bool {
				return g.Head == a.Head && g.Dependent == a.Dependent && g.Label == a.Label
			}) {
				surplus++
			}
			knot, share := calibration.Locate(a.Confidence)
			for k, weight := range [...]float32{1 - share, share} {
				tallies[knot+k].arcs += float64(weight)
				tallies[knot+k].surplus += float64(weight * surplus)
			}
		}
	}
	return neverFalling(tallies[:])
}

// neverFalling is isotonic regression: each knot takes the largest, over the starts before it, of the least mean of a
// run of knots from that start through it.
func neverFalling(tallies []tally) *calibration.Curve {
	curve := new(calibration.Curve)
	for start := range tallies {
		var right, arcs float64
		var means []float32
		for k := start; k < len(tallies); k++ {
			t := tallies[k]
			right, arcs = right+float64(calibration.Knots[k])*(t.arcs+prior)+t.surplus, arcs+t.arcs+prior
			means = append(means, min(float32(right/arcs), 1))
		}
		for k := range means {
			curve[start+k] = max(curve[start+k], slices.Min(means[k:]))
		}
	}
	return curve
}
