package treebank

import (
	"io"

	"github.com/arcmill/arcmill/internal/penn"
)

func readPenn(in io.Reader, options Options) ([]Sentence, error) {
	reader := penn.NewReader(in)
	return collect(func() (Sentence, error) {
		tree, err := reader.Read()
		if err != nil {
			return Sentence{}, err
		}
		return Sentence{Sentence: tree.Sentence(), Line: tree.Line, HasTraces: true}, nil
	})
}
