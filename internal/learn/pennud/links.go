package pennud

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/metric"
	"github.com/arcmill/arcmill/internal/learn/penn"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/sentence"
)

// Links returns the links that gold's traces stand for, between the words that head their phrases in UD.
// parsed is a parse of the same words. It only chooses the heads of names and other flat phrases.
func Links(gold *treebank.Sentence, parsed *sentence.Sentence) (links []metric.Link) {
	tree := treeOf(gold)
	if tree == nil || len(tree.Words) != len(parsed.Tokens) {
		return nil
	}
	c := newCorrector(tree, parsed.Tokens)
	c.findDisplaced()
	c.convert(tree.Root)
	for _, t := range c.traces {
		gap := t.Leaf.Parent
		if strings.HasPrefix(t.Type, tracetype.NullPrefix) || gap.Parent == nil {
			continue
		}
		link := metric.Link{Governor: c.governorOf(gap), Referent: c.referentOf(t, len(c.traces)), Relations: relationsOf(t)}
		if t.Type == tracetype.Expletive && link.Referent != 0 {
			link.Governor = c.words[link.Referent].Head
		}
		links = appendLink(links, link)
		if verb := passiveAbove(t); verb != nil {
			link.Governor = c.heads[verb]
			links = appendLink(links, link)
		}
	}
	return links
}

// appendLink leaves out repeats, and a gap that heads its own phrase, as a predicate does.
func appendLink(links []metric.Link, link metric.Link) []metric.Link {
	repeats := slices.ContainsFunc(links, func(l metric.Link) bool { return l.Governor == link.Governor && l.Referent == link.Referent })
	if repeats || link.Governor <= 0 || link.Referent == 0 || link.Governor == link.Referent {
		return links
	}
	return append(links, link)
}

// passiveAbove returns the verb phrase of "known * to work" for its trace, which is also the passive's object, or else nil.
func passiveAbove(t penn.Trace) *penn.Node {
	gap := t.Leaf.Parent
	if word, _, _ := strings.Cut(t.Leaf.Word, "-"); word != "*" || !gap.HasFunction("SBJ") || !is(gap.Parent.Parent, "VP") || firstVerbTag(gap.Parent.Parent) != "VBN" {
		return nil
	}
	return gap.Parent.Parent
}

func relationsOf(t penn.Trace) []string {
	switch gap := t.Leaf.Parent; {
	case t.Type == tracetype.BoundNP || t.Type == tracetype.FreeNP || gap.HasFunction("SBJ"): // a passive's object is its subject in UD
		return []string{"nsubj", "csubj", "expl"}
	case t.Type == tracetype.WhClause:
		return []string{"ccomp", "parataxis"}
	case is(gap.Parent, "PP") || is(gap, "PP", "ADVP") || isAdverbial(gap):
		return []string{"obl", "nmod", "advmod", "advcl", "acl", "mark"}
	case is(gap, "NP") && is(gap.Parent, "VP") && !gap.HasFunction("PRD"):
		return []string{"obj", "iobj"}
	}
	return nil
}

// governorOf returns the word that a gap depends on, past its preposition and any phrases without words.
func (c *corrector) governorOf(gap *penn.Node) int32 {
	above := gap.Parent
	for above.Parent != nil && (above.IsSilent() || is(above, "PP") && is(gap, "NP") && !above.HasFunction("PRD")) {
		above = above.Parent
	}
	return c.heads[above]
}

// referentOf returns the written word that a trace stands for, or 0. depth ends a circle of traces.
func (c *corrector) referentOf(t penn.Trace, depth int) int32 {
	phrase := t.Antecedent
	if phrase == nil {
		phrase = t.Leaf.Parent
	}
	switch head := c.heads[phrase]; {
	case isWh(phrase) && phrase.Parent != nil:
		return c.referentOfOperator(phrase, depth)
	case !phrase.IsSilent():
		return head
	case t.Type != tracetype.BoundNP && t.Type != tracetype.FreeNP || phrase.Parent == nil:
		return 0
	}
	verbPhrase := phrase.Parent // "a letter written * in haste"
	if phrase.HasFunction("SBJ") {
		if verbPhrase = passiveAbove(t); verbPhrase == nil {
			return 0
		}
	}
	for is(verbPhrase.Parent, "VP", "UCP", "RRC") {
		verbPhrase = verbPhrase.Parent
	}
	if is(verbPhrase.Parent, "NP", "NML") {
		return c.heads[verbPhrase.Parent]
	}
	return 0
}

func (c *corrector) referentOfOperator(phrase *penn.Node, depth int) int32 {
	head, clause := c.heads[phrase], phrase.Parent
	if head != 0 && head != c.pronounOf(phrase) || c.headsFreeRelative(phrase) {
		return head
	}
	if is(clause.Parent, "SBAR") {
		clause = clause.Parent
	}
	if above := c.words[c.heads[clause]]; above.Head > 0 && !is(clause.Parent, "ADJP") && (strings.HasPrefix(above.Deprel, "acl") || above.Deprel == "advcl:relcl") {
		return above.Head
	}
	if head != 0 || !is(clause.Parent, "ADJP") {
		return head
	}
	for above := clause.Parent; above != nil && depth > 0; above = above.Parent { // "hard to read" is said of a noun or a subject
		if is(above, "NP") {
			return c.heads[above]
		}
		if subject := subjectOf(above); subject != nil {
			if i := slices.IndexFunc(c.traces, func(t penn.Trace) bool { return t.Leaf.Parent == subject }); i >= 0 {
				return c.referentOf(c.traces[i], depth-1)
			}
			return c.heads[subject]
		}
	}
	return 0
}
