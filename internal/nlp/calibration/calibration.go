// Package calibration turns the parser's confidence in an arc into the share of such arcs that are right.
package calibration

import (
	"errors"

	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/sentence"
)

// Knots are the confidences at which a Curve is fitted. They crowd towards 1, as arcs do. Models depend on them.
var Knots = [...]float32{0, 0.2, 0.4, 0.6, 0.75, 0.85, 0.93, 0.97, 0.99, 0.997, 0.9995, 1}

// Curve maps an arc's confidence to the share of such arcs that were right on held-out data. A learner that
// has only seen the oracle's states is too sure of itself. The map is linear between knots, and never falls.
type Curve [len(Knots)]float32

// Locate returns the knot below a confidence, and how far that lies towards the next one.
func Locate(confidence float32) (knot int, share float32) {
	knot = len(Knots) - 2
	for knot > 0 && confidence < Knots[knot] {
		knot--
	}
	return knot, (confidence - Knots[knot]) / (Knots[knot+1] - Knots[knot])
}

// Apply corrects the confidence of each arc of a fresh parse.
func (c *Curve) Apply(s *sentence.Sentence) {
	for i := range s.Arcs {
		s.Arcs[i].Confidence = c.At(s.Arcs[i].Confidence)
	}
}

// At returns one corrected confidence.
func (c *Curve) At(confidence float32) float32 {
	knot, share := Locate(confidence)
	return probability(c[knot] + float32(share*(c[knot+1]-c[knot])))
}

// probability brings p into [0, 1], even if a damaged curve made it NaN.
func probability(p float32) float32 {
	if p > 0 {
		return min(p, 1)
	}
	return 0
}

const version = 1

// MarshalBinary writes the calibration for Unmarshal.
func (c *Curve) MarshalBinary() ([]byte, error) {
	var w wire.Writer
	w.Int(version)
	wire.PutList(&w, c[:])
	return w.Bytes(), nil
}

// Unmarshal reads a calibration.
func Unmarshal(data []byte) (*Curve, error) {
	r := wire.NewReader(data)
	if r.Int(1, 1<<20) > version {
		return nil, errors.New("the calibration is too new for this arcmill: install a newer one")
	}
	values := wire.List[float32](r)
	if len(values) != len(Knots) {
		r.Failf("there are %d knots and not %d", len(values), len(Knots))
	}
	if err := r.Close(); err != nil {
		return nil, err
	}
	return (*Curve)(values), nil
}
