// Package metric compares parsed sentences with gold ones. Scores are in per cent.
package metric

import (
	"encoding/json"
	"math"
)

// Count holds what precision and recall are made of.
type Count struct{ Right, Gold, System int }

// P returns the precision.
func (c Count) P() float64 { return 100 * float64(c.Right) / float64(max(c.System, 1)) }

// R returns the recall.
func (c Count) R() float64 { return 100 * float64(c.Right) / float64(max(c.Gold, 1)) }

// F returns the harmonic mean of precision and recall.
func (c Count) F() float64 { return 200 * float64(c.Right) / float64(max(c.Gold+c.System, 1)) }

// Plus returns the sum of two counts.
func (c Count) Plus(other Count) Count {
	return Count{c.Right + other.Right, c.Gold + other.Gold, c.System + other.System}
}

// MarshalJSON writes the scores, to two decimals, beside the counts.
func (c Count) MarshalJSON() ([]byte, error) {
	round := func(x float64) float64 { return math.RoundToEven(100*x) / 100 }
	return json.Marshal(struct {
		P      float64 `json:"p"`
		R      float64 `json:"r"`
		F      float64 `json:"f"`
		Right  int     `json:"right"`
		Gold   int     `json:"gold"`
		System int     `json:"system"`
	}{round(c.P()), round(c.R()), round(c.F()), c.Right, c.Gold, c.System})
}

// one counts an item that both sides have.
func one(right bool) Count {
	if right {
		return Count{1, 1, 1}
	}
	return Count{0, 1, 1}
}

// bag counts the items of one sentence on both sides.
type bag[Item comparable] map[Item]Count

func (b bag[Item]) add(item Item, side Count) {
	c := b[item].Plus(side)
	c.Right = min(c.Gold, c.System)
	b[item] = c
}

var (
	inGold   = Count{Gold: 1}
	inSystem = Count{System: 1}
)

func (b bag[Item]) total() (sum Count) {
	for _, c := range b {
		sum = sum.Plus(c)
	}
	return sum
}

func (c Count) exact() bool { return c.Right == c.Gold && c.Right == c.System }
