package parser

import (
	"maps"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/sentence"
)

// learnNames returns the relations of a treebank, leaving out the labels that markers explain.
func learnNames(gold []*sentence.Sentence) []string {
	kept := map[string]bool{"": true, rootRelation: true, unknownRelation: true}
	type tally struct{ seen, explained int }
	labels, families := map[string]tally{}, map[string]tally{}
	for _, s := range gold {
		for _, t := range s.Tokens {
			kept[t.Deprel] = true
		}
	}
	for _, s := range gold {
		for _, a := range s.Arcs {
			if kept[a.Label] || !isGraphArc(a, len(s.Tokens)) {
				continue
			}
			l, f := labels[a.Label], families[generalPart(a.Label)]
			l.seen++
			f.seen++
			if namesDependent(a, s.Tokens) {
				l.explained++
				f.explained++
			}
			labels[a.Label], families[generalPart(a.Label)] = l, f
		}
	}
	for text, l := range labels {
		// A rare label goes with its family: "conj:slash" is learned from "/" although they are spelt apart.
		f := families[generalPart(text)]
		marked := 4*l.explained >= l.seen || 4*f.explained >= f.seen && 50*l.seen < f.seen
		kept[text] = !marked
	}
	var names []string
	for text, keep := range kept {
		if names = append(names, generalPart(text)); keep {
			names = append(names, text)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// namesDependent reports whether a part of the label starts with the word of one of the dependent's own dependents.
func namesDependent(a sentence.Arc, tokens []sentence.Token) bool {
	for _, part := range strings.Split(a.Label, ":")[1:] {
		first, _, _ := strings.Cut(part, "_")
		for i := range tokens {
			if t := &tokens[i]; t.Head == a.Dependent && (lemmaOf(t) == first || formOf(t) == first) {
				return true
			}
		}
	}
	return false
}

// markedArc is a gold arc with its full label.
type markedArc struct {
	arc
	full   string
	graph  *graph
	tokens []sentence.Token
}

// learnMarkers learns which dependents are markers, then where each kind of arc finds them, then what they spell.
func (sc *Scheme) learnMarkers(gold []*sentence.Sentence) {
	sc.markers = markers{rules: make([]*markerRule, len(sc.names)), labels: map[hashing.Hash]string{}}
	byRelation := make([][]markedArc, len(sc.names))
	for _, s := range gold {
		g := new(graph)
		g.read(sc, s)
		for _, a := range s.Arcs {
			if r := sc.relation(a.Label); r != 0 && isGraphArc(a, len(s.Tokens)) {
				byRelation[r] = append(byRelation[r], markedArc{arc{head: a.Head, dependent: a.Dependent, relation: r}, a.Label, g, s.Tokens})
			}
		}
	}
	for r, arcs := range byRelation {
		if slices.ContainsFunc(arcs, func(a markedArc) bool { return a.full != sc.names[r] }) {
			rule := &markerRule{lends: sc.learnLending(arcs)}
			sc.markers.rules[r] = rule
			sc.learnSources(rule, arcs)
			sc.learnSpellings(rule, arcs)
		}
	}
}

// spells reports whether word w is the marker in the arc's label. A case may follow it, as in "obl:v:loc".
func (sc *Scheme) spells(a markedArc, w int32) bool {
	suffix, _, _ := strings.Cut(strings.TrimPrefix(a.full[len(sc.names[a.relation]):], ":"), ":")
	return suffix != "" && (suffix == sc.spell(a.graph, w, a.tokens, lemmaOf) || suffix == sc.spell(a.graph, w, a.tokens, formOf))
}

// learnLending finds the relations whose words turn up in the labels of these arcs, and how reliably.
func (sc *Scheme) learnLending(arcs []markedArc) []lending {
	seen, spelt := make([]int, len(sc.names)), make([]int, len(sc.names))
	for _, a := range arcs {
		for w := a.graph.child[a.dependent]; w != 0; w = a.graph.sibling[w] {
			r := a.graph.relation[w]
			if seen[r]++; sc.spells(a, w) {
				spelt[r]++
				sc.markers.labels[sc.signature(a.graph, a.relation, []int32{w}, a.tokens)] = a.full
			}
		}
	}
	lends := make([]lending, len(sc.names))
	for r := range lends {
		if 2*spelt[r] > seen[r] {
			lends[r] = always
		} else if spelt[r] > 0 {
			lends[r] = sometimes
		}
	}
	return lends
}

// learnSources gives each kind of arc the source of markers that explains most of its labels.
func (sc *Scheme) learnSources(rule *markerRule, arcs []markedArc) {
	var right [arcKinds][sources]int
	for _, a := range arcs {
		for from := range sources {
			marks := sc.findMarkers(a.graph, a.arc, from, a.tokens)
			if len(marks) == 0 && a.full == sc.names[a.relation] || slices.ContainsFunc(marks, func(w int32) bool { return sc.spells(a, w) }) {
				right[a.graph.kindOf(a.arc)][from]++
			}
		}
	}
	for kind, counts := range right {
		rule.source[kind] = source(slices.Index(counts[:], slices.Max(counts[:])))
	}
}

// learnSpellings gives each signature its commonest full label.
func (sc *Scheme) learnSpellings(rule *markerRule, arcs []markedArc) {
	counts := map[hashing.Hash]map[string]int{}
	for _, a := range arcs {
		if marks := sc.findMarkers(a.graph, a.arc, rule.source[a.graph.kindOf(a.arc)], a.tokens); len(marks) > 0 {
			signature := sc.signature(a.graph, a.relation, marks, a.tokens)
			if counts[signature] == nil {
				counts[signature] = map[string]int{}
			}
			counts[signature][a.full]++
		}
	}
	for signature, count := range counts {
		sc.markers.labels[signature] = slices.MaxFunc(slices.Sorted(maps.Keys(count)), func(a, b string) int { return count[a] - count[b] })
	}
}
