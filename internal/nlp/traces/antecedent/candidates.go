package antecedent

import (
	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
)

// candidate is something that may bind a gap: a word's phrase, another gap, or, if it is zero, nothing.
type candidate struct {
	word int32
	// gap is 1 plus the index of a gap.
	gap int32

	// anchor is where it meets the path up from the governor, and climb says how it was reached.
	anchor int32
	climb
}

type climb struct {
	// path joins the first few labels passed, and last is the latest.
	path, last hash
	// steps counts the arcs, and subjects the clauses passed that have a subject of their own.
	steps, subjects int32
}

// The paths of candidates that were found by looking along the sentence.
const (
	byOrder hash = iota + 1
	byGraph
)

const (
	maxCandidates = 10
	maxSteps      = 7
	pathLabels    = 3

	nominalTags = udtree.Noun | udtree.Pronoun | udtree.Number | udtree.WhNominal | udtree.Determiner
	arguments   = udtree.Subjects | udtree.OuterSubject | udtree.Obj | udtree.Iobj
)

// findCandidates lists the candidates of gap i, starting with nothing.
func (v *view) findCandidates(i int) {
	g := &v.gaps[i]
	v.candidates = append(v.candidates[:0], candidate{})
	if v.extended && g.kind == tracetype.RightNode {
		v.addSharedPhrases(i)
		return
	}
	if g.family == moved {
		v.addWhPhrases(g)
	}
	var c climb
	for below, anchor := int32(0), g.governor; anchor != 0 && c.steps < maxSteps; below, anchor = anchor, v.Words[anchor].Head {
		v.addAround(i, anchor, below, c)
		if c.last = v.hashes[anchor].label; c.steps < pathLabels {
			c.path = hashing.Join(c.path, c.last)
		}
		c.steps++
		if v.Child(anchor, udtree.Subjects) != 0 {
			if c.subjects++; g.family != postponed && c.subjects == 2 {
				break
			}
		}
	}
	if g.family == controlled {
		v.addSubjects(g)
	}
}

func (v *view) addCandidate(c candidate) {
	for _, other := range v.candidates {
		if other.word == c.word && other.gap == c.gap {
			return
		}
	}
	if len(v.candidates) < maxCandidates {
		v.candidates = append(v.candidates, c)
	}
}

// addAround adds what hangs from a word of the path.
func (v *view) addAround(i int, anchor, below int32, c climb) {
	g := &v.gaps[i]
	if g.family == controlled {
		for j := range v.gaps {
			if other := &v.gaps[j]; j != i && other.governor == anchor && other.isNominal() && (c.steps > 0 || other.role == subject && g.role != subject) {
				v.addCandidate(candidate{gap: int32(j) + 1, anchor: anchor, climb: c})
			}
		}
	}
	for child := v.Words[anchor].First; child != 0; child = v.Words[child].Next {
		if child != below && v.mayBind(g, child, anchor) {
			v.addCandidate(candidate{word: child, anchor: anchor, climb: c})
		}
	}
	nominal := g.family == controlled && v.hasTag(anchor, nominalTags)
	if c.steps > 0 && (nominal || g.family == quoted || g.family == postponed && anchor > g.position) {
		v.addCandidate(candidate{word: anchor, anchor: anchor, climb: c})
	}
}

func (v *view) mayBind(g *gap, child, anchor int32) bool {
	w := &v.Words[child]
	if w.Tag&punctuation != 0 || w.Rel&(udtree.Punct|udtree.Cc|udtree.Case|udtree.Mark|udtree.Auxiliaries) != 0 {
		return false
	}
	switch g.family {
	case controlled:
		if anchor == g.governor && child > g.position && w.Rel&udtree.Subjects == 0 {
			return false
		}
		if child > anchor && anchor != g.governor && v.Lemma(anchor) == "promise" { // the one common verb whose object does not control
			return false
		}
		return w.Rel&arguments != 0 || w.Tag&nominalTags != 0 && (w.Rel == udtree.OtherRel || w.Rel == udtree.Obl && child < g.position && child > anchor)
	case moved:
		return child < anchor && child < g.position && w.Rel&(udtree.Subjects|udtree.Modifier|udtree.Discourse) == 0 && v.hasTag(anchor, udtree.Verbs) &&
			len(v.candidates) == 1
	case quoted:
		return child < g.position && w.Rel&udtree.Subjects == 0
	}
	return child > g.position
}

// addWhPhrases adds the nearest wh-phrases and null operators before a gap.
func (v *view) addWhPhrases(g *gap) {
	const most = 4
	j := len(v.gaps) - 1
	for w := g.position; w >= 0 && len(v.candidates) <= most; w-- {
		for ; j >= 0 && v.gaps[j].position >= w; j-- {
			if other := &v.gaps[j]; other.position == w && other.family == nullOperator {
				v.addCandidate(candidate{gap: int32(j) + 1, anchor: other.governor, climb: climb{path: byOrder}})
			}
		}
		if w > 0 && (v.isWhWord(w) || v.Form(w) == "that" && (w == g.position || v.Words[w].Rel&(udtree.Modifier|udtree.Mark) == 0)) {
			phrase := v.whPhrase(w)
			if phrase > g.position {
				phrase = w
			}
			v.addCandidate(candidate{word: phrase, anchor: v.Words[phrase].Head, climb: climb{path: byOrder}})
		}
	}
}

// addSubjects adds what the tree may have missed: the governor's subjects in the graph, and the nearest subject before the gap.
func (v *view) addSubjects(g *gap) {
	for i := range v.Sentence.Arcs {
		arc := &v.Sentence.Arcs[i]
		if arc.Head == g.governor && arc.Dependent > 0 && arc.Dependent <= v.Len() && v.Words[arc.Dependent].Head != arc.Head && udtree.RelOf(arc.Label)&udtree.Subjects != 0 {
			v.addCandidate(candidate{word: arc.Dependent, anchor: v.Words[arc.Dependent].Head, climb: climb{path: byGraph}})
		}
	}
	for w := g.position; w > 0; w-- {
		if v.Words[w].Rel&udtree.Subjects != 0 {
			v.addCandidate(candidate{word: w, anchor: v.Words[w].Head, climb: climb{path: byOrder}})
			break
		}
	}
	if g.role != subject { // the noun before "is seen"
		if w := v.skip(g.position, -1, udtree.Verbs|udtree.Adverb|punctuation); v.hasTag(w, nominalTags) && w < g.position-1 && v.Child(g.governor, udtree.Subjects) == 0 {
			v.addCandidate(candidate{word: w, anchor: v.Words[w].Head, climb: climb{path: byOrder}})
		}
	}
}
