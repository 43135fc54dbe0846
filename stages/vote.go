package stages

import (
	"cmp"
	"slices"

	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/internal/nlp/traces/antecedent"
	"github.com/arcmill/arcmill/sentence"
)

// copies gives a member of an ensemble sentences of its own to write on.
func copies(sentences []*sentence.Sentence) []*sentence.Sentence {
	own := make([]*sentence.Sentence, len(sentences))
	for i, s := range sentences {
		own[i] = &sentence.Sentence{Status: s.Status, Tokens: slices.Clone(s.Tokens)}
	}
	return own
}

// eachBallot calls vote with the members' versions of each sentence.
func (w *worker) eachBallot(vote func(versions []*sentence.Sentence, weights []float64, into *sentence.Sentence)) {
	versions := make([]*sentence.Sentence, len(w.members))
	for i, s := range w.sentences {
		for k, m := range w.members {
			versions[k] = m.sentences[i]
		}
		vote(versions, w.weights, s)
	}
}

// plurality returns the first voter with the most weight behind its answer.
func plurality(weights []float64, agree func(a, b int) bool) (winner int) {
	most := 0.0
	for a := range weights {
		support := 0.0
		for b, weight := range weights {
			if agree(a, b) {
				support += weight
			}
		}
		if support > most {
			winner, most = a, support
		}
	}
	return winner
}

// voteOnTags decides each word's tag and each gap's traces. A model that found no trace in the sentence
// may have none in its treebank, so it abstains.
func voteOnTags(versions []*sentence.Sentence, weights []float64, into *sentence.Sentence) {
	for i := range into.Tokens {
		winner := plurality(weights, func(a, b int) bool {
			return tagset.Of(&versions[a].Tokens[i]) == tagset.Of(&versions[b].Tokens[i])
		})
		into.Tokens[i] = versions[winner].Tokens[i]
	}
	gaps := make([][][]string, len(versions))
	for k, version := range versions {
		gaps[k] = tagset.GapsOf(version)
	}
	into.Traces = nil
	for position := range len(into.Tokens) + 1 {
		winner := plurality(weights, func(a, b int) bool {
			return len(versions[b].Traces) > 0 && slices.Equal(gaps[a][position], gaps[b][position])
		})
		for _, kind := range gaps[winner][position] {
			into.Traces = append(into.Traces, sentence.Trace{Type: kind, Position: int32(position)})
		}
	}
}

// pooledGuesses returns the weighted mean of the guesses in sentence i, over the members that have learned traces.
func (w *worker) pooledGuesses(i int) (pooled []antecedent.Guess) {
	var sums []float64
	total := 0.0
	for k, m := range w.members {
		if len(m.model.Tags.Gaps) > 1 {
			total += w.weights[k]
		}
		for _, guess := range m.guesses[i] {
			at := slices.IndexFunc(pooled, func(g antecedent.Guess) bool {
				return g.Position == guess.Position && slices.Equal(g.Types, guess.Types)
			})
			if at < 0 {
				at, pooled, sums = len(pooled), append(pooled, guess), append(sums, 0)
			}
			sums[at] += w.weights[k] * float64(guess.Probability)
		}
	}
	for at, sum := range sums {
		pooled[at].Probability = float32(sum / total)
	}
	return pooled
}

// voteOnEntities keeps the entities that have more than half of the weight of the members that have learned any.
// Two such never overlap, since some member has both. A tie goes to the first of those members.
func (w *worker) voteOnEntities(versions []*sentence.Sentence, weights []float64, into *sentence.Sentence) {
	into.Entities = nil
	for _, version := range versions {
		for _, candidate := range version.Entities {
			margin, tieBreak := 0.0, 0.0
			for k, m := range w.members {
				if len(m.model.Tags.Entities) == 0 {
					continue
				}
				vote := -weights[k]
				if slices.Contains(versions[k].Entities, candidate) {
					vote = weights[k]
				}
				margin, tieBreak = margin+vote, cmp.Or(tieBreak, vote)
			}
			if cmp.Or(margin, tieBreak) > 0 && !slices.Contains(into.Entities, candidate) {
				into.Entities = append(into.Entities, candidate)
			}
		}
	}
	slices.SortFunc(into.Entities, func(a, b sentence.Entity) int { return cmp.Compare(a.Start, b.Start) })
}
