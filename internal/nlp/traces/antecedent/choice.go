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
	chooseSharing
)

// Choice is one decision: a list of options, each with its features.
type Choice struct {
	// Features holds places in the table of weights. Option i has those from Ends[i-1] to Ends[i].
	Features []uint32
	Ends     []int32
	// Tagger holds the logarithm of the tagger's probability for each option, and Blend says how to weigh it.
	Tagger []float32
	Blend  int
	// template numbers the features of an option, starting from a value that sets the kind of decision apart.
	start, template hash
}

func (c *Choice) reset(kind hash, blend int) {
	*c = Choice{Features: c.Features[:0], Ends: c.Ends[:0], Tagger: c.Tagger[:0], Blend: blend, start: kind, template: kind}
}

// add gives the present option a feature that joins three values. Its template is its place in the option's list.
func (c *Choice) add(x, y, z hash) {
	c.template++
	c.Features = append(c.Features, place(c.template, x+y*0x9e3779b97f4a7c15+z*0xc2b2ae3d27d4eb4f))
}

func place(template, value hash) uint32 {
	return uint32(hashing.Join(template, value) >> (64 - TableBits))
}

// repeatFor gives the present option a second copy of its features that only sentences of one convention share.
func (c *Choice) repeatFor(convention Convention) {
	first := int32(0)
	if len(c.Ends) > 0 {
		first = c.Ends[len(c.Ends)-1]
	}
	for _, f := range c.Features[first:] {
		c.Features = append(c.Features, f^(0x15a4d<<convention)%(1<<TableBits))
	}
}

// section moves to another series of templates.
func (c *Choice) section(n hash) { c.template = c.start + n<<8 }

func (c *Choice) endOption(tagger float32) {
	c.Ends, c.Tagger, c.template = append(c.Ends, int32(len(c.Features))), append(c.Tagger, tagger), c.start
}

// Option returns the features of option i.
func (c *Choice) Option(i int) []uint32 {
	if i == 0 {
		return c.Features[:c.Ends[0]]
	}
	return c.Features[c.Ends[i-1]:c.Ends[i]]
}

// ParseScore is an option's logit without the tagger.
func (m *Model) ParseScore(c *Choice, i int) float32 {
	weights, sum := (*[1 << TableBits]int8)(m.Weights), int32(0)
	for _, f := range c.Option(i) {
		sum += int32(weights[f%(1<<TableBits)])
	}
	return float32(sum) * WeightUnit
}

// Score appends each option's logit to scores[:0].
func (m *Model) Score(c *Choice, scores []float32) []float32 {
	b := m.Blends[c.Blend]
	scores = scores[:0]
	for i := range c.Ends {
		scores = append(scores, float32(b.Parse*m.ParseScore(c, i))+float32(b.Tagger*c.Tagger[i])) // the conversions forbid fusing, which differs by machine
	}
	scores[0] += b.Nothing
	return scores
}

// Softmax turns logits into probabilities in place.
func Softmax(scores []float32) {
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
