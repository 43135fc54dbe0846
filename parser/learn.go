package parser

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/arcmill/arcmill/sentence"
)

// Options says what kind of scheme to learn. The zero value is the default.
type Options struct {
	// System is one of [Systems].
	System string
	// Backward reads sentences from right to left.
	Backward bool
	// Direct lifts an arc only if it crosses another, as the 2008 paper does. By default a further arc is also lifted
	// if that puts it beside an arc of the tree, where a mistake about it does the tree no harm.
	Direct bool
	// MaxMoves is the number of moves above which rare ones are dropped; 0 means 256. Plain labels of the tree always stay.
	MaxMoves int
}

const (
	defaultMaxMoves = 256
	maxNames        = 4096
	maxMoves        = 1 << 15
)

// Learn reads a scheme off a treebank, whose sentences may have a tree, a graph or both. The same sentences give the
// same scheme.
func Learn(gold []*sentence.Sentence, o Options) (*Scheme, error) {
	sys, err := systemNamed(o.System)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(gold, func(s *sentence.Sentence) bool { return len(s.Tokens) > 0 }) {
		return nil, errors.New("there are no parsed sentences to learn from: give a treebank with heads and relations")
	}
	sc := &Scheme{system: sys, backward: o.Backward, direct: o.Direct || sys.crossing, names: learnNames(gold)}
	if len(sc.names) > maxNames {
		return nil, fmt.Errorf("the treebank has %d relations and at most %d are allowed: check that its columns are in order", len(sc.names), maxNames)
	}
	sc.indexNames()
	sc.connected = sc.isConnected(gold)
	sc.learnMarkers(gold)
	sc.learnMoves(gold, min(cmp.Or(o.MaxMoves, defaultMaxMoves), maxMoves/2))
	sc.indexMoves()
	return sc, nil
}

// isConnected tells a scheme whose graphs reach every word, but for slips and elided heads, from a semantic one
// that leaves words out on purpose.
func (sc *Scheme) isConnected(gold []*sentence.Sentence) bool {
	var g graph
	words, missed := 0, 0
	for _, s := range gold {
		g.read(sc, s)
		// Without arcs there is only the tree, unless that is missing too.
		if len(s.Arcs) > 0 {
			missed += g.reachFromRoot()
		}
		words += len(s.Tokens)
	}
	return 20*missed <= words
}

// learnMoves keeps the moves that every sentence may need, and fills the budget with the commonest of the others.
func (sc *Scheme) learnMoves(gold []*sentence.Sentence, budget int) {
	count := map[move]int{}
	var moves []move
	for _, s := range gold {
		t := sc.transform(s)
		for i, m := range append(t.moves, t.stages...) {
			if _, seen := count[m]; !seen {
				moves = append(moves, m)
			}
			count[m] += bit(i < len(t.moves))
		}
	}
	var essential, optional []move
	var covered Legal
	for _, m := range moves {
		if plain := (label{tree: m.label.tree, graph: m.label.tree}); m.label == plain && sc.system.needs&m.class.bit() != 0 {
			essential = append(essential, m)
			covered |= m.class.bit()
		} else {
			optional = append(optional, m)
		}
	}
	for missing := sc.system.needs &^ covered; missing != 0; missing &= missing - 1 {
		if m := sc.standIn(missing.first()); !slices.Contains(moves, m) {
			essential = append(essential, m)
		}
	}
	slices.SortStableFunc(optional, func(a, b move) int { return count[b] - count[a] })
	sc.moves = append(essential, optional[:max(0, min(len(optional), budget-len(essential)))]...)
	slices.SortStableFunc(sc.moves, func(a, b move) int { return cmp.Or(cmp.Compare(a.class, b.class), count[b]-count[a]) })
}

// standIn returns a move for a class that the system needs. As a further edge it stands for no arc at all.
func (sc *Scheme) standIn(c class) move {
	if !c.action().buildsEdge() || c.role() == graphOnly {
		return move{class: c}
	}
	relation := sc.nameOf[unknownRelation]
	if c.role() == asRoot {
		relation = sc.nameOf[rootRelation]
	}
	return move{c, label{tree: relation, graph: relation}}
}
