package treebank

import (
	"io"

	"github.com/arcmill/arcmill/internal/learn/penn"
)

func readPenn(in io.Reader, options Options) ([]Sentence, error) {
	reader := penn.NewReader(in)
	return collect(func() (Sentence, error) {
		tree, err := reader.Read()
		if err != nil {
			return Sentence{}, err
		}
		if options.ForTraining {
			tree.RetypeNullAdverbs()
		}
		s := Sentence{Line: tree.Line, Brackets: tree.String(), guessedSpacing: true, HasTraces: true, HasSyntax: options.PennSyntax, HasGraph: options.PennSyntax}
		if options.PennSyntax {
			s.Sentence, s.Threaded = tree.Dependencies()
		} else {
			s.Sentence = tree.Sentence()
		}
		return s, nil
	})
}
