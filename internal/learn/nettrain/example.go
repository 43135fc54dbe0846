package nettrain

import (
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/internal/nlp/transformer"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/sentence"
)

// example is a sentence in the network's terms. It is made when its batch comes up, as it is larger than the sentence.
type example struct {
	words   int
	rows    [][]int32                // for a recurrent encoder: each word's rows of the lexicon, the form's first
	text    transformer.Text         // for a pretrained encoder
	right   [network.Heads][][]int32 // the right classes, by position
	steps   []step                   // none without syntax
	heads   []int32                  // in the tree, if there is one
	further []parser.Link            // only for a parser that scores arcs
	doubts  []treebank.Doubt
}

// step is one state of the gold derivation.
type step struct {
	features parser.Features
	legal    parser.Legal
	move     int32
}

func (e *example) positions() int { return e.words + 1 }

// example may be called by only one goroutine.
func (n *twin) example(s *treebank.Sentence) *example {
	e := &example{words: len(s.Tokens)}
	if n.settings.SoftLabels {
		e.doubts = s.Doubts
	}
	n.encoder.read(e, s.Tokens)
	for head := range network.Heads {
		e.right[head] = heads[head].right(n, s)
	}
	switch {
	case !s.HasSyntax || n.shape.ParseLayers == 0:
	case n.classes.Arcs:
		e.addLinks(n.Scheme.Links(&s.Sentence))
	default:
		e.addDerivation(n.Scheme, &s.Sentence)
	}
	return e
}

func (e *example) addLinks(links []parser.Link) {
	for _, link := range links {
		e.steps = append(e.steps, step{network.LinkFeatures(link), link.Legal, int32(link.Label)})
		if link.Further {
			e.further = append(e.further, link)
		} else {
			e.heads = append(e.heads, link.Head)
		}
	}
}

func (e *example) addDerivation(scheme *parser.Scheme, s *sentence.Sentence) {
	e.steps = make([]step, 0, 2*e.positions())
	scheme.Derive(s, func(state *parser.State, move int) {
		e.steps = append(e.steps, step{legal: state.Legal(), move: int32(move)})
		state.Features(&e.steps[len(e.steps)-1].features)
	})
	if s.Tokens[0].Deprel != "" {
		for _, token := range s.Tokens {
			e.heads = append(e.heads, token.Head)
		}
	}
}
