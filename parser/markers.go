package parser

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/sentence"
)

// markers puts prepositions and conjunctions back into labels: "obl" with the dependent "from" becomes "obl:from".
// A marker is a dependent that lends its word to a label in this way. All of it is learned from the treebank.
type markers struct {
	// rules is indexed by relation, and is nil for one that takes no markers.
	rules []*markerRule
	// labels maps the signature of a relation and its markers to the full label.
	labels map[hashing.Hash]string
}

type markerRule struct {
	// lends is indexed by the relation of a possible marker.
	lends []lending
	// source says where each kind of arc finds its markers.
	source [arcKinds]source
}

// lending says which dependents with some relation are markers. Models store these numbers.
type lending uint8

const (
	never     lending = iota
	sometimes         // only the words in markers.labels, such as "when" among adverbs
	always
)

// source says whose markers an arc takes. Models store these numbers.
type source uint8

const (
	ownMarkers      source = iota
	ownOrSibling           // B in "A, B and C"
	ownOrParent            // B in "of A and B"
	replacedSibling        // "house" in "the house in which we live"
	sources
)

// The kinds of arc.
const (
	besideTree = iota
	toAncestor
	elsewhere
	arcKinds
)

// kindOf says how an arc lies to the tree: beside one of its arcs, back to an ancestor, or elsewhere.
func (g *graph) kindOf(a arc) int {
	if g.head[a.dependent] == a.head {
		return besideTree
	}
	for up := a.head; up > 0; up = g.head[up] {
		if up == a.dependent {
			return toAncestor
		}
	}
	return elsewhere
}

// fullLabel returns an arc's label as the treebank would write it.
func (sc *Scheme) fullLabel(g *graph, a arc, tokens []sentence.Token) string {
	rule, plain := sc.markers.rules[a.relation], sc.names[a.relation]
	if rule == nil {
		return plain
	}
	marks := sc.findMarkers(g, a, rule.source[g.kindOf(a)], tokens)
	if len(marks) == 0 {
		return plain
	}
	if full, ok := sc.markers.labels[sc.signature(g, a.relation, marks, tokens)]; ok {
		return full
	}
	for i := range slices.Backward(marks) {
		if full, ok := sc.markers.labels[sc.signature(g, a.relation, marks[i:i+1], tokens)]; ok {
			return full
		}
	}
	if suffix := sc.spell(g, marks[len(marks)-1], tokens, formOf); isValidSuffix(suffix) {
		return plain + ":" + suffix
	}
	return plain
}

// findMarkers returns the markers of an arc, in g's scratch memory.
func (sc *Scheme) findMarkers(g *graph, a arc, from source, tokens []sentence.Token) []int32 {
	if from != replacedSibling && sc.collectMarkers(g, a.relation, a.dependent, tokens) || from == ownMarkers {
		return g.marks
	}
	if from == ownOrParent {
		sc.collectMarkers(g, a.relation, g.head[a.dependent], tokens)
		return g.marks
	}
	// The next sibling with markers lends them, or else the last one.
	lender := a.dependent
	for w := g.child[a.head]; w != 0 && lender <= a.dependent; w = g.sibling[w] {
		if g.relation[w] == a.relation && (from == ownOrSibling || g.twin(w) == 0) && sc.collectMarkers(g, a.relation, w, tokens) {
			lender = w
		}
	}
	if g.marks = g.marks[:0]; lender != a.dependent {
		sc.collectMarkers(g, a.relation, lender, tokens)
	}
	return g.marks
}

// collectMarkers puts the dependents of head that can mark this relation into g.marks.
func (sc *Scheme) collectMarkers(g *graph, relation name, head int32, tokens []sentence.Token) (found bool) {
	lends := sc.markers.rules[relation].lends
	g.marks = g.marks[:0]
	for w := g.child[head]; w != 0; w = g.sibling[w] {
		switch lends[g.relation[w]] {
		case always:
			g.marks = append(g.marks, w)
		case sometimes:
			if _, ok := sc.markers.labels[sc.signature(g, relation, []int32{w}, tokens)]; ok {
				g.marks = append(g.marks, w)
			}
		}
	}
	return len(g.marks) > 0
}

// signature hashes a relation with the lemmas of its markers. Models store these hashes.
func (sc *Scheme) signature(g *graph, relation name, marks []int32, tokens []sentence.Token) hashing.Hash {
	h := hashing.Hash(relation)
	for _, w := range marks {
		h = hashing.Join(hashing.Join(h, hashing.Hash(g.relation[w])), hashing.Of(lemmaOf(&tokens[w-1])))
		for part := g.child[w]; part != 0; part = g.sibling[part] {
			if sc.names[g.relation[part]] == fixedRelation {
				h = hashing.Join(h, hashing.Of(lemmaOf(&tokens[part-1])))
			}
		}
	}
	return h
}

// spell writes a marker as it would stand in a label, such as "because_of".
func (sc *Scheme) spell(g *graph, w int32, tokens []sentence.Token, text func(*sentence.Token) string) string {
	spelling := text(&tokens[w-1])
	for part := g.child[w]; part != 0; part = g.sibling[part] {
		if sc.names[g.relation[part]] == fixedRelation {
			spelling += "_" + text(&tokens[part-1])
		}
	}
	return spelling
}

func formOf(t *sentence.Token) string  { return strings.ToLower(t.Form) }
func lemmaOf(t *sentence.Token) string { return strings.ToLower(cmp.Or(t.Lemma, t.Form)) }

// isValidSuffix reports whether Universal Dependencies allows the text in a label.
func isValidSuffix(suffix string) bool {
	for part := range strings.SplitSeq(suffix, "_") {
		if part == "" || strings.ContainsFunc(part, func(r rune) bool { return !unicode.In(r, unicode.Ll, unicode.Lm, unicode.Lo, unicode.M) }) {
			return false
		}
	}
	return true
}
