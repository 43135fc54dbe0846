package pennud

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/penn"
	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
)

// displacement records the phrases that are written in one place and understood in another.
type displacement struct {
	// filler gives, for a gap, the phrase that UD's tree attaches there, and moved is the set of those phrases.
	filler map[*penn.Node]*penn.Node
	moved  map[*penn.Node]bool
	// echo gives the phrase behind a gap that only the graph shows: a second gap, or one in a bare or free relative.
	echo map[*penn.Node]*penn.Node
	// extraposed holds the clauses that an "it" stands in for, and expletive the phrases of those words.
	extraposed, expletive map[*penn.Node]bool
	roles                 []role
}

// role is what an echoed phrase is to a word. If the gap follows a preposition, that is the word, and label is empty.
type role struct {
	phrase *penn.Node
	word   int32
	label  string
}

func (c *corrector) findDisplaced() {
	c.displacement = displacement{
		filler: map[*penn.Node]*penn.Node{}, echo: map[*penn.Node]*penn.Node{},
		moved: map[*penn.Node]bool{}, extraposed: map[*penn.Node]bool{}, expletive: map[*penn.Node]bool{},
	}
	gapsOf := map[*penn.Node][]*penn.Node{}
	for _, t := range c.traces {
		gap := t.Leaf.Parent
		switch {
		case t.Type != tracetype.Expletive && t.Type != tracetype.Displaced && t.Type != tracetype.RightNode && !strings.HasPrefix(t.Type, tracetype.WhPrefix):
		case t.Binder == nil || t.Binder.Parent == nil || gap.Parent == nil:
			c.doubtful("a trace without its phrase")
		case t.Type == tracetype.Expletive && gap.Parent.IsSilent(): // "make sure that"
		case t.Type == tracetype.Expletive:
			c.extraposed[t.Binder], c.expletive[gap.Parent] = true, true
			if !gap.Parent.HasFunction("SBJ") {
				c.doubtful("an expletive object")
			}
		case gap.Category() == "VP":
			c.doubtful("a displaced verb phrase")
		case !dominates(t.Binder, gap): // a report that is interrupted holds its own trace
			gapsOf[t.Binder] = append(gapsOf[t.Binder], gap)
		}
	}
	for phrase, places := range gapsOf {
		c.place(phrase, places)
	}
}

// place chooses which of a phrase's gaps gets it in the tree.
func (c *corrector) place(phrase *penn.Node, places []*penn.Node) {
	home := places[0]
	switch {
	case phrase.IsSilent() || c.headsFreeRelative(phrase):
		home = nil
	case phrase.Start >= home.Start && slices.ContainsFunc(places, needsPromotion):
		// In "for and against the motion", the first conjunct is left incomplete and only the last has the phrase.
		places = places[len(places)-1:]
		home = places[0]
	}
	for _, gap := range places {
		if gap == home {
			c.filler[gap], c.moved[phrase] = phrase, true
		} else {
			c.echo[gap] = phrase
		}
	}
}

// needsPromotion reports whether a gap would head its phrase, so that another word has to stand in for it.
func needsPromotion(gap *penn.Node) bool {
	return !is(gap, "PP", "SBAR", "S", "ADVP") && !is(gap.Parent, "VP") || is(gap.Parent, "PP") || gap.HasFunction("PRD")
}

// headsFreeRelative reports whether a wh-phrase is the "what" of "she ate what he cooked", which heads its clause in UD.
func (c *corrector) headsFreeRelative(phrase *penn.Node) bool {
	clause := phrase.Parent
	if !is(phrase, "WHNP", "WHADVP") || phrase.IsSilent() || !is(clause, "SBAR") || clause.Parent == nil {
		return false
	}
	if is(clause.Parent, "SBAR") {
		clause = clause.Parent
	}
	if is(phrase, "WHNP") && clause.HasFunction("NOM") && !is(clause.Parent, "PP") {
		return true
	}
	if is(clause.Parent, "NP") && clause.Start > clause.Parent.Start || is(phrase, "WHNP") && is(clause.Parent, "VP") && !clause.HasFunction("PRD", "ADV") {
		return false
	}
	// Elsewhere Penn trees do not tell a free relative from a question.
	for _, t := range c.parse[phrase.End+1 : clause.End+1] {
		if strings.HasSuffix(t.Deprel, ":relcl") && covers(phrase, t.Head) {
			return true
		}
	}
	return false
}

// graphFacts returns what the Penn tree adds to the graph, once the tree is whole.
func (c *corrector) graphFacts() facts {
	for _, r := range c.roles {
		head, label := r.word, r.label
		if label == "" {
			preposition := &c.words[r.word]
			if head, label = preposition.Head, preposition.Deprel; label != "obl" && label != "nmod" {
				continue
			}
			label += ":" + strings.ToLower(preposition.Form)
		}
		dependent := c.heads[r.phrase]
		if r.phrase.IsSilent() {
			dependent = c.relativised(r.phrase)
			if label == "advmod" {
				label = "obl:unmarked"
			}
		}
		if dependent != 0 && head != 0 && head != dependent {
			c.links = append(c.links, link{head, dependent, label})
		}
	}
	for n := range c.tree.Root.All() {
		if c.moved[n] && isWh(n) {
			if noun, pronoun := c.relativised(n), c.pronounOf(n); noun != 0 && pronoun != 0 {
				c.references = append(c.references, link{noun, pronoun, "ref"})
			}
		}
	}
	return c.facts
}

// relativised returns the word that a wh-phrase's clause modifies as a relative clause, or 0.
func (c *corrector) relativised(phrase *penn.Node) int32 {
	clause := &c.words[c.heads[phrase.Parent]]
	if clause.Deprel == "conj" {
		clause = &c.words[clause.Head]
	}
	if strings.HasSuffix(clause.Deprel, ":relcl") {
		return clause.Head
	}
	return 0
}

func (c *corrector) pronounOf(phrase *penn.Node) int32 {
	for w := phrase.Start + 1; w <= phrase.End; w++ {
		if strings.HasPrefix(c.words[w].XPOS, "W") || strings.EqualFold(c.words[w].Form, "that") {
			return w
		}
	}
	return 0
}
