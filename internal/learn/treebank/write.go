package treebank

import (
	"bufio"
	"fmt"
	"io"

	"github.com/arcmill/arcmill/internal/format/conllu"
)

// Writer writes treebank sentences as CoNLL-U that Read reads back.
type Writer struct {
	out  *bufio.Writer
	uses map[string]int
}

// NewWriter writes to out.
func NewWriter(out io.Writer) *Writer {
	return &Writer{out: bufio.NewWriter(out), uses: map[string]int{}}
}

// Write writes and flushes sentences. A sentence keeps its ID, with a number added if an earlier one had the same.
func (w *Writer) Write(sentences []Sentence) error {
	for i := range sentences {
		s := &sentences[i]
		row := conllu.Sentence{
			Sentence: s.Sentence, ID: w.uniqueID(s), NewDocument: s.Index == 0, NewParagraph: s.NewParagraph,
			ModelLabelled: s.ModelLabelled, HasTraces: s.HasTraces, TraceTypes: s.TraceTypes,
		}
		if !s.HasGraph {
			row.Arcs = nil
		}
		if _, err := w.out.Write(conllu.AppendAnnotated(w.out.AvailableBuffer(), &row)); err != nil {
			return err
		}
	}
	return w.out.Flush()
}

func (w *Writer) uniqueID(s *Sentence) string {
	id := s.ID
	if id == "" {
		id = fmt.Sprintf("%s-%d", s.DocID, s.Index+1)
	}
	for w.uses[id]++; w.uses[id] > 1; w.uses[id]++ {
		id = fmt.Sprintf("%s-%d", id, w.uses[id])
	}
	return id
}
