package pennud

import (
	"slices"

	"github.com/arcmill/arcmill/internal/learn/penn"
)

// clause converts a clause or a verb phrase. Its head is the main verb, or the predicate of a copula.
func (c *corrector) clause(n *penn.Node, parts []*penn.Node) int32 {
	if wh := parts[0]; isWh(wh) && len(parts) > 1 {
		if !c.headsFreeRelative(wh) {
			c.doubtful("a wh-phrase without a trace")
		}
		label := "acl:relcl"
		if is(wh, "WHADVP") {
			label = "advcl:relcl"
		}
		c.set(c.clause(n, parts[1:]), c.heads[wh], label)
		return c.heads[wh]
	}
	main := c.mainPart(n, parts)
	if main == nil {
		return c.followParse(n, parts)
	}
	return c.attachAround(main, slices.DeleteFunc(slices.Clone(parts), c.isRaised))
}

func (c *corrector) isFreeRelative(n *penn.Node) bool {
	if is(n, "SBAR") && startsWith(n, "SBAR") {
		n = n.Children[0]
	}
	return is(n, "SBAR") && slices.ContainsFunc(n.Children, c.headsFreeRelative)
}

// mainPart returns the part that heads a clause, or nil.
func (c *corrector) mainPart(n *penn.Node, parts []*penn.Node) *penn.Node {
	find := func(fits func(*penn.Node) bool) *penn.Node {
		if i := slices.IndexFunc(parts, fits); i >= 0 {
			return parts[i]
		}
		return nil
	}
	verb := find(isVerb)
	phrase := find(func(p *penn.Node) bool { return is(p, "VP") })
	predicate := find(func(p *penn.Node) bool { return p.HasFunction("PRD") })
	if predicate == nil && verb != nil && isBe(verb) && is(n, "VP") { // the tag PRD is often missing on a clause
		predicate = find(func(p *penn.Node) bool { return isClause(p) && isFinite(p) && !isAdverbial(p) && !c.extraposed[p] })
	}
	switch {
	case phrase != nil && (verb == nil || isAuxiliary(verb) || formsOfGet[lower(verb)] && firstVerbTag(phrase) == "VBN"):
		return phrase
	case predicate != nil && (verb == nil || isBe(verb) && !isExistential(n)):
		return predicate
	case verb != nil:
		if isBe(verb) && c.parse[verb.End].Deprel == "cop" && parts[len(parts)-1] != verb && !isExistential(n) {
			c.doubtful("a copula without a marked predicate")
		}
		return verb
	}
	return find(func(p *penn.Node) bool {
		return (isClause(p) || is(p, "FRAG", "UCP", "TO")) && !p.HasFunction("SBJ") && (!isAdverbial(p) || is(n, "SBAR"))
	})
}

// isExistential reports whether a clause or verb phrase has "there" as its subject, perhaps through "seems to".
func isExistential(n *penn.Node) bool {
	for ; is(n, "VP", "S", "SQ", "SINV"); n = n.Parent {
		if subject := subjectOf(n); subject != nil && !subject.IsSilent() {
			return startsWith(subject, "EX")
		} else if subject != nil && (isFinite(n) || isAdverbial(n)) {
			break
		}
	}
	return false
}

// attachAround attaches the parts to the main one. Later conjuncts take what stands between them and the one before.
func (c *corrector) attachAround(main *penn.Node, parts []*penn.Node) int32 {
	head, at := c.heads[main], slices.Index(parts, main)
	conjuncts := c.conjunctsAfter(main, parts[at+1:])
	var attached []*penn.Node
	for i, part := range parts {
		next := slices.IndexFunc(parts[i:], func(p *penn.Node) bool { return slices.Contains(conjuncts, p) })
		switch {
		case i == at:
		case next == 0 && (slices.ContainsFunc(parts[at:], isConjunction) || !isClause(part)):
			c.attach(part, head, conjunctLabels(part, parts[i-1]))
		case next == 0:
			c.attach(part, head, "parataxis conj list")
		case i > at && next > 0 && !is(part, "PRN", "PRT"):
			c.attach(part, c.heads[parts[i+next]], c.labelsOf(part, c.heads[parts[i+next]]))
		case isLeaf(part): // auxiliaries go first, since they decide the subject's label
			c.attach(part, head, c.labelsOf(part, head))
		default:
			attached = append(attached, part)
		}
	}
	for _, part := range attached {
		c.attachComplement(part, head)
		if label := c.words[c.heads[part]].Deprel; isVerb(main) && (label == "obj" || label == "ccomp") {
			for _, verb := range conjuncts {
				c.links = append(c.links, link{c.heads[verb], c.heads[part], label})
			}
		}
	}
	return head
}

func conjunctLabels(part, before *penn.Node) string {
	if isClause(part) && !isConjunction(before) {
		return "conj parataxis"
	}
	return "conj"
}

func (c *corrector) conjunctsAfter(main *penn.Node, later []*penn.Node) (conjuncts []*penn.Node) {
	for i, part := range later {
		alike := part.Category() == main.Category() || isVerb(main) && isVerb(part) || isClause(main) && isClause(part) && !is(part, "SBAR")
		switch afterConjunction := i > 0 && isConjunction(later[i-1]); {
		case isConjunction(part) || c.extraposed[part]:
		case afterConjunction && !isLeaf(main) && (i == len(later)-1 || !is(part, "ADVP", "RB", "PP", "PRN", "INTJ", "SBAR") && !isAdverbial(part)),
			is(main.Parent, "UCP") && !is(part, "ADVP", "RB", "PRN"),
			alike && !main.HasFunction("PRD") && isAdverbial(part) == isAdverbial(main):
			conjuncts = append(conjuncts, part)
		}
	}
	return conjuncts
}

// attachComplement attaches a phrase. In "want him to go", UD also makes the subject of the phrase an object.
func (c *corrector) attachComplement(part *penn.Node, head int32) {
	c.attach(part, head, c.labelsOf(part, head))
	subject := subjectOf(part)
	if subject == nil || c.heads[part] == 0 {
		return
	}
	if c.isRaised(subject) {
		if c.expletive[subject] || startsWith(subject, "EX") || isClause(subject) {
			c.doubtful("a raised subject that is not a noun")
		}
		c.attach(subject, head, c.controllerLabels(head))
	}
	for _, t := range c.traces {
		if t.Leaf.Parent == subject && t.Binder != nil && t.Binder.HasFunction("SBJ") && !t.Binder.IsSilent() && !c.isRaised(t.Binder) {
			c.subjectControlled = append(c.subjectControlled, c.heads[part])
		}
	}
}

// isRaised reports whether a node is the subject of a verb's non-finite complement, and is written or has moved.
func (c *corrector) isRaised(n *penn.Node) bool {
	clause := n.Parent
	if !n.HasFunction("SBJ") || !is(clause, "S") || !is(clause.Parent, "VP") || n.IsSilent() && c.filler[n] == nil && c.echo[n] == nil {
		return false
	}
	return !isFinite(clause) && !isAdverbial(clause) && !clause.HasFunction("PRD", "NOM") && !c.extraposed[clause] && !c.moved[clause]
}
