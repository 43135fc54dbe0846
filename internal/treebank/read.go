package treebank

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/arcmill/arcmill/internal/conllu"
	"github.com/arcmill/arcmill/sentence"
)

// Read reads treebank files, and the treebank files under folders in the order of their names.
func Read(paths ...string) ([]Sentence, error) {
	var all []Sentence
	for _, path := range paths {
		err := filepath.WalkDir(path, func(file string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || file != path && !strings.HasSuffix(file, ".conllu") {
				return err
			}
			in, err := os.Open(file)
			if err != nil {
				return err
			}
			defer in.Close()
			for reader := conllu.NewReader(in); ; {
				s, err := reader.Read()
				if errors.Is(err, io.EOF) {
					return nil
				} else if err != nil {
					return fmt.Errorf("%s: %w", file, err)
				}
				if !s.HasGraph && s.HasTree {
					for i, t := range s.Tokens {
						s.Arcs = append(s.Arcs, sentence.Arc{Head: t.Head, Dependent: int32(i) + 1, Label: t.Deprel, Origin: sentence.FromParser, Confidence: 1})
					}
				}
				s.Source = file
				all = append(all, Sentence{Sentence: s.Sentence, NewParagraph: s.NewParagraph || s.NewDocument, HasSyntax: s.HasTree,
					HasTraces: s.HasTraces, TraceTypes: s.TraceTypes, ModelLabelled: s.ModelLabelled})
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}
