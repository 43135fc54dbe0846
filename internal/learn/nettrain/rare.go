package nettrain

import (
	"math"
	"slices"

	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
)

func hasRareTrace(types []string) bool {
	return slices.Contains(types, tracetype.RightNode) || slices.Contains(types, tracetype.Displaced)
}

// discountRareTraces takes out of the tagger's odds the factor that the greater weight of those traces has put in.
func (t *Trainer) discountRareTraces(weights network.Weights) {
	tagger := weights.Tensors[network.TaggerTensor]
	gaps := t.twin.Classes.Split(tagger.Bias()).Gaps
	for class, types := range t.twin.Tags.Gaps {
		if hasRareTrace(types) {
			gaps[class] -= float32(math.Log1p(float64(t.settings.RareTraces)))
		}
	}
}
