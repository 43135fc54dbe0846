package parser

import (
	"errors"
	"slices"

	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/sentence"
)

// knots are the confidences at which a Calibration is fitted. They crowd towards 1, as arcs do. Models depend on them.
var knots = [...]float32{0, 0.2, 0.4, 0.6, 0.75, 0.85, 0.93, 0.97, 0.99, 0.997, 0.9995, 1}

// Calibration maps an arc's confidence to the share of such arcs that were right on held-out data. A learner that
// has only seen the oracle's states is too sure of itself. The map is linear between knots, and never falls.
type Calibration [len(knots)]float32

// locate returns the knot below a confidence, and how far that lies towards the next one.
func locate(confidence float32) (knot int, share float32) {
	knot = len(knots) - 2
	for knot > 0 && confidence < knots[knot] {
		knot--
	}
	return knot, (confidence - knots[knot]) / (knots[knot+1] - knots[knot])
}

// Calibrate compares parses with the gold sentences that have the same words.
func Calibrate(gold, parsed []*sentence.Sentence) *Calibration {
	// prior is the number of arcs, exactly as sure as they should be, that each knot starts with.
	const prior = 20
	var arcs, surplus [len(knots)]float64
	for i, s := range parsed {
		for _, a := range s.Arcs {
			if a.Origin != sentence.FromParser {
				continue
			}
			right := slices.ContainsFunc(gold[i].Arcs, func(g sentence.Arc) bool { return compareArcs(a, g) == 0 })
			knot, share := locate(a.Confidence)
			for k, weight := range [...]float32{1 - share, share} {
				arcs[knot+k] += float64(weight)
				surplus[knot+k] += float64(weight * (float32(bit(right)) - a.Confidence))
			}
		}
	}
	// Isotonic regression: each knot takes the largest, over starts before it, of the least mean of a run through it.
	c := new(Calibration)
	for start := range knots {
		var sum, weight float64
		var means []float32
		for k := start; k < len(knots); k++ {
			sum, weight = sum+float64(knots[k])*(arcs[k]+prior)+surplus[k], weight+arcs[k]+prior
			means = append(means, probability(float32(sum/weight)))
		}
		for k := range means {
			c[start+k] = max(c[start+k], slices.Min(means[k:]))
		}
	}
	return c
}

// Apply corrects the confidence of each arc of a fresh parse.
func (c *Calibration) Apply(s *sentence.Sentence) {
	for i := range s.Arcs {
		knot, share := locate(s.Arcs[i].Confidence)
		s.Arcs[i].Confidence = probability(c[knot] + float32(share*(c[knot+1]-c[knot])))
	}
}

const calibrationVersion = 1

// MarshalBinary writes the calibration for UnmarshalCalibration.
func (c *Calibration) MarshalBinary() ([]byte, error) {
	var w wire.Writer
	w.Int(calibrationVersion)
	wire.PutList(&w, c[:])
	return w.Bytes(), nil
}

// UnmarshalCalibration reads a calibration.
func UnmarshalCalibration(data []byte) (*Calibration, error) {
	r := wire.NewReader(data)
	if r.Int(1, 1<<20) > calibrationVersion {
		return nil, errors.New("the calibration is too new for this arcmill: install a newer one")
	}
	values := wire.List[float32](r)
	if len(values) != len(knots) {
		r.Failf("there are %d knots and not %d", len(values), len(knots))
	}
	if err := r.Close(); err != nil {
		return nil, err
	}
	return (*Calibration)(values), nil
}
