// Package treebank reads corpora of sentences that people have parsed, in CoNLL-U, CoNLL-X, SDP or Penn format, for
// training and scoring.
package treebank

import (
	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/internal/nlp/traces/paperthreads"
	"github.com/arcmill/arcmill/sentence"
)

// Sentence is an annotated sentence, with what its corpus does and does not annotate.
//
// Arcs holds the whole graph, or a copy of the tree when the corpus has no graph.
// Empty nodes and their arcs are left out. A column that holds "_" is read as empty.
type Sentence struct {
	sentence.Sentence
	// ID is the corpus's own name for the sentence, if it has one.
	ID string
	// Line is where the sentence starts in its file, counted from 1.
	Line int
	// JoinsNext says that no space follows the sentence.
	JoinsNext bool
	// NewParagraph is set on the first sentence of a paragraph or document.
	NewParagraph bool
	// HasSyntax says that the tree and the graph are annotated. Where a graph comes without a tree, Deprel is empty.
	HasSyntax bool
	// HasGraph says that Arcs is the corpus's own graph and not a copy of the tree.
	HasGraph bool
	// HasTraces says that Traces is complete for the types in TraceTypes.
	HasTraces bool
	// TraceTypes lists the annotated types when only some are. It is nil when all are.
	TraceTypes []string
	// HasEntities says that Entities is complete for the types in EntityTypes, or for all if that is nil.
	HasEntities bool
	EntityTypes []string
	// MentionFault is the first bad bracket in the sentence's Entity= marks. It matters only to those who use the Mentions.
	MentionFault error
	// ModelLabelled says that a model made the annotation.
	ModelLabelled bool
	// Doubts are the choices in which that model had a runner-up.
	Doubts []Doubt
	// Threaded is the tree with its traces as words. Only Penn trees that were read as dependencies have it.
	Threaded *paperthreads.Sentence
	// Brackets is the Penn tree that the sentence was read from, if any. As text it takes a tenth of the memory of its nodes.
	Brackets string
	// guessedSpacing says that the corpus keeps only words, so the spaces in Text are made up.
	guessedSpacing bool
}

// Unparsed returns a copy with only the text and the words, and with their lemmas and tags if keepTags is set.
func (s *Sentence) Unparsed(keepTags bool) sentence.Sentence {
	bare := s.Sentence
	bare.Entities = nil
	bare.Tokens, bare.Arcs, bare.Traces = make([]sentence.Token, len(s.Tokens)), nil, nil
	for i, t := range s.Tokens {
		if t.Head, t.Deprel = 0, ""; !keepTags {
			t.Lemma, t.UPOS, t.XPOS, t.Feats = "", "", "", ""
		}
		bare.Tokens[i] = t
	}
	if s.guessedSpacing { // spaces tell opening from closing quotes, and a guess is no evidence
		conllu.SetText(&bare, make([]bool, len(bare.Tokens)))
	}
	return bare
}

// Rows returns pointers to the plain sentences inside a treebank.
func Rows(sentences []Sentence) []*sentence.Sentence {
	rows := make([]*sentence.Sentence, len(sentences))
	for i := range sentences {
		rows[i] = &sentences[i].Sentence
	}
	return rows
}
