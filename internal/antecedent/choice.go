package antecedent

import (
	"math"
	"math/bits"

	"github.com/arcmill/arcmill/internal/feature"
)

type hash = feature.Hash

// choice is one decision: a list of options, each with its features.
type choice struct {
	// features holds places in the table of weights. Option i has those from ends[i-1] to ends[i].
	features []uint32
	ends     []int32
	// template numbers the features of an option, starting from a value that sets the kind of decision apart.
	start, template hash
}

func (c *choice) reset(kind hash) {
	c.features, c.ends, c.start, c.template = c.features[:0], c.ends[:0], kind, kind
}

// add gives the present option a feature that joins three values. Its template is its place in the option's list.
func (c *choice) add(x, y, z hash) {
	c.template++
	c.features = append(c.features, uint32(feature.Join(c.template, x+y*0x9e3779b97f4a7c15+z*0xc2b2ae3d27d4eb4f)>>(64-tableBits)))
}

// section moves to another series of templates.
func (c *choice) section(n hash) { c.template = c.start + n<<8 }

func (c *choice) endOption() {
	c.ends, c.template = append(c.ends, int32(len(c.features))), c.start
}

func (c *choice) option(i int) []uint32 {
	if i == 0 {
		return c.features[:c.ends[0]]
	}
	return c.features[c.ends[i-1]:c.ends[i]]
}

// score appends each option's logit to scores[:0].
func (m *Model) score(c *choice, scores []float32) []float32 {
	scores = scores[:0]
	weights := (*[1 << tableBits]int8)(m.weights)
	for i := range c.ends {
		sum := int32(0)
		for _, f := range c.option(i) {
			sum += int32(weights[f%(1<<tableBits)])
		}
		scores = append(scores, float32(sum)*weightUnit)
	}
	return scores
}

// softmax turns logits into probabilities in place.
func softmax(scores []float32) {
	top, sum := scores[0], float32(0)
	for _, s := range scores {
		top = max(top, s)
	}
	for i, s := range scores {
		scores[i] = float32(math.Exp(float64(s - top)))
		sum += scores[i]
	}
	for i := range scores {
		scores[i] /= sum
	}
}

func flag(b bool) hash {
	if b {
		return 1
	}
	return 0
}

// bucket groups a signed distance by its order of magnitude.
func bucket(distance int32) hash {
	if distance < 0 {
		return 32 + bucket(-distance)
	}
	return hash(min(bits.Len32(uint32(distance)), 6))
}

// side is 0, 1 or 2 as a is below, at or above b.
func side(a, b int32) hash { return flag(a >= b) + flag(a > b) }
