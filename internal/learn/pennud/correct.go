// Package pennud turns Penn trees into training data for Universal Dependencies, by correcting a model's parse of their words.
//
// The brackets, function tags and traces settle the structure of clauses: what attaches where, and the role of each gap.
// They say little about the inside of names, numbers and flat noun phrases, so there the parse is kept. The result
// follows the English Web Treebank (EWT).
package pennud

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/penn"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/sentence"
)

// Correct rewrites the tree and graph of parsed, a model's parse of gold's words and tags, to agree with gold's Penn tree,
// and gives it gold's traces. It reports whether the result is fit to train on. If it is not, parsed is left as it was.
func Correct(gold *treebank.Sentence, parsed *sentence.Sentence) bool {
	return correct(gold, parsed) == ""
}

// correct returns why a sentence was refused, or "".
func correct(gold *treebank.Sentence, parsed *sentence.Sentence) (doubt string) {
	tree := treeOf(gold)
	if tree == nil || len(tree.Words) != len(parsed.Tokens) {
		return "no tree"
	}
	c := newCorrector(tree, parsed.Tokens)
	c.findDisplaced()
	c.set(c.convert(tree.Root), 0, "root")
	c.keepFixedExpressions()
	c.keepPhrasesAfterAdverbs()
	c.attachPunctuation()
	if !c.isTree() {
		c.doubtful("no single tree")
	}
	if c.isFarFromParse() && rarity(tree) == 0 {
		c.doubtful("too many corrections")
	}
	if c.doubt != "" {
		return c.doubt
	}
	c.mendTags()
	parsed.Tokens, parsed.Traces = c.words[1:], slices.Clone(gold.Traces)
	parsed.Arcs = enhance(parsed.Tokens, c.graphFacts())
	return ""
}

func treeOf(gold *treebank.Sentence) *penn.Tree {
	tree, err := penn.NewReader(strings.NewReader(gold.Brackets)).Read()
	if err != nil {
		return nil
	}
	return tree
}

const unattached = -1

// corrector builds one sentence's tree from the bottom up.
type corrector struct {
	tree   *penn.Tree
	traces []penn.Trace
	// parse is the model's analysis and words the corrected one. Both are indexed by word number.
	parse, words []sentence.Token
	// heads gives the word that heads each converted node, or 0.
	heads map[*penn.Node]int32
	// clausal marks the prepositional phrases whose object is a clause.
	clausal map[*penn.Node]bool
	displacement
	facts
	// doubt is the first reason not to trust the result.
	doubt string
}

func newCorrector(tree *penn.Tree, tokens []sentence.Token) *corrector {
	c := &corrector{tree: tree, traces: tree.Traces(), heads: map[*penn.Node]int32{}, clausal: map[*penn.Node]bool{}}
	c.parse = slices.Concat([]sentence.Token{{}}, tokens)
	c.words = slices.Clone(c.parse)
	for w := 1; w < len(c.words); w++ {
		c.words[w].Head, c.words[w].XPOS = unattached, tree.Words[w-1].Tag()
	}
	return c
}

func (c *corrector) doubtful(reason string) {
	if c.doubt == "" {
		c.doubt = reason
	}
}

func (c *corrector) set(word, head int32, label string) {
	if word != 0 {
		c.words[word].Head, c.words[word].Deprel = head, label
	}
}

// child returns the first word that is attached to head with one of the labels, or 0.
func (c *corrector) child(head int32, labels ...string) int32 {
	return int32(max(0, slices.IndexFunc(c.words, func(t sentence.Token) bool { return t.Head == head && slices.Contains(labels, t.Deprel) })))
}

func (c *corrector) hasChildren(head int32) bool {
	return slices.ContainsFunc(c.words, func(t sentence.Token) bool { return t.Head == head })
}

// keepFixedExpressions restores "because of" and the like, which Penn trees do not mark.
func (c *corrector) keepFixedExpressions() {
	for w, t := range c.parse {
		if t.Deprel != "fixed" && t.Deprel != "goeswith" || c.words[w].Head == t.Head {
			continue
		}
		if c.hasChildren(int32(w)) || c.words[w].Head != c.words[t.Head].Head {
			c.doubtful("a fixed expression crosses brackets")
		}
		c.set(int32(w), t.Head, t.Deprel)
	}
}

// keepPhrasesAfterAdverbs lets "to work" in "go back to work" hang from the verb, though Penn trees put it under the adverb.
func (c *corrector) keepPhrasesAfterAdverbs() {
	for w, t := range c.words {
		if t.Deprel != "obl" || t.Head <= 0 || c.parse[w].Head == t.Head || !slices.Contains([]string{"RB", "IN", "RP"}, c.words[t.Head].XPOS) {
			continue
		}
		if adverb := &c.words[t.Head]; adverb.Deprel == "advmod" && adverb.Head > 0 && strings.HasPrefix(c.words[adverb.Head].XPOS, "VB") {
			c.set(int32(w), adverb.Head, "obl")
		} else if c.parse[t.Head].Deprel == "case" {
			c.doubtful("an adverb that may be a preposition")
		}
	}
}

// isFarFromParse reports whether over a third of the words have a new head. In an ordinary sentence,
// that more often means a Penn convention that the rules do not know than so bad a parse.
func (c *corrector) isFarFromParse() bool {
	const alwaysAllowed = 4
	changed := 0
	for w, t := range c.words {
		if t.Head != c.parse[w].Head && t.Deprel != "punct" {
			changed++
		}
	}
	return changed > max(alwaysAllowed, len(c.words)/3)
}

func (c *corrector) isTree() bool {
	roots := 0
	for w := 1; w < len(c.words); w++ {
		above, steps := c.words[w].Head, 0
		if above == 0 {
			roots++
		} else if c.words[w].Deprel == "root" {
			return false
		}
		for ; above > 0 && steps < len(c.words); steps++ {
			above = c.words[above].Head
		}
		if above != 0 {
			return false
		}
	}
	return roots == 1
}

// mendTags brings the universal tags in line with the relations that were corrected.
func (c *corrector) mendTags() {
	for w := int32(1); int(w) < len(c.words); w++ {
		t := &c.words[w]
		switch changed := t.Deprel != c.parse[w].Deprel; {
		case changed && (t.Deprel == "aux" || t.Deprel == "aux:pass" || t.Deprel == "cop"):
			t.UPOS = "AUX"
		case changed && t.UPOS == "AUX" && c.child(w, "obj", "xcomp", "expl") != 0:
			t.UPOS = "VERB"
		case changed && t.XPOS == "IN" && t.Deprel == "mark":
			t.UPOS = "SCONJ"
		case changed && t.XPOS == "IN" && (t.Deprel == "case" || t.Deprel == "obl"):
			t.UPOS = "ADP"
		case t.Feats == "Tense=Past|VerbForm=Part" && c.child(w, "aux:pass") != 0:
			t.Feats += "|Voice=Pass"
		}
	}
}
