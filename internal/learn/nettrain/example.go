package nettrain

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/entity"
	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/internal/nlp/transformer"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/sentence"
)

// example is a sentence in the network's terms. A nil list of right classes means that the corpus does not say.
type example struct {
	words                int
	rows                 [][]int32        // for a recurrent encoder: each word's rows of the lexicon, the form's first
	text                 transformer.Text // for a pretrained encoder
	tags, entities, gaps [][]int32        // the right classes
	rareGaps             []int            // the positions of RNR and ICH traces
	steps                []step           // none without syntax
	heads                []int32          // in the tree, if there is one
	further              []parser.Link    // only for a parser that scores arcs
}

// step is one state of the gold derivation.
type step struct {
	features parser.Features
	legal    parser.Legal
	move     int32
}

func (e *example) positions() int { return e.words + 1 }

// exampleMaker remembers the classes of the gaps it has seen, since finding them means a search.
type exampleMaker struct {
	*twin
	gapClasses map[[2]string][]int32
}

func (m exampleMaker) example(s *treebank.Sentence, weight float64) *example {
	e := &example{words: len(s.Tokens), gaps: make([][]int32, len(s.Tokens)+1)}
	for i := range s.Tokens {
		e.tags = append(e.tags, m.Tags.TagClasses(tagset.Of(&s.Tokens[i])))
	}
	m.encoder.read(e, s.Tokens, weight)
	if s.HasEntities && m.Classes.Entities > 0 {
		e.entities = entity.Labels(&s.Sentence, m.Tags.Entities, s.EntityTypes)
	}
	if s.HasTraces {
		annotated := strings.Join(s.TraceTypes, " ")
		for position, types := range tagset.GapsOf(&s.Sentence) {
			key := [2]string{strings.Join(types, " "), annotated}
			if _, seen := m.gapClasses[key]; !seen {
				m.gapClasses[key] = m.Tags.GapClasses(types, s.TraceTypes)
			}
			e.gaps[position] = m.gapClasses[key]
			if hasRareTrace(types) {
				e.rareGaps = append(e.rareGaps, position)
			}
		}
	}
	if s.HasSyntax && m.shape.ParseLayers > 0 {
		if m.Classes.Arcs {
			e.addLinks(m.Scheme.Links(&s.Sentence))
		} else {
			e.addDerivation(m.Scheme, &s.Sentence)
		}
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
	scheme.Derive(s, func(state *parser.State, move int) {
		e.steps = append(e.steps, step{legal: state.Legal(), move: int32(move)})
		state.Features(&e.steps[len(e.steps)-1].features)
	})
	e.steps = slices.Clone(e.steps) // drops the spare capacity, which over millions of words is much
	if s.Tokens[0].Deprel != "" {
		for _, token := range s.Tokens {
			e.heads = append(e.heads, token.Head)
		}
	}
}
