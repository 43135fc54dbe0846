package stages

import "github.com/arcmill/arcmill/internal/nlp/traces/antecedent"

// recoverAntecedents follows the first model's threads if it has them, and otherwise asks the ranker.
func (w *worker) recoverAntecedents() {
	first := w.members[0]
	if first.model.Threads != nil {
		first.followThreads(w.sentences)
		return
	}
	if w.resolver == nil {
		return
	}
	for i, s := range w.sentences {
		switch {
		case first.keepTraces:
			w.resolver.ResolveGiven(s)
		case len(w.members) > 1:
			w.resolver.Resolve(s, w.pooledGuesses(i))
		default:
			w.resolver.Resolve(s, first.guesses[i])
		}
	}
}

// Guesses returns the traces that the first model's tagger thought possible in sentence i of the batch.
// Training reads them through Batch.Work, to learn antecedents from.
func (w *worker) Guesses(i int) []antecedent.Guess { return w.members[0].guesses[i] }
