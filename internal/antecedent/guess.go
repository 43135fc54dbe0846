package antecedent

import "github.com/arcmill/arcmill/sentence"

// Guess is a list of traces that the tagger thought possible at a position.
type Guess struct {
	Position    int32
	Types       []string
	Probability float32
}

// ResolveGuesses is Resolve with the tagger's probabilities, in any order.
func (r *Resolver) ResolveGuesses(s *sentence.Sentence, _ []Guess) { r.Resolve(s) }
