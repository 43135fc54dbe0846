package nettrain

import (
	"math"
	"math/rand/v2"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/sentence"
)

// Word vectors come from a skip-gram that tells the positions of its window apart, which suits syntax.
// Nearly all that a context says about syntax lies in its common words, so those are predicted with a full softmax.
// The counts of each word's contexts are then all that training needs, and a pass is a few matrix products.
const (
	vectorWidth    = 64
	contextClasses = 1024
	pretrainEpochs = 6
	pretrainBatch  = 96
	leastUses      = 3
)

var contextOffsets = [...]int{-2, -1, 1, 2}

// pretrain fills the vectors of the forms that the text uses often enough.
func (l *Lexicon) pretrain(text []*sentence.Sentence, seed uint64) {
	contexts := l.countContexts(text)
	var words []int32
	for row, counts := range contexts {
		if counts.uses >= leastUses {
			words = append(words, int32(row))
		}
	}
	ps := autodiff.NewParameters(seed, kernel.Mixed)
	vectors, predictor := ps.Lexicon(l.vectors.Rows, vectorWidth), ps.Dense(vectorWidth, len(contextOffsets)*contextClasses, 1)
	optimizer, tape, random := autodiff.NewOptimizer(ps), ps.NewTape(), rand.New(rand.NewPCG(seed, 1))

	// A word is visited by the root of its frequency, between once for each type and once for each use.
	var visits []int32
	for _, row := range words {
		for range min(40, int(math.Sqrt(float64(contexts[row].uses)))) {
			visits = append(visits, row)
		}
	}
	steps := pretrainEpochs * len(visits) / pretrainBatch
	picks := make([]autodiff.Pick, pretrainBatch)
	for step := range steps {
		for i := range picks {
			picks[i] = autodiff.Pick{To: int32(i), From: visits[random.IntN(len(visits))]}
		}
		x := tape.Zeros(len(picks), vectorWidth)
		tape.AddRows(x, vectors, picks)
		tape.Random = random
		scores := tape.Affine(predictor, tape.Dropout(0.1, x))
		for i, pick := range picks {
			contexts[pick.From].gradient(scores.Row(i), scores.Gradient.Row(i))
			// Shrinking keeps a rare word from fitting its few contexts exactly.
			kernel.Scale(vectors.Row(int(pick.From)), 1-0.3/float32(contexts[pick.From].uses))
		}
		tape.Backward()
		optimizer.Step([]*autodiff.Tape{tape}, autodiff.Update{Rate: 0.02 * (1 - float32(step)/float32(steps)), Decay: 0.1})
	}
	for _, row := range words {
		vector := vectors.Row(int(row))
		kernel.AddScaled(l.vectors.Row(int(row)), vector, float32(math.Sqrt(vectorWidth/(1e-9+float64(kernel.Dot(vector, vector))))))
	}
}

// contextCounts says how often each class stood at each offset from a word.
type contextCounts struct {
	uses    int
	columns map[uint16]int32
}

func (c contextCounts) gradient(scores, gradient []float32) {
	copy(gradient, scores)
	for offset := range contextOffsets {
		kernel.Softmax(gradient[offset*contextClasses:][:contextClasses])
	}
	for column, count := range c.columns {
		gradient[column] -= float32(count) / float32(c.uses)
	}
}

func (l *Lexicon) countContexts(text []*sentence.Sentence) []contextCounts {
	contexts := make([]contextCounts, l.vectors.Rows)
	var rows []int32
	var classes []uint16
	for _, s := range text {
		rows, classes = rows[:0], classes[:0]
		for _, token := range s.Tokens {
			features := l.rowsOf(token.Form)
			rows, classes = append(rows, features[0]), append(classes, contextClass(features))
		}
		for i, row := range rows {
			if row == network.UnknownRow {
				continue
			}
			c := &contexts[row]
			if c.uses++; c.columns == nil {
				c.columns = map[uint16]int32{}
			}
			for k, offset := range contextOffsets {
				class := uint16(network.EndRow)
				if i+offset >= 0 && i+offset < len(rows) {
					class = classes[i+offset]
				}
				c.columns[uint16(k*contextClasses)+class]++
			}
		}
	}
	return contexts
}

// contextClass is a word's form if that is common, or else its longest common ending.
// The vocabulary is sorted by weight, so the common features are its first rows.
func contextClass(features []int32) uint16 {
	if form := features[0]; form != network.UnknownRow && form < contextClasses {
		return uint16(form)
	}
	for i := len(features) - 1; i > 0; i-- {
		if features[i] < contextClasses {
			return uint16(features[i])
		}
	}
	return uint16(network.UnknownRow)
}
