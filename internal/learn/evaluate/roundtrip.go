package evaluate

import (
	"context"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/parser"
)

// RoundTrip replaces each tree and graph with what is left of it after transform, oracle, moves and detransform.
// The moves are learned from the sentences themselves.
func RoundTrip(ctx context.Context, sentences []treebank.Sentence, options parser.Options) error {
	gold, _ := where(sentences, treebank.Rows(sentences), func(s *treebank.Sentence) bool { return s.HasSyntax })
	scheme, err := parser.Learn(gold, options)
	if err != nil {
		return err
	}
	for _, s := range gold {
		if err := ctx.Err(); err != nil {
			return err
		}
		rebuilt := scheme.RoundTrip(s)
		s.Tokens, s.Arcs = rebuilt.Tokens, rebuilt.Arcs
	}
	return nil
}
