package treebank

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/sentence"
)

// collect calls next until the input ends.
func collect(next func() (Sentence, error)) ([]Sentence, error) {
	var sentences []Sentence
	for {
		s, err := next()
		if errors.Is(err, io.EOF) {
			return sentences, nil
		} else if err != nil {
			return nil, err
		}
		sentences = append(sentences, s)
	}
}

func readCoNLLU(in io.Reader, _ Options) ([]Sentence, error) {
	reader := conllu.NewReader(in)
	sentences, err := collect(func() (Sentence, error) {
		s, err := reader.Read()
		if err != nil {
			return Sentence{}, err
		}
		return fromCoNLLU(s)
	})
	// A model that found traces anywhere looked for them everywhere.
	if slices.ContainsFunc(sentences, func(s Sentence) bool { return s.ModelLabelled && len(s.Traces) > 0 }) {
		for i := range sentences {
			sentences[i].HasTraces = sentences[i].HasTraces || sentences[i].ModelLabelled
		}
	}
	completeEntityTypes(sentences)
	return sentences, err
}

func fromCoNLLU(read *conllu.Sentence) (Sentence, error) {
	s := Sentence{
		Sentence: read.Sentence, ID: read.ID, Line: read.Line, NewParagraph: read.NewParagraph || read.NewDocument,
		HasSyntax: read.HasTree || read.HasGraph, HasGraph: read.HasGraph, JoinsNext: read.JoinsNext,
		HasTraces: read.HasTraces, TraceTypes: read.TraceTypes, ModelLabelled: read.ModelLabelled,
		HasEntities: read.HasEntities, EntityTypes: read.EntityTypes, MentionFault: read.MentionFault,
	}
	s.Arcs = slices.DeleteFunc(s.Arcs, func(arc sentence.Arc) bool { return arc.Origin == sentence.FromTrace })
	if !s.HasSyntax {
		return s, nil
	}
	if word := wordOnCycle(s.Tokens); word != 0 {
		return s, fmt.Errorf("line %d: word %d of this sentence is its own ancestor; HEAD must form a tree", s.Line, word)
	}
	if !s.HasGraph {
		s.Arcs = treeArcs(s.Tokens)
	}
	return s, nil
}

func wordOnCycle(words []sentence.Token) int32 {
	visitor := make([]int, len(words)+1) // the first word whose climb passed here
	for start := 1; start <= len(words); start++ {
		word := int32(start)
		for word != 0 && visitor[word] == 0 {
			visitor[word], word = start, words[word-1].Head
		}
		if visitor[word] == start {
			return word
		}
	}
	return 0
}

func treeArcs(words []sentence.Token) []sentence.Arc {
	arcs := make([]sentence.Arc, len(words))
	for i, word := range words {
		arcs[i] = goldArc(word.Head, int32(i)+1, word.Deprel)
	}
	return arcs
}

func goldArc(head, dependent int32, label string) sentence.Arc {
	return sentence.Arc{Head: head, Dependent: dependent, Label: label, Origin: sentence.FromParser, Confidence: 1}
}

// readCoNLLX reads the format of the 2006 and 2007 shared tasks. Its first eight columns are those of CoNLL-U,
// with the coarse tag for UPOS. The projective head and label are ignored.
func readCoNLLX(in io.Reader, _ Options) ([]Sentence, error) {
	reader := conllu.NewReader(in)
	return collect(func() (Sentence, error) {
		block, err := nextBlock(reader)
		if err != nil {
			return Sentence{}, err
		}
		for i, line := range block.Lines {
			if line[0] == '#' {
				continue
			}
			columns := splitColumns(line)
			if len(columns) < 8 || len(columns) > 10 {
				return Sentence{}, block.Errorf(i, "CoNLL-X has 8 to 10 columns, but the line has %d", len(columns))
			}
			if len(columns) == 10 && strings.Contains(columns[8], ":") { // CoNLL-U under the older extension
				continue
			}
			block.Lines[i] = strings.Join(columns[:8], "\t") + "\t_\t_"
		}
		s, err := block.Parse()
		if err != nil {
			return Sentence{}, err
		}
		return fromCoNLLU(s)
	})
}

// nextBlock skips blocks that hold only comments.
func nextBlock(reader *conllu.Reader) (conllu.Block, error) {
	for {
		block, err := reader.ReadBlock()
		if err != nil || !block.OnlyComments() {
			return block, err
		}
	}
}

// splitColumns splits at tabs, or at spaces in a line that has none.
func splitColumns(line string) []string {
	if strings.Contains(line, "\t") {
		return strings.Split(strings.TrimRight(line, "\t "), "\t")
	}
	return strings.Fields(line)
}
