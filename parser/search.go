package parser

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/parser/internal/spanning"
	"github.com/arcmill/arcmill/sentence"
)

// Scorer rates the moves of a transition system. It is the part of a parser that you supply.
type Scorer interface {
	// Score writes a row of [Scheme.Stride] values for each state: scores[i*stride+m] rates move m in states[i].
	// The values are logits, so their softmax over the legal moves is each move's probability. What is written for
	// an illegal move is ignored. scores is not cleared between calls.
	//
	// The states may belong to different sentences, so that a network can score them in one product of matrices.
	// A row must depend on nothing but its own state, or a parse will depend on its batch.
	Score(states []*State, scores []float32)
}

// MaxStates is the most states that one call of Score is given.
const MaxStates = 48

// Search says how to look for the best parse. The zero value is the fastest search that the system has.
type Search struct {
	// Kind names the search. If it is empty, a Beam above 1 means "beam".
	//
	//	greedy      takes the best move in each state
	//	beam        keeps the likeliest derivations of each length
	//	best-first  always extends the likeliest derivation (Sagae and Tsujii 2007)
	//	edmonds     for the system mst: finds the best tree
	//	eisner      for the system mst: finds the best tree without crossing arcs
	Kind string
	// Beam bounds the derivations of each length that beam and best-first search extend; 0 means 8.
	Beam int
}

const (
	defaultBeam = 8
	maxBeam     = 1024
)

// Parser runs a search over batches of sentences. It reuses its memory from one batch to the next, so each goroutine
// needs its own.
type Parser struct {
	scheme *Scheme
	// wide is the search that keeps several derivations, or nil.
	wide interface {
		search(p *Parser, scorer Scorer, start *State) []edge
	}
	// adviser is nil unless Consult set it.
	adviser *adviser
	arcs    arcSearch
	scores  []float32
	terms   []float32 // of one softmax
	states  [lanes]State
	active  []*State
	// edges holds the derivations of the last batch, and spans says where each sentence's lies.
	edges []edge
	spans [][2]int
	graph graph
}

// NewParser returns a parser for one goroutine, or an error if the system has no such search.
func (sc *Scheme) NewParser(search Search) (*Parser, error) {
	if search.Beam < 0 || search.Beam > maxBeam {
		return nil, fmt.Errorf("a beam of %d is out of range: choose 1 to %d", search.Beam, maxBeam)
	}
	kinds := []string{"greedy", "beam", "best-first"}
	if sc.ScoresArcs() {
		kinds = []string{"edmonds", "eisner"}
	} else if search.Beam > 1 {
		search.Kind = cmp.Or(search.Kind, "beam")
	}
	kind, width := cmp.Or(search.Kind, kinds[0]), cmp.Or(search.Beam, defaultBeam)
	if !slices.Contains(kinds, kind) {
		return nil, fmt.Errorf("the system %s has no search %q: choose one of %s", sc.system.name, kind, strings.Join(kinds, ", "))
	}
	p := &Parser{scheme: sc, scores: make([]float32, MaxStates*sc.Stride())}
	switch kind {
	case "beam":
		p.wide = &beam{width: width, pools: [2][]State{make([]State, width), make([]State, width)}}
	case "best-first":
		p.wide = &bestFirst{width: width}
	case "edmonds":
		p.arcs.decode = new(spanning.Edmonds).Decode
	case "eisner":
		p.arcs.decode = new(spanning.Eisner).Decode
	}
	if p.wide == nil && search.Beam > 1 {
		return nil, fmt.Errorf("%s search with the system %s has no beam: leave the beam out", kind, sc.system.name)
	}
	return p, nil
}

// Parse finds a derivation for each sentence and keeps it for [Parser.Detransform]. It only counts the sentences'
// words: reading them is up to the scorer. Whatever the scores are, even NaN, each parse has a tree with one root.
// It panics if the scheme [Scheme.ScoresArcs].
func (p *Parser) Parse(scorer Scorer, sentences []*sentence.Sentence) {
	p.scheme.require(!p.scheme.ScoresArcs(), "Parse", "ParseArcs")
	p.edges, p.spans = p.edges[:0], resize(p.spans, len(sentences))
	if p.wide == nil {
		p.greedy(scorer, sentences)
		return
	}
	for i, start := 0, &p.states[0]; i < len(sentences); i++ {
		if p.begin(start, i, sentences[i]) {
			p.keep(i, p.wide.search(p, scorer, start))
		}
	}
}

// begin loads sentence i and reports whether it needs a decision. If it does not, its derivation is kept.
func (p *Parser) begin(s *State, i int, words *sentence.Sentence) bool {
	s.reset(p.scheme, len(words.Tokens))
	s.Sentence = i
	if s.advance() {
		if p.adviser != nil {
			p.adviser.load(s)
		}
		return true
	}
	p.keep(i, s.edges)
	return false
}

// Detransform writes the result for sentence i of the latest batch into s, which must have the same words. It sets each
// token's Head and Deprel, and replaces Arcs with the graph, sorted by dependent. Prepositions go back into labels from
// the words' lemmas, or from their forms where they have none.
func (p *Parser) Detransform(i int, s *sentence.Sentence) {
	p.graph.detransform(p.scheme, p.edges[p.spans[i][0]:p.spans[i][1]], s)
}

// keep stores the derivation of sentence i, so that its state can serve another.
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
