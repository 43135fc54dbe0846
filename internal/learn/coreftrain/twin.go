package coreftrain

import (
	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/nlp/coref"
)

// width is that of one member.
const width = kernel.Panel

// twin is one member of the linker's network, in float32. coref.Weights describes it.
type twin struct {
	*autodiff.Parameters
	stateWidth int
	// dropout is the share of the states and words that is dropped. Of the vectors a third as much is.
	dropout                         float32
	reader, roles                   autodiff.Dense
	mentionTable, pairTable, output *autodiff.Parameter
	// habits has a second table of pairs' features for each way of marking that the linker is not to follow.
	// It takes up how much more or less such a corpus links, and is thrown away.
	habits *autodiff.Parameter
}

func newTwin(seed uint64, stateWidth, corpora int, dropout float32) *twin {
	ps := autodiff.NewParameters(seed, kernel.Mixed)
	_, _, _, _, outputs := coref.Parts(width)
	w := &twin{
		Parameters: ps, stateWidth: stateWidth, dropout: dropout,
		reader: ps.Dense(stateWidth, width, 0.5), roles: ps.Dense(width, outputs, 0.7),
		mentionTable: ps.Lexicon(coref.MentionRows, width), pairTable: ps.Lexicon(coref.PairRows, width),
		output: ps.Table(1, width, 0.2), habits: ps.Lexicon(corpora*coref.PairRows, width),
	}
	w.reader.Weights.Rate, w.mentionTable.Rate = 0.5, 2
	return w
}

// stretch is some choices that follow each other, and so share most of their mentions.
type stretch struct {
	lesson  *lesson
	choices []choice
	// habit is its corpus's place in twin.habits, or -1.
	habit int
}

// learn adds the gradient of some stretches to a tape.
func (w *twin) learn(t *autodiff.Tape, stretches []stretch) {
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
					features = append(features, autodiff.Pick{To: pair, From: int32(row)})
				}
				if k == 0 && s.habit >= 0 {
					habit = append(habit, autodiff.Pick{To: pair, From: int32(s.habit*coref.PairRows) + int32(used[0])})
				}
			}
		}
		choices = append(choices, s.choices...)
	}

	roles := t.Affine(w.roles, w.vectors(t, mentions))
	anaphor, antecedent, query, key, end := coref.Parts(width)
	hidden := t.Zeros(len(anaphors), width)
	t.Gather(hidden, roles.SliceColumns(anaphor, width), anaphors)
	t.Gather(hidden, roles.SliceColumns(antecedent, width), antecedents)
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
		autodiff.CrossEntropy(scores[:], gradient[:], 1, c.right...)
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
}

func (w *twin) vectors(t *autodiff.Tape, mentions []*mention) autodiff.Value {
	states, signed := t.Zeros(len(mentions), w.stateWidth), make([]byte, w.stateWidth)
	var features []autodiff.Pick
	for i, m := range mentions {
		for k, b := range m.state {
			signed[k] = b - kernel.Zero
		}
		kernel.AddScaledBytes(states.Row(i), signed, 1.0/127)
		kernel.Multiply(states.Row(i), states.Row(i), t.Mask(w.dropout, w.stateWidth))
		for f, row := range m.features {
			if f >= coref.LexicalFeatures || t.Random.Float32() >= w.dropout {
				features = append(features, autodiff.Pick{To: int32(i), From: int32(row)})
			}
		}
	}
	vectors := t.Affine(w.reader, states)
	t.AddRows(vectors, w.mentionTable, features)
	return t.Dropout(w.dropout/3, t.Rectify(vectors, coref.Ceiling))
}
