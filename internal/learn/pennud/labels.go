package pennud

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/penn"
)

// labelsOf returns the relations that a part may have to the head of the phrase above it, in the form that attach takes.
func (c *corrector) labelsOf(part *penn.Node, head int32) string {
	switch parent := part.Parent; {
	case is(part.Parent, "CONJP") && !is(part, "CC"):
		return "advmod *"
	case isConjunction(part):
		return "cc cc:preconj advmod"
	case is(part, "INTJ", "UH"):
		return "discourse *"
	case is(part, "PRN") && (slices.ContainsFunc(part.Children, isClause) || is(parent, "VP", "S")):
		return "parataxis *"
	case c.extraposed[part]:
		return c.subjectLabel("csubj", head)
	case isLeaf(part):
		return c.wordLabels(part, head)
	case !part.IsSilent() && c.endsInFixedExpression(part):
		return "advmod *"
	case is(parent, "NP", "NML", "NX", "WHNP"):
		return c.labelsUnderNoun(part)
	case is(parent, "ADJP", "WHADJP", "ADVP", "WHADVP") && isClause(part):
		return c.labelsUnderAdjective(part, head)
	case part.HasFunction("SBJ"):
		return c.subjectLabels(part, head)
	}
	return c.labelsUnderPredicate(part, head)
}

func (c *corrector) wordLabels(leaf *penn.Node, head int32) string {
	switch {
	case is(leaf, "TO"), is(leaf.Parent, "SBAR") && is(leaf, "IN", "DT", "WDT"):
		return "mark"
	case is(leaf.Parent, "SBAR"):
		return "mark advmod"
	case is(leaf, "RB", "RBR"):
		return "advmod *"
	case is(leaf, "RP"):
		return "compound:prt"
	case !isVerb(leaf):
		return "*"
	case !slices.ContainsFunc(leaf.Parent.Children, func(n *penn.Node) bool { return is(n, "VP") && !n.IsSilent() }):
		if c.words[head].XPOS == "VBN" {
			return "cop aux:pass"
		}
		return "cop"
	case c.isPassiveAuxiliary(leaf, head):
		return "aux:pass"
	case lower(leaf) == "'s":
		return "aux aux:pass"
	}
	return "aux"
}

func (c *corrector) isPassiveAuxiliary(verb *penn.Node, head int32) bool {
	form := lower(verb)
	if !formsOfBe[form] && !formsOfGet[form] || c.words[head].XPOS != "VBN" || c.child(head, "aux", "aux:pass", "cop") != 0 {
		return false
	}
	// "'s" may be "has".
	return form != "'s" || slices.ContainsFunc(c.traces, func(t penn.Trace) bool { return t.Leaf.Start == head && !t.Leaf.Parent.HasFunction("SBJ") })
}

func (c *corrector) subjectLabels(part *penn.Node, head int32) string {
	switch {
	case c.expletive[part] || startsWith(part, "EX"):
		return "expl"
	case is(part.Parent, "SINV") && is(part.Parent.Parent, "VP") && isClause(part): // "make sure that"
		return "ccomp"
	case isClause(part) && !c.isFreeRelative(part):
		return c.subjectLabel("csubj", head)
	case strings.EqualFold(c.words[c.heads[part]].Form, "it"):
		return c.subjectLabel("nsubj", head) + " expl"
	}
	return c.subjectLabel("nsubj", head)
}

// subjectLabel adds the subtype for a passive, or for a predicate that is itself a clause.
func (c *corrector) subjectLabel(label string, head int32) string {
	if copula := c.child(head, "cop"); copula != 0 {
		predicate := firstChild(c.tree.Words[copula-1].Parent, func(n *penn.Node) bool { return c.heads[n] == head })
		if predicate != nil && (c.clausal[predicate] || isClause(predicate) && !c.isFreeRelative(predicate)) {
			return label + ":outer"
		}
	}
	if c.child(head, "aux:pass") != 0 {
		return label + ":pass"
	}
	return label
}

func (c *corrector) labelsUnderNoun(part *penn.Node) string {
	if filler := c.filler[part]; filler != nil {
		part = filler
	}
	switch {
	case is(part, "PP", "WHPP") && c.clausal[part]:
		return "acl advcl"
	case is(part, "PP", "WHPP"):
		return "nmod"
	case isRelative(part):
		return "acl:relcl"
	case is(part, "SBAR", "S", "VP"):
		return "acl advcl appos"
	case is(part, "RRC"):
		return "acl *"
	case is(part, "ADVP"):
		return "advmod *"
	}
	return "*"
}

// isRelative reports whether a node is a finite clause that opens with a wh-phrase, written or not.
func isRelative(n *penn.Node) bool {
	if is(n, "SBAR") && startsWith(n, "SBAR") {
		n = n.Children[0]
	}
	return is(n, "SBAR") && slices.ContainsFunc(n.Children, isWh) && firstVerbTag(n) != "TO"
}

func (c *corrector) labelsUnderAdjective(part *penn.Node, head int32) string {
	for _, word := range c.tree.Words[part.Parent.Start:part.Start] {
		if form := lower(word); form == "too" || form == "enough" || form == "so" && firstVerbTag(part) != "TO" {
			return "advcl ccomp"
		}
	}
	switch wh := firstChild(part, isWh); {
	case wh != nil && wh.IsSilent(): // "hard to read"
		return "ccomp"
	case is(part, "S") && !isAdverbial(part):
		return "xcomp advcl"
	case is(part, "SBAR") && c.words[head].XPOS == "JJ" && !isAdverbial(part) && !c.opensWith(part, "than", "as", "for"):
		return "ccomp advcl"
	}
	return "advcl ccomp"
}

func (c *corrector) opensWith(n *penn.Node, words ...string) bool {
	return !n.IsSilent() && slices.Contains(words, lower(c.tree.Words[n.Start]))
}

func (c *corrector) labelsUnderPredicate(part *penn.Node, head int32) string {
	switch {
	case is(part, "PRT"):
		return "compound:prt advmod"
	case part.HasFunction("VOC"):
		return "vocative"
	case is(part, "PP") && c.clausal[part]:
		return "advcl"
	case is(part, "PP") && (part.HasFunction("LGS") || slices.ContainsFunc(part.Children, func(n *penn.Node) bool { return n.HasFunction("LGS") })):
		if slices.ContainsFunc(part.Children, (*penn.Node).IsSilent) { // a stranded "by"
			return "obl"
		}
		return "obl:agent"
	case is(part, "PP") && c.opensWith(part, "by") && c.words[head].XPOS == "VBN": // the tag LGS is often missing
		return "obl obl:agent"
	case is(part, "PP"):
		return "obl advmod"
	case is(part, "ADVP") && strings.EqualFold(c.words[c.heads[part]].Form, "that"):
		return "obl:unmarked"
	case is(part, "ADVP"):
		return "advmod *"
	case part.HasFunction("PRD") && isExistential(part.Parent):
		return "nsubj"
	case part.HasFunction("PRD") && !isClause(part):
		return "xcomp"
	case is(part, "NP") && isAdverbial(part):
		return "obl:unmarked advmod"
	case c.isFreeRelative(part) && isAdverbial(part):
		return "advmod *"
	case is(part, "NP") || c.isFreeRelative(part):
		return c.objectLabels(part, head)
	case is(part, "VP"):
		return "xcomp *"
	case isClause(part) || is(part, "FRAG") && is(part.Parent, "VP"):
		return c.clauseLabels(part)
	}
	return "*"
}

func (c *corrector) objectLabels(part *penn.Node, head int32) string {
	if !is(part.Parent, "VP") {
		return "*"
	}
	sisters := part.Parent.Children
	for _, later := range sisters[slices.Index(sisters, part)+1:] {
		switch {
		case isAdverbial(later) || later.HasFunction("VOC", "PRD") || c.moved[later] || c.extraposed[later]:
		case is(later, "S") && !isFinite(later) && !later.IsSilent():
			return c.controllerLabels(head)
		case is(later, "NP") && (c.heads[later] != 0 || c.echo[later] != nil):
			return "iobj"
		case isClause(later) && addressingVerbs[c.words[head].Lemma]:
			return "iobj"
		}
	}
	return "obj iobj"
}

// addressingVerbs are those whose object before a clause is an indirect one in EWT.
var addressingVerbs = wordSet("advise allow ask assure beg cause convince inform instruct notify permit persuade promise remind teach tell trust urge warn")

func (c *corrector) controllerLabels(verb int32) string {
	if addressingVerbs[c.words[verb].Lemma] {
		return "iobj"
	}
	return "obj"
}

func (c *corrector) clauseLabels(part *penn.Node) string {
	wh, subject := firstChild(part, isWh), subjectOf(part)
	predicate := firstChild(part, func(n *penn.Node) bool { return n.HasFunction("PRD") })
	switch {
	case isRelative(part) && is(wh, "WHNP") && c.opensWith(part, "which") && (isAdverbial(part) || !is(part.Parent, "VP") || c.words[part.Start].XPOS == ","):
		return "advcl:relcl"
	case isAdverbial(part):
		return "advcl parataxis"
	case is(part.Parent, "SINV") && is(part.Parent.Parent, "VP"):
		return "ccomp"
	case !is(part.Parent, "VP") && is(part, "SBAR"):
		return "advcl *"
	case !is(part.Parent, "VP"):
		return "parataxis *"
	case is(part, "S", "SINV") && predicate != nil && firstVerbTag(part) == "":
		if is(predicate, "PP") {
			return "obl xcomp"
		}
		return "xcomp advmod"
	case !is(part, "S") || isFinite(part) || part.IsSilent():
		if part.HasFunction("CLR", "PRD") || c.opensWith(part, "as", "than", "because", "like", "so") {
			return "advcl ccomp"
		}
		return "ccomp"
	case subject == nil || !subject.IsSilent() && !c.isRaised(subject):
		return "ccomp *"
	case part.HasFunction("CLR"):
		return "xcomp advcl"
	}
	return "xcomp"
}
