package metric

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/sentence"
)

// chained gives each word the chain that its letter stands for. A dot is in none.
func chained(words, chains string) []sentence.Sentence {
	var row sentence.Sentence
	for i, word := range strings.Fields(words) {
		row.Tokens = append(row.Tokens, sentence.Token{Form: word})
		if chains[i] != '.' {
			row.Mentions = append(row.Mentions, sentence.Mention{Start: int32(i), End: int32(i + 1), Chain: int64(chains[i])})
		}
	}
	return []sentence.Sentence{row}
}

func TestChainScores(t *testing.T) {
	const words = "a b c d e f g h i j"
	var c ChainScores
	c.Add(chained(words, "xxxyyyy..z"), chained(words, "ppqq.rrrrs"))
	got := fmt.Sprintf("%.1f %.1f, %.1f %.1f, %.1f %.1f", c.MUC.P(), c.MUC.R(), c.BCubed.P(), c.BCubed.R(), c.CEAF.P(), c.CEAF.R())
	if want := "40.0 40.0, 50.0 41.7, 43.3 65.0"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAPronounIsRightIfItsReferentHoldsANounOfItsChain(t *testing.T) {
	const words = "Lopez she her boat it they"
	parsed := chained(words, "xxxyyz")
	for i, referent := range map[int]string{1: "Maria Lopez", 2: "the boat", 5: "Maria Lopez"} {
		parsed[0].Mentions[i].Referent, parsed[0].Mentions[i].Confidence = &referent, 0.5
	}
	var c ChainScores
	if c.Add(chained(words, "xxxyy."), parsed); c.Pronouns != (Count{Right: 1, Gold: 3, System: 3}) {
		t.Errorf("got %+v", c.Pronouns)
	}
	if got := c.CalibrationError(); math.Abs(got-100.0/6) > 1e-9 {
		t.Errorf("one of three is right at a confidence of a half, which is off by %v", got)
	}
}

func TestTheBestAssignmentIsNotTheGreedyOne(t *testing.T) {
	if got := bestAssignment([][]float64{{0.9, 0.8, 0, 0}, {0.7, 0, 0, 0}, {0, 0.6, 0.1, 0.2}}); math.Abs(got-1.7) > 1e-9 {
		t.Errorf("got %v", got)
	}
}
