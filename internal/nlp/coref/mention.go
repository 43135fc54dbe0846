package coref

import "strings"

// Mention is a phrase that may name something which another one names.
type Mention struct {
	// Sentence counts within the passage. The mention is the words [Start, End), and Head is one of them. All count from 0.
	Sentence, Start, End, Head int32
	// Vector is the place of the head among its sentence's Heads.
	Vector int32
	// Features are rows of Weights.MentionTable.
	Features [MentionFeatures]uint16
	// Chain is the number of the first mention that was put into its chain.
	Chain int32

	class          class
	form           form
	determiner     determiner
	relation       relation
	plural         bool
	coordinated    bool
	ownedByPronoun bool
	// restricted says that a phrase or clause after the noun, or a word before a name, narrows it, and predicated that it follows "is".
	restricted, predicated bool
	Traits
	wording
	syntax
	speech

	// previous is the mention that joined its chain before it.
	previous int32
	basis    Basis
	// echo marks a second mention of the same words.
	echo bool
	// sure is about the probability that it names what its chain's namer does.
	sure float32
}

// syntax places a mention in its tree. The fields are words of its sentence, or none.
type syntax struct {
	governor, owner int32
	// clause is the predicate of its clause, and outer holds those of the two clauses around that.
	clause int32
	outer  [2]int32
	// joint is how its clause hangs from the next.
	joint relation
	// partner is the conjunct before the noun that it owns, as "Ann" is for "her" in "Ann and her son".
	partner int32
	verb    key
}

// findMentions adds the mentions of the sentence in l.tree, in the order of their heads.
func (l *Linker) findMentions(sentence int32, heads []int32) {
	t := &l.tree
	for vector, head := range heads {
		if int(head) >= len(t.nodes) || !t.headsMention(head) {
			continue
		}
		l.mentions = append(l.mentions, Mention{Sentence: sentence, Head: head, Vector: int32(vector), Chain: none})
		m := &l.mentions[len(l.mentions)-1]
		lastConjunct := l.describe(m)
		if lastConjunct != none {
			l.mentions = append(l.mentions, t.coordination(m, lastConjunct))
		}
	}
}

// headsMention leaves out the parts of names, empty and relative pronouns, and appositions, which belong to their nouns.
func (t *tree) headsMention(word int32) bool {
	n := &t.nodes[word]
	switch {
	case n.part == otherPart || n.relation >= title:
		return false
	case n.part == pronounPart:
		tag := t.Tokens[word].XPOS
		return !strings.HasPrefix(tag, "W") && tag != "EX" && !t.isEmptyIt(word)
	case n.governor == none:
		return true
	case t.shareEntity(word, n.governor):
		return n.part == properNoun && (n.relation == nounModifier || n.relation == possessor) && t.sortOf(word) != Person && t.sortOf(word) != Time
	case n.relation == compound:
		return (n.part == properNoun || isAcronym(t.Tokens[word].Form)) && (n.entity != none || t.nodes[n.governor].part == commonNoun)
	case n.part == numeral:
		return n.relation == subject || n.relation == object || n.entity != none && t.sortOf(word) == Time
	}
	return !t.isApposed(word)
}

// isEmptyIt holds for the subject of the weather and of the time, which the treebanks do not call an expletive.
func (t *tree) isEmptyIt(word int32) bool {
	n := &t.nodes[word]
	if n.relation != subject || n.governor == none || !strings.EqualFold(t.Tokens[word].Form, "it") {
		return false
	}
	switch t.Tokens[n.governor].Lemma {
	case "rain", "snow", "hail", "drizzle", "thunder", "sleet", "sunny", "cloudy", "windy", "rainy", "foggy", "stormy",
		"time", "midnight", "noon", "dawn", "dusk", "night", "morning", "afternoon", "evening", "o'clock", "late", "early":
		return t.child(n.governor, object) == none
	}
	return t.sortOf(n.governor) == Time && t.child(n.governor, preposition) == none
}

// isApposed holds for a noun that says again what its governor is. The state after a town does not.
func (t *tree) isApposed(word int32) bool {
	n := &t.nodes[word]
	if n.relation != apposition || n.governor == none || n.part != commonNoun && n.part != properNoun {
		return false
	}
	above := &t.nodes[n.governor]
	isAddress := t.sortOf(word) == Place && above.part == properNoun && t.sortOf(n.governor) != UnknownSort && !isAcronym(t.Tokens[word].Form)
	return above.part != otherPart && !isAddress
}

// describe fills a mention from its head's dependents. It returns the last noun that is coordinated with it, or none.
func (l *Linker) describe(m *Mention) (lastConjunct int32) {
	t, head := &l.tree, m.Head
	n := &t.nodes[head]
	m.relation, m.plural, m.owner = n.relation, t.isPlural(head), none
	whole, core := span{head, head + 1}, span{head, head + 1}
	around := nearby{none, none, none, none}
	lastConjunct = none
	for c := n.firstChild; c != none; c = t.nodes[c].nextSibling {
		child := &t.nodes[c]
		switch child.relation {
		case determinerRelation:
			m.determiner = max(m.determiner, determinerOf(t.Tokens[c].Lemma))
		case possessor:
			m.determiner, m.owner, m.ownedByPronoun = owned, c, child.part == pronounPart
		case number:
			m.determiner = max(m.determiner, counted)
		case title:
			around.title = c
		case adjective, compound, flat:
		case apposition:
			if t.isApposed(c) && (around.apposed == none || child.part == properNoun && t.nodes[around.apposed].part != properNoun) {
				around.apposed = c
			}
		case nounModifier, relative:
			m.restricted = m.restricted || c > head && !t.isPunctuation(child.start) && !t.shareEntity(c, head)
			if child.relation == nounModifier && around.modifier == none && c > head {
				around.modifier = c
			}
		case conjunct:
			if !t.shareEntity(c, head) {
				if c > head && child.part != otherPart && t.child(c, copula) == none {
					lastConjunct = c
				}
				continue
			}
		case copula:
			m.predicated = true
			continue
		case preposition:
			if c < head {
				around.preposition = c
				continue
			}
			whole = whole.with(c, c+1)
			continue
		default:
			continue
		}
		if lastConjunct != none {
			continue
		}
		whole = whole.with(child.start, child.end)
		if c < head || child.relation == flat || child.relation == number {
			core = core.with(child.start, child.end)
		}
	}
	l.word(m, t.trimmed(core, head), around)
	if m.label.holds(head) {
		whole = whole.with(m.label.start, m.label.end)
	}
	whole = t.trimmed(whole, head)
	m.Start, m.End = whole.start, whole.end
	t.place(m)
	t.mentionFeatures(m, around)
	return lastConjunct
}

// nearby holds some dependents of a mention's head, or none.
type nearby struct{ title, apposed, modifier, preposition int32 }

func (t *tree) place(m *Mention) {
	m.governor, m.partner = t.nodes[m.Head].governor, none
	if m.relation == conjunct && m.governor != none {
		m.relation = t.nodes[m.governor].relation
	}
	m.clause = t.clause(m.Head)
	m.outer[0] = t.above(m.clause)
	m.outer[1] = t.above(m.outer[0])
	m.joint, m.verb = t.nodes[m.clause].relation, keyOf(t.Tokens[m.clause].Lemma)
	if m.relation == possessor && m.governor != none {
		if m.class.isPronoun() {
			m.form = possessive
		}
		if t.nodes[m.governor].relation == conjunct {
			m.partner = t.nodes[m.governor].governor
		}
	}
}

// coordination returns the mention of a whole list, such as "Ann and Bob", which has the head of its first member.
func (t *tree) coordination(first *Mention, last int32) Mention {
	m := *first
	whole := t.trimmed(span{m.Start, max(m.End, t.nodes[last].end)}, m.Head)
	m.End, m.class, m.plural, m.coordinated, m.Traits = whole.end, definite, true, true, Traits{Sort: m.Sort, Animacy: m.Animacy}
	labelEnd := last + 1
	for labelEnd < m.End && (t.nodes[labelEnd].relation == flat || t.shareEntity(labelEnd, last)) {
		labelEnd++
	}
	m.wording = wording{label: span{m.Start, labelEnd}, NameHead: none, whole: m.whole.then(keyOf(t.Tokens[last].Lemma))}
	t.mentionFeatures(&m, nearby{none, none, none, none})
	return m
}

// IsPronoun reports whether the mention is a personal or demonstrative pronoun.
func (m *Mention) IsPronoun() bool { return m.class.isPronoun() }
