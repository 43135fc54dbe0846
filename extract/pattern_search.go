package extract

import (
	"encoding/binary"
	"slices"
	"sync"

	"github.com/arcmill/arcmill/sentence"
)

// search matches patterns against one sentence by backtracking. It can be used again without allocating.
//
// Each of its matching methods calls next for every way in which its part of the pattern fits.
// Next reports whether to stop, and so does the method.
type search struct {
	pattern *Pattern
	row     *sentence.Sentence
	// The graph is indexed when the first relation needs it, since most sentences fail at the first node.
	graph   graph
	indexed bool
	// The clauses are read at the first match, for the same reason.
	reader            reader
	isRead, isEnglish bool
	names             listedNames
	// bound holds the match's word and then each name's, with 0 for none. found holds a copy of it for each match.
	bound, found []int32
	// governor is the head that the pattern has found for its first node, or 0. governors has it for each match.
	governor  int32
	governors []int32
	seen      map[string]bool
	key       []byte
	// candidates is a stack of the words that each open relation has yet to try.
	candidates []int32
	walk       walk
	steps      int
	// starts are the words at which the first node is tried, and present those that meet each anchor of some Rules.
	starts  wordMask
	present []wordMask
}

var searches = sync.Pool{New: func() any { return &search{seen: map[string]bool{}} }}

// begin takes a row that passed checkRow. The patterns that then run on it must have the same options.
func (s *search) begin(row *sentence.Sentence) {
	s.row, s.indexed, s.isRead, s.starts = row, false, false, allWords
	s.names.begin(row)
}

func (s *search) run(p *Pattern) {
	s.pattern, s.steps, s.governors = p, 0, s.governors[:0]
	s.bound, s.found, s.candidates = zeroed(s.bound, len(p.names)+1), s.found[:0], s.candidates[:0]
	if len(s.seen) > 0 {
		clear(s.seen)
	}
	s.parts(0)
}

// parts tries each part of the pattern, from the ith on, at every word.
func (s *search) parts(i int) bool {
	if i == len(s.pattern.parts) {
		return s.record()
	}
	next := func() bool { return s.parts(i + 1) }
	for w := int32(1); int(w) <= len(s.row.Tokens); w++ {
		if i == 0 {
			if s.bound[0] = w; s.starts&maskOf(w) == 0 {
				continue
			}
		}
		if s.node(s.pattern.parts[i], w, next) {
			return true
		}
	}
	return false
}

// record keeps the present match unless it repeats one.
func (s *search) record() bool {
	s.key = s.key[:0]
	for i, w := range s.bound {
		if s.pattern.unique == nil || slices.Contains(s.pattern.unique, i) {
			s.key = binary.AppendUvarint(s.key, uint64(w))
		}
	}
	if !s.seen[string(s.key)] {
		s.seen[string(s.key)], s.found, s.governors = true, append(s.found, s.bound...), append(s.governors, s.governor)
	}
	if len(s.seen) > maxMatches {
		s.steps += maxSteps
	}
	return s.step(1)
}

// step counts work, and reports whether the sentence has had its share.
func (s *search) step(n int) bool {
	s.steps += n
	return s.isSpent()
}

func (s *search) isSpent() bool { return s.steps*s.pattern.stepWeight > maxSteps }

func (s *search) node(n *nodePattern, w int32, next func() bool) bool {
	if s.step(1 + len(n.tests)) {
		return true
	}
	earlier := int32(0)
	if n.name > 0 {
		earlier = s.bound[n.name]
	}
	fits := earlier == 0 || earlier == w
	for i := 0; fits && i < len(n.tests); i++ {
		fits = n.tests[i](s, w)
	}
	if n.negated && fits && n.alternatives != nil {
		fits = slices.ContainsFunc(n.alternatives, func(a *nodePattern) bool { return s.node(a, w, stop) })
	}
	if fits == n.negated {
		return s.isSpent()
	}
	if n.name > 0 && earlier == 0 {
		s.bound[n.name] = w
		defer func() { s.bound[n.name] = 0 }()
	}
	if n.alternatives == nil || n.negated {
		return s.all(n.conditions, w, next)
	}
	return slices.ContainsFunc(n.alternatives, func(a *nodePattern) bool {
		return s.node(a, w, func() bool { return s.all(n.conditions, w, next) })
	})
}

// stop ends a search at its first success, which turns a matching method into a test.
func stop() bool { return true }

func (s *search) all(conditions []*condition, w int32, next func() bool) bool {
	if len(conditions) == 0 {
		return next()
	}
	c := conditions[0]
	rest := func() bool { return s.all(conditions[1:], w, next) }
	switch {
	case c.negated:
		return !s.holds(c, w, stop) && rest() || s.isSpent()
	case c.optional: // as in CoreNLP, only the first word that fits is tried
		stopped := false
		if s.holds(c, w, func() bool { stopped = rest(); return true }) {
			return stopped || s.isSpent()
		}
		return rest()
	}
	return s.holds(c, w, rest)
}

// holds matches a condition as if it were neither negated nor optional.
func (s *search) holds(c *condition, w int32, next func() bool) bool {
	if c.relation == nil {
		return s.step(1) || slices.ContainsFunc(c.choices, func(choice []*condition) bool { return s.all(choice, w, next) })
	}
	start := len(s.candidates)
	s.addRelated(c, w)
	stopped := s.step(1)
	governs := c.governs && s.governor == 0
	for i, end := start, len(s.candidates); i < end && !stopped; i++ {
		if governs {
			s.governor = s.candidates[i]
		}
		stopped = s.node(c.other, s.candidates[i], next)
	}
	if governs {
		s.governor = 0
	}
	s.candidates = s.candidates[:start]
	return stopped
}

// arcs returns the graph that the pattern's options choose, without the root's arc.
func (s *search) arcs() *graph {
	if s.indexed {
		return &s.graph
	}
	options, arcs := s.pattern.options, s.graph.arcs[:0]
	for i := range s.row.Arcs {
		arc := &s.row.Arcs[i]
		label, wanted := arc.Label, !options.Tree
		if token := &s.row.Tokens[arc.Dependent-1]; options.Tree && options.MinConfidence > 0 && token.Head == arc.Head {
			label, wanted = token.Deprel, true
		}
		if wanted && arc.Head != 0 && arc.Confidence >= options.MinConfidence {
			arcs = append(arcs, edge{from: arc.Head, to: arc.Dependent, label: label})
		}
	}
	if options.Tree && options.MinConfidence <= 0 {
		for i := range s.row.Tokens {
			if token := &s.row.Tokens[i]; token.Head != 0 {
				arcs = append(arcs, edge{from: token.Head, to: int32(i + 1), label: token.Deprel})
			}
		}
	}
	s.graph.arcs, s.indexed = arcs, true
	s.graph.index(len(s.row.Tokens))
	return &s.graph
}
