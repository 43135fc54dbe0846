package parser

import (
	"fmt"

	"github.com/arcmill/arcmill/sentence"
)

// Scorer is a learned model of moves.
type Scorer interface {
	// Score writes one row of Stride logits for each state. A row must depend on nothing but its own state.
	Score(states []*State, scores []float32)
}

// MaxStates is the most states that one call of Score is given.
const MaxStates = 48

// Search says how to look for the best derivation. The zero value is greedy.
type Search struct {
	// Kind is "greedy", "beam" or "best-first". If it is empty, a Beam above 1 means "beam".
	Kind string
	// Beam bounds the states that are kept for each step of a derivation.
	Beam int
}

// Parser holds one worker's scratch memory.
type Parser struct {
	scheme *Scheme
	scores []float32
	states [MaxStates]State
	active []*State
	// edges holds the derivations of the last batch, and spans says where each sentence's lies.
	edges []edge
	spans [][2]int
	graph graph
}

// NewParser returns a parser for one goroutine.
func (sc *Scheme) NewParser(search Search) (*Parser, error) {
	if search.Kind != "" && search.Kind != "greedy" || search.Beam > 1 {
		return nil, fmt.Errorf("there is no search %q with a beam of %d: choose greedy", search.Kind, search.Beam)
	}
	return &Parser{scheme: sc, scores: make([]float32, MaxStates*sc.Stride())}, nil
}

// Parse finds a derivation for each sentence and keeps it for Detransform.
func (p *Parser) Parse(scorer Scorer, sentences []*sentence.Sentence) {
	p.edges, p.spans = p.edges[:0], resize(p.spans, len(sentences))
	p.greedy(scorer, sentences)
}

// Detransform writes the tree and the graph of sentence i of the last Parse. It needs the words' lemmas.
func (p *Parser) Detransform(i int, s *sentence.Sentence) {
	p.graph.detransform(p.scheme, p.edges[p.spans[i][0]:p.spans[i][1]], s)
}

func (p *Parser) keep(i int, edges []edge) {
	p.spans[i] = [2]int{len(p.edges), len(p.edges) + len(edges)}
	p.edges = append(p.edges, edges...)
}

// advance makes the moves that are forced, and reports whether there is then a choice.
func (s *State) advance() bool {
	for !s.done() {
		m := s.scheme.forced(s.legal)
		if m == none {
			return true
		}
		s.take(m, certain)
	}
	return false
}
