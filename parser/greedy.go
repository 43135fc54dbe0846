package parser

import "github.com/arcmill/arcmill/sentence"

// lanes is the number of sentences in lockstep. With more, what a network keeps about them falls out of the cache.
const lanes = 12

// greedy takes the best move in each state. Sentences go in lockstep so that the scorer can multiply matrices.
func (p *Parser) greedy(scorer Scorer, sentences []*sentence.Sentence) {
	stride, next := p.scheme.Stride(), 0
	// start loads s with the next sentence that needs a decision, and reports whether there is one.
	start := func(s *State) bool {
		for next < len(sentences) {
			if next++; p.begin(s, next-1, sentences[next-1]) {
				return true
			}
		}
		return false
	}
	p.active = p.active[:0]
	for i := range p.states {
		if start(&p.states[i]) {
			p.active = append(p.active, &p.states[i])
		}
	}
	for len(p.active) > 0 {
		scorer.Score(p.active, p.scores[:len(p.active)*stride])
		going := p.active[:0]
		for i, s := range p.active {
			d := p.decide(s, p.scores[i*stride:][:stride])
			s.take(d.best, d.odds(d.best))
			if !s.advance() {
				if p.keep(s.Sentence, s.edges); !start(s) {
					continue
				}
			}
			going = append(going, s)
		}
		p.active = going
	}
}
