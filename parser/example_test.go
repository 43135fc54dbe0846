package parser_test

import (
	"fmt"
	"log"

	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/sentence"
)

// situation is all that the scorer looks at: the tags of four words, and the edges built so far.
type situation struct {
	tags   [parser.WordSlots]string
	labels [parser.LabelSlots]int32
}

func situationOf(state *parser.State, s *sentence.Sentence) situation {
	var f parser.Features
	state.Features(&f)
	seen := situation{labels: f.Labels}
	for slot, word := range f.Words {
		if word > 0 { // 0 is the root, and -1 is no word
			seen.tags[slot] = s.Tokens[word-1].UPOS
		}
	}
	return seen
}

// parrot is a parser.Scorer that repeats what the oracle did in the same situation. A real one would generalise.
type parrot struct {
	scheme *parser.Scheme
	moves  map[situation]int
	batch  []*sentence.Sentence
}

func (p *parrot) Score(states []*parser.State, scores []float32) {
	clear(scores)
	for i, state := range states {
		if move, ok := p.moves[situationOf(state, p.batch[state.Sentence])]; ok {
			scores[i*p.scheme.Stride()+move] = 10
		}
	}
}

// This trains a scorer of its own on one sentence, and drives the DAG system with it through another.
func Example() {
	// "Birds" is the subject of both verbs, so it has two heads in the graph.
	gold := &sentence.Sentence{
		Tokens: []sentence.Token{
			{Form: "Birds", UPOS: "NOUN", Head: 2, Deprel: "nsubj"},
			{Form: "like", UPOS: "VERB", Head: 0, Deprel: "root"},
			{Form: "singing", UPOS: "VERB", Head: 2, Deprel: "xcomp"},
		},
		Arcs: []sentence.Arc{
			{Head: 2, Dependent: 1, Label: "nsubj"},
			{Head: 3, Dependent: 1, Label: "nsubj:xsubj"},
			{Head: 0, Dependent: 2, Label: "root"},
			{Head: 2, Dependent: 3, Label: "xcomp"},
		},
	}
	scheme, err := parser.Learn([]*sentence.Sentence{gold}, parser.Options{System: "dag"})
	if err != nil {
		log.Fatal(err)
	}

	scorer := &parrot{scheme: scheme, moves: map[situation]int{}}
	scheme.Derive(gold, func(state *parser.State, move int) {
		scorer.moves[situationOf(state, gold)] = move
		first, second := state.Focus()
		fmt.Printf("at words %d and %d: %v\n", first, second, scheme.Move(move))
	})

	p, err := scheme.NewParser(parser.Search{Beam: 4})
	if err != nil {
		log.Fatal(err)
	}
	s := &sentence.Sentence{Tokens: []sentence.Token{
		{Form: "Prices", UPOS: "NOUN"}, {Form: "kept", UPOS: "VERB"}, {Form: "rising", UPOS: "VERB"},
	}}
	scorer.batch = []*sentence.Sentence{s}
	p.Parse(scorer, scorer.batch)
	p.Detransform(0, s)
	for _, arc := range s.Arcs {
		if arc.Head > 0 {
			fmt.Printf("%s(%s, %s)\n", arc.Label, s.Tokens[arc.Head-1].Form, s.Tokens[arc.Dependent-1].Form)
		}
	}
	// The second move builds the arc from word 3 to word 1. It would cross the arc from the root, so it is lifted to word 2.

	// Output:
	// at words 1 and 2: left-reduce nsubj
	// at words 2 and 3: right-attach nsubj:xsubj
	// at words 2 and 3: right-reduce xcomp
	// nsubj(kept, Prices)
	// nsubj:xsubj(rising, Prices)
	// xcomp(kept, rising)
}
