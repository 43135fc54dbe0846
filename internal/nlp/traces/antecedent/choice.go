package antecedent

import (
	"math"
	"math/bits"

	"github.com/arcmill/arcmill/internal/base/hashing"
)

type hash = hashing.Hash

// The decisions, whose features are kept apart.
const (
	chooseBinder hash = iota + 1
	chooseStart
	chooseEnd
	chooseSite
	chooseLanding
	chooseStyle
)

// choice is one decision: a list of options, each with its features.
type choice struct {
	// features holds places in the table of weights. Option i has those from ends[i-1] to ends[i].
	features []uint32
	ends     []int32
	// tagger holds the logarithm of the tagger's probability for each option, and blend says how to weigh it.
	tagger []float32
	blend  int
	// template numbers the features of an option, starting from a value that sets the kind of decision apart.
	start, template hash
}

func (c *choice) reset(kind hash, blend int) {
	*c = choice{features: c.features[:0], ends: c.ends[:0], tagger: c.tagger[:0], blend: blend, start: kind, template: kind}
}

// add gives the present option a feature that joins three values. Its template is its place in the option's list.
func (c *choice) add(x, y, z hash) {
	c.template++
	c.features = append(c.features, place(c.template, x+y*0x9e3779b97f4a7c15+z*0xc2b2ae3d27d4eb4f))
}

func place(template, value hash) uint32 {
	return uint32(hashing.Join(template, value) >> (64 - tableBits))
}

// repeatFor gives the present option a second copy of its features that only sentences of one style share.
func (c *choice) repeatFor(style int) {
	first := int32(0)
	if len(c.ends) > 0 {
		first = c.ends[len(c.ends)-1]
	}
	for _, f := range c.features[first:] {
		c.features = append(c.features, f^(0x15a4d<<style)%(1<<tableBits))
	}
}

// section moves to another series of templates.
func (c *choice) section(n hash) { c.template = c.start + n<<8 }

func (c *choice) endOption(tagger float32) {
	c.ends, c.tagger, c.template = append(c.ends, int32(len(c.features))), append(c.tagger, tagger), c.start
}

func (c *choice) option(i int) []uint32 {
	if i == 0 {
		return c.features[:c.ends[0]]
	}
	return c.features[c.ends[i-1]:c.ends[i]]
}

// parseScore is an option's logit without the tagger.
func (m *Model) parseScore(c *choice, i int) float32 {
	weights, sum := (*[1 << tableBits]int8)(m.weights), int32(0)
	for _, f := range c.option(i) {
		sum += int32(weights[f%(1<<tableBits)])
	}
	return float32(sum) * weightUnit
}

// score appends each option's logit to scores[:0].
func (m *Model) score(c *choice, scores []float32) []float32 {
	b := m.blends[c.blend]
	scores = scores[:0]
	for i := range c.ends {
		scores = append(scores, float32(b.parse*m.parseScore(c, i))+float32(b.tagger*c.tagger[i])) // the conversions forbid fusing, which differs by machine
	}
	scores[0] += b.nothing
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
