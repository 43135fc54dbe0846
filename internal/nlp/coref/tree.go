package coref

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// relation is a label of the tree, as coarse as linking needs it.
type relation uint8

const (
	otherRelation relation = iota
	subject
	object
	oblique
	root
	complement
	adverbial
	// These hang from a noun, and can head a mention.
	conjunct
	possessor
	nounModifier
	apposition
	compound
	relative
	// These cannot.
	title
	flat
	adjective
	number
	determinerRelation
	preposition
	copula
	expletive
	relations
)

func relationOf(label string) relation {
	switch label {
	case "punct":
		return otherRelation
	case "case":
		return preposition
	case "det", "det:predet":
		return determinerRelation
	case "nsubj", "nsubj:pass", "nsubj:outer":
		return subject
	case "obj", "iobj":
		return object
	case "obl", "obl:agent", "obl:tmod", "obl:npmod", "obl:unmarked":
		return oblique
	case "root":
		return root
	case "ccomp", "xcomp":
		return complement
	case "advcl":
		return adverbial
	case "conj":
		return conjunct
	case "nmod:poss":
		return possessor
	case "nmod", "nmod:tmod", "nmod:npmod", "nmod:unmarked":
		return nounModifier
	case "appos":
		return apposition
	case "compound":
		return compound
	case "acl", "acl:relcl":
		return relative
	case "nmod:desc":
		return title
	case "flat", "flat:name", "fixed", "goeswith":
		return flat
	case "amod":
		return adjective
	case "nummod":
		return number
	case "cop":
		return copula
	case "expl":
		return expletive
	}
	return otherRelation
}

// none stands for a word, mention or chain that is not there.
const none = -1

// node is a word of the tree. Words count from 0.
type node struct {
	governor, firstChild, nextSibling int32
	// The word and all below it lie within [start, end).
	start, end int32
	// entity is its place in the sentence's entities.
	entity   int32
	relation relation
	part     part
}

// tree is a parsed sentence, laid out for walking.
type tree struct {
	*sentence.Sentence
	nodes []node
}

func (t *tree) reset(s *sentence.Sentence) {
	n := int32(len(s.Tokens))
	t.Sentence, t.nodes = s, slices.Grow(t.nodes[:0], int(n))[:n]
	nodes := t.nodes
	for w := range n {
		token := &s.Tokens[w]
		nodes[w] = node{token.Head - 1, none, none, w, w + 1, none, relationOf(token.Deprel), partOf(token)}
		if token.Head < 1 || token.Head > n {
			nodes[w].governor = none
		}
	}
	for w := n - 1; w >= 0; w-- {
		above := nodes[w].governor
		if above != none {
			nodes[w].nextSibling, nodes[above].firstChild = nodes[above].firstChild, w
		}
		for ; above != none && (w < nodes[above].start || w >= nodes[above].end); above = nodes[above].governor {
			nodes[above].start, nodes[above].end = min(nodes[above].start, w), max(nodes[above].end, w+1)
		}
	}
	for i, e := range s.Entities {
		for w := max(e.Start, 0); w < min(e.End, n); w++ {
			nodes[w].entity = int32(i)
		}
	}
}

// child returns a word's first dependent in a relation, or none.
func (t *tree) child(word int32, r relation) int32 {
	c := t.nodes[word].firstChild
	for c != none && t.nodes[c].relation != r {
		c = t.nodes[c].nextSibling
	}
	return c
}

// farthest bounds a walk up the tree, so that a deep one, or a cycle from a stage of the user's, costs little.
const farthest = 8

// clause returns the predicate of the clause that a word lies in.
func (t *tree) clause(word int32) int32 {
	for range farthest {
		n := &t.nodes[word]
		switch {
		case n.governor == none || n.part == otherPart && n.relation != adjective:
			return word
		case n.relation >= subject && n.relation <= oblique:
			return n.governor
		case n.relation == complement || n.relation == adverbial || n.relation == relative:
			return word
		}
		word = n.governor
	}
	return word
}

// above returns the predicate of the clause around a clause, or none.
func (t *tree) above(clause int32) int32 {
	if clause == none || t.nodes[clause].governor == none {
		return none
	}
	return t.clause(t.nodes[clause].governor)
}

// sortOf returns the sort of the entity that a word lies in.
func (t *tree) sortOf(word int32) Sort {
	if t.nodes[word].entity == none {
		return UnknownSort
	}
	switch t.Entities[t.nodes[word].entity].Type {
	case "PER", "PERSON":
		return Person
	case "ORG":
		return Group
	case "LOC", "GPE":
		return Place
	case "DATE":
		return Time
	}
	return UnknownSort
}

// shareEntity reports whether two words lie in one entity.
func (t *tree) shareEntity(a, b int32) bool {
	return b != none && t.nodes[a].entity != none && t.nodes[a].entity == t.nodes[b].entity
}

func (t *tree) isPlural(word int32) bool {
	token := &t.Tokens[word]
	return strings.HasSuffix(token.XPOS, "S") || token.XPOS == "" && strings.Contains(token.Feats, "Number=Plur")
}

func (t *tree) isPunctuation(word int32) bool { return t.Tokens[word].Deprel == "punct" }

// trimmed returns a span without a leading preposition, and without the punctuation at its ends but for a bracket or mark
// whose partner is inside.
func (t *tree) trimmed(s span, head int32) span {
	for s.start < head && (t.isPunctuation(s.start) && !t.closes(s.start+1, s.end-1, s.start) || t.nodes[s.start].relation == preposition) {
		s.start++
	}
	for s.end-1 > head && t.isPunctuation(s.end-1) && !t.closes(s.start, s.end-1, s.end-1) {
		s.end--
	}
	return s
}

// closes reports whether a bracket or quotation mark has its partner among the words [start, end).
func (t *tree) closes(start, end, mark int32) bool {
	var partner string
	switch t.Tokens[mark].XPOS {
	case "-RRB-":
		partner = "-LRB-"
	case "''":
		partner = "``"
	case "``":
		partner = "''"
	default:
		return false
	}
	for w := start; w < end; w++ {
		if t.Tokens[w].XPOS == partner {
			return true
		}
	}
	return false
}

// span is the words [start, end) of a sentence.
type span struct{ start, end int32 }

func (s span) length() int32 { return s.end - s.start }

func (s span) holds(word int32) bool { return s.start <= word && word < s.end }

func (s span) with(start, end int32) span { return span{min(s.start, start), max(s.end, end)} }
