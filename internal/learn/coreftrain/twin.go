package coreftrain

import (
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/nlp/coref"
	"github.com/arcmill/arcmill/internal/nlp/tensor"
)

// twin is the linker's network in float32. coref.Weights describes it.
type twin struct {
	*autodiff.Parameters
	width, stateWidth               int
	reader, roles                   autodiff.Dense
	mentionTable, pairTable, output *autodiff.Parameter
	// habits has a second table of pairs' features for each way of marking that the linker is not to follow.
	// It takes up how much more or less such a corpus links, and is thrown away.
	habits *autodiff.Parameter
}

// The shares of the states, the words and the mentions' vectors that are dropped.
var stateDropout, wordDropout, vectorDropout = float32(K("sd", 0.4)), float32(K("wd", 0.4)), float32(K("vd", 0.15))

func newTwin(seed uint64, width, stateWidth, corpora int) *twin {
	ps := autodiff.NewParameters(seed, kernel.Mixed)
	ps.Whiten = K("whiten", 0) > 0
	_, _, _, _, outputs := coref.Parts(width)
	w := &twin{
		Parameters: ps, width: width, stateWidth: stateWidth, reader: ps.Dense(stateWidth, width, K("gain", 0.5)), roles: ps.Dense(width, outputs, 0.7),
		mentionTable: ps.Lexicon(coref.MentionRows, width), pairTable: ps.Lexicon(coref.PairRows, width),
		output: ps.Table(1, width, 0.2), habits: ps.Lexicon(corpora*coref.PairRows, width),
	}
	w.reader.Weights.Rate = float32(K("rr", 0.5))
	w.mentionTable.Rate = float32(K("mr", 2))
	w.pairTable.Rate = float32(K("pr", 3))
	return w
}

// weights quantises the network.
func (w *twin) weights() coref.Weights {
	return coref.Weights{
		Reader:       tensor.Layer(w.reader.Bias.Data, 1, w.reader.Weights.Floats),
		Roles:        tensor.Layer(w.roles.Bias.Data, coref.Ceiling, w.roles.Weights.Floats),
		MentionTable: tensor.Table(w.mentionTable.Floats), PairTable: tensor.Table(w.pairTable.Floats),
		Output: slices.Clone(w.output.Data),
	}
}

// goOnFrom undoes weights.
func (w *twin) goOnFrom(start *coref.Weights) {
	start.Reader.CopyLayer(w.reader.Bias.Data, 1, w.reader.Weights.Floats)
	start.Roles.CopyLayer(w.roles.Bias.Data, coref.Ceiling, w.roles.Weights.Floats)
	copy(w.mentionTable.Data, start.MentionTable.Floats().Data)
	copy(w.pairTable.Data, start.PairTable.Floats().Data)
	copy(w.output.Data, start.Output)
}

// stretch is some choices that follow each other, and so share most of their mentions.
type stretch struct {
	lesson  *lesson
	choices []choice
	// habit is its corpus's place in twin.habits, or -1.
	habit int
}

// learn adds the gradient of some stretches to a tape, and returns their loss.
func (w *twin) learn(t *autodiff.Tape, stretches []stretch) (loss float64) {
	var (
		mentions                               []*mention
		anaphors, antecedents, features, habit []autodiff.Pick
		choices                                []choice
	)
	for _, s := range stretches {
		rows := map[int32]int32{}
		rowOf := func(i int32) int32 {
			if _, isListed := rows[i]; !isListed {
				rows[i], mentions = int32(len(mentions)), append(mentions, &s.lesson.mentions[i])
			}
			return rows[i]
		}
		for _, c := range s.choices {
			own := rowOf(c.mention)
			for k, o := range c.options {
				pair, used := int32(len(anaphors)), o.Features[:]
				if anaphors = append(anaphors, autodiff.Pick{To: pair, From: own}); k == 0 {
					used = used[:1]
				} else {
					antecedents = append(antecedents, autodiff.Pick{To: pair, From: rowOf(o.Antecedent)})
				}
				for _, row := range used {
					features = append(features, autodiff.Pick{To: pair, From: row})
				}
				if k == 0 && s.habit >= 0 {
					habit = append(habit, autodiff.Pick{To: pair, From: int32(s.habit*coref.PairRows) + used[0]})
				}
			}
		}
		choices = append(choices, s.choices...)
	}

	roles := t.Affine(w.roles, w.vectors(t, mentions))
	anaphor, antecedent, query, key, end := coref.Parts(w.width)
	hidden := t.Zeros(len(anaphors), w.width)
	t.Gather(hidden, roles.SliceColumns(anaphor, w.width), anaphors)
	t.Gather(hidden, roles.SliceColumns(antecedent, w.width), antecedents)
	t.AddRows(hidden, w.pairTable, features)
	t.AddRows(hidden, w.habits, habit)
	hidden = t.Rectify(hidden, coref.Ceiling)

	queries, keys := roles.SliceColumns(query, key-query), roles.SliceColumns(key, end-key)
	pair := 0
	for _, c := range choices {
		var scores, gradient [kernel.Lanes]float32
		own, others := int(anaphors[pair].From), antecedents[:len(c.options)-1]
		for k := range scores {
			scores[k] = autodiff.Impossible
		}
		for k := range c.options {
			if scores[k] = kernel.Dot(hidden.Row(pair+k), w.output.Data); k > 0 {
				scores[k] += kernel.Dot(queries.Row(own), keys.Row(int(others[k-1].From)))
			}
		}
		loss += autodiff.CrossEntropy(scores[:], gradient[:], 1, c.right...)
		for k := range c.options {
			kernel.AddScaled(hidden.Gradient.Row(pair+k), w.output.Data, gradient[k])
			if kernel.AddScaled(t.Gradient(w.output).Data, hidden.Row(pair+k), gradient[k]); k > 0 {
				other := int(others[k-1].From)
				kernel.AddScaled(queries.Gradient.Row(own), keys.Row(other), gradient[k])
				kernel.AddScaled(keys.Gradient.Row(other), queries.Row(own), gradient[k])
			}
		}
		pair, antecedents = pair+len(c.options), antecedents[len(others):]
	}
	t.Backward()
	return loss
}

func (w *twin) vectors(t *autodiff.Tape, mentions []*mention) autodiff.Value {
	states, signed := t.Zeros(len(mentions), w.stateWidth), make([]byte, w.stateWidth)
	var features []autodiff.Pick
	for i, m := range mentions {
		for k, b := range m.state {
			signed[k] = b - kernel.Zero
		}
		kernel.AddScaledBytes(states.Row(i), signed, 1.0/127)
		kernel.Multiply(states.Row(i), states.Row(i), t.Mask(stateDropout, w.stateWidth))
		for f, row := range m.features {
			if f >= coref.LexicalFeatures || t.Random == nil || t.Random.Float32() >= wordDropout {
				features = append(features, autodiff.Pick{To: int32(i), From: row})
			}
		}
	}
	vectors := t.Affine(w.reader, states)
	t.AddRows(vectors, w.mentionTable, features)
	return t.Dropout(vectorDropout, t.Rectify(vectors, coref.Ceiling))
}
