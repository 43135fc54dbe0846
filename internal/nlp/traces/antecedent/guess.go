package antecedent

import (
	"math"

	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
)

// Guess is a list of traces that the tagger thought possible at a position.
type Guess struct {
	Position    int32
	Types       []string
	Probability float32
}

// leastProbability is given to what the tagger did not guess.
const leastProbability = 0.01

// siteType takes NP-NP and PRO-NP as one type, since choosing an antecedent or none settles which it is.
// So it does the two null operators, whose trace settles theirs.
func (v *view) siteType(traceType string) string {
	switch {
	case traceType == tracetype.FreeNP:
		return tracetype.BoundNP
	case traceType == tracetype.NullWhAdv && v.extended:
		return tracetype.NullWhNP
	}
	return traceType
}

// nthOfType returns the nth of the types that count as kind, from 1, or "".
func (v *view) nthOfType(types []string, kind string, n int32) string {
	for _, t := range types {
		if v.siteType(t) == kind {
			if n--; n == 0 {
				return t
			}
		}
	}
	return ""
}

// guessed returns the tagger's probability that a position has at least n traces of a kind, and the part of it in which the nth is PRO-NP.
func (v *view) guessed(kind string, position, n int32) (all, free float32) {
	for i := range v.guesses {
		if g := &v.guesses[i]; g.Position == position {
			if t := v.nthOfType(g.Types, kind, n); t != "" {
				all += g.Probability
				free += g.Probability * float32(flag(t == tracetype.FreeNP))
			}
		}
	}
	return all, free
}

func logOf(probability float32) float32 {
	return float32(math.Log(float64(max(probability, 0) + leastProbability)))
}
