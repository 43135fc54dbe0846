package coref

import "math/bits"

// The numbers of features of a mention and of a pair.
const (
	MentionFeatures = 15
	PairFeatures    = 10
)

// lexicalRows is the number of rows that words are hashed to. They come first in the table of mentions' features.
const lexicalRows = 4096

// LexicalFeatures is how many of a mention's features, the first ones, are such words.
const LexicalFeatures = 3

// MentionRows and PairRows are the sizes of the two tables of features.
var MentionRows, PairRows = countRows()

func countRows() (mention, pair int) {
	l := &Linker{mentions: make([]Mention, 1), chains: make([]chain, 1), options: make([]Option, 2), firsts: []int32{0, 1}}
	l.tree.nodes = make([]node, 1)
	return l.tree.closedFeatures(&l.mentions[0], false) + contextRows, l.pairFeatures(0, 1)
}

// numbering gives each value of each feature a row of its own.
type numbering struct {
	rows        []uint16
	count, next int
}

func (n *numbering) add(value, values int) {
	n.rows[n.count] = uint16(n.next + value)
	n.count, n.next = n.count+1, n.next+values
}

func flag(b bool) int {
	if b {
		return 1
	}
	return 0
}

// scale puts a count into one of so many classes: 0, 1, 2, 3, 4 to 5, 6 to 7, 8 to 11, 12 to 15 and so on.
func scale(count int32, classes int) int {
	if count < 4 {
		return min(int(max(count, 0)), classes-1)
	}
	size := bits.Len32(uint32(count))
	return min(2*size-2+int(count>>(size-2)&1), classes-1)
}

func lexicalRow(template, k key) uint16 {
	return uint16(uint32(template.then(k)) * 0x9e3779b1 >> 8 % lexicalRows)
}

// role is subject, object, possessor, oblique or other.
func (m *Mention) role() int {
	switch m.relation {
	case subject:
		return 0
	case object:
		return 1
	case possessor:
		return 2
	case oblique:
		return 3
	}
	return 4
}

const roles = 5

// kind is a name, a noun or a pronoun.
func (m *Mention) kind() int { return flag(m.class != named) + flag(m.class.isPronoun()) }

const kinds = 3

func (t *tree) mentionFeatures(m *Mention, around nearby) {
	word, marker := m.noun, key(1)
	if m.class.isPronoun() {
		word = m.whole
	} else if last := t.Tokens[m.label.start].Form; m.Sort == Person && m.class == named && last != "" {
		word = keyOf(last[max(0, len(last)-2):]) // the ending of a first name hints at its gender
	}
	if around.preposition != none {
		marker = keyOf(t.Tokens[around.preposition].Lemma)
	}
	m.Features[0], m.Features[1], m.Features[2] = lexicalRow(key(1+m.kind()), word), lexicalRow(key(4+m.role()), m.verb), lexicalRow(9, marker)
	t.closedFeatures(m, around.apposed != none)
}

// closedFeatures sets all but the words and the last feature, and returns the next free row.
func (t *tree) closedFeatures(m *Mention, apposed bool) int {
	n := numbering{m.Features[:], LexicalFeatures, lexicalRows}
	kind := m.kind()
	n.add(int(m.class)*int(forms)+int(m.form), int(classes)*int(forms))
	n.add(int(m.determiner)*2*kinds+flag(m.plural)*kinds+kind, int(determiners)*2*kinds)
	n.add(int(m.relation)*2+flag(t.nodes[m.Head].relation == conjunct), int(relations)*2)
	n.add(int(m.joint)*roles+m.role(), int(relations)*roles)
	n.add(int(m.Sort)*kinds+kind, int(sorts)*kinds)
	n.add(int(m.Gender), int(genders))
	n.add(int(m.Animacy)*kinds+kind, Animacies*kinds)
	n.add(int(min(m.count, 4))*kinds+kind, 5*kinds)
	n.add(flag(m.restricted)+2*flag(m.predicated)+4*flag(apposed)+8*flag(m.coordinated), 16)
	n.add(scale(m.End-m.Start, 8), 8)
	n.add(scale(m.Start, 8), 8)
	return n.next
}

const contextRows = 3 * 4

// contextFeature sets the last feature of a mention, which depends on the rest of the passage.
func (m *Mention) contextFeature() {
	m.Features[MentionFeatures-1] = uint16(MentionRows - contextRows + int(min(m.Sentence, 2))*4 + flag(m.quoted) + 2*flag(m.speaks))
}

// pairFeatures sets the features of option k of mention i, and returns the next free row.
func (l *Linker) pairFeatures(i int32, k int) int {
	o := &l.options[k]
	m, a := &l.mentions[i], &l.mentions[o.Antecedent]
	c := &l.chains[a.Chain]
	n := numbering{o.Features[:], 0, newChainRows}
	kind, class := m.kind(), int(m.class)
	follows := flag(o.Antecedent > i)

	n.add((scale(m.Sentence-a.Sentence, 10)*kinds+kind)*kinds+a.kind(), 10*kinds*kinds)
	n.add((scale(max(i-o.Antecedent, o.Antecedent-i), 12)*2+follows)*kinds+kind, 12*2*kinds)
	n.add(scale(int32(k-1), 7)*int(classes)+class, 7*int(classes))
	if m.class.isPronoun() {
		n.add(binding(m, a)*int(forms)+int(m.form), bindings*int(forms)+matches*3*kinds)
		n.add(class*agreements+c.agreement(), int(classes)*agreements+int(genders)*agreements)
	} else {
		n.add(bindings*int(forms)+(l.match(m, a)*3+class)*kinds+a.kind(), bindings*int(forms)+matches*3*kinds)
		n.add((int(classes)+int(m.Gender))*agreements+c.agreement(), int(classes)*agreements+int(genders)*agreements)
	}
	namer := &l.mentions[c.namer]
	n.add(((scale(c.size-1, 6)*2+flag(c.latest == o.Antecedent))*2+flag(a.Chain == l.topic))*kinds+kind, 6*2*2*kinds)
	n.add((int(c.subjects)*kinds+namer.kind())*kinds+kind, 4*kinds*kinds)
	n.add(l.voices(m, a)*int(classes)+class, voicings*int(classes))
	if m.class.isPronoun() {
		n.add((m.role()*roles+a.role())*2+flag(m.verb == a.verb), roles*roles*2+nestings*4)
		n.add(class*int(sorts)+int(c.sort), (int(classes)+2*int(sorts))*int(sorts))
	} else {
		n.add(roles*roles*2+nesting(m, a)*4+l.owners(m, a), roles*roles*2+nestings*4)
		n.add((int(classes)+kind*int(sorts)+int(m.Sort))*int(sorts)+int(c.sort), (int(classes)+2*int(sorts))*int(sorts))
	}
	return n.next
}

// The first rows of the pairs' table are for a new chain. Row 0 fills the places that it has no feature for.
const newChainRows = 1 + int(classes)*6

func (l *Linker) newChainFeatures(m *Mention) {
	l.options[0].Features[0] = uint16(1 + int(m.class)*6 + scale(int32(len(l.options)-2), 6))
}

const agreements = int(genders) + 5

// agreement says which pronouns a chain has taken, or else how its words lean.
func (c *chain) agreement() int {
	switch {
	case c.has(he):
		return int(genders)
	case c.has(she):
		return int(genders) + 1
	case c.has(it):
		return int(genders) + 2 + flag(c.has(they))
	case c.has(they):
		return int(genders) + 4
	}
	return int(c.gender)
}

const bindings = 18

// binding says where a mention stands in the tree, as seen from a pronoun.
func binding(m, a *Mention) int {
	isSubject := flag(a.relation == subject)
	switch {
	case m.Sentence != a.Sentence:
		return flag(a.relation == subject && a.outer[0] == none)
	case a.Start <= m.Head && m.Head < a.End:
		return 2
	case m.partner == a.Head:
		return 3
	case m.governor == a.governor:
		return 4 + isSubject
	case m.clause == a.clause:
		return 6 + isSubject
	case m.outer[0] == a.clause && m.joint == complement:
		return 8 + isSubject
	case m.outer[0] == a.clause && m.joint == conjunct:
		return 10 + isSubject
	case m.outer[0] == a.clause || m.outer[1] == a.clause:
		return 12 + isSubject
	case a.outer[0] == m.clause:
		return 14 + isSubject
	}
	return 16 + isSubject
}

const matches = 13

// match says how the words of a name or noun compare with those of an earlier one.
func (l *Linker) match(m, a *Mention) int {
	c := &l.chains[a.Chain]
	switch {
	case m.whole == a.whole:
		return 1 + flag(m.count > 1)
	case m.isAcronym && m.whole == a.acronym || a.isAcronym && a.whole == m.acronym:
		return 3
	case m.coordinated:
		return 0
	case a.words.holds(m.words):
		return 4 + flag(m.last == a.last)
	case m.words.holds(a.words):
		return 6 + flag(m.last == a.last)
	case m.last == a.last:
		return 8 + flag(m.first == a.first)
	case m.noun != 0 && (m.noun == a.noun || m.noun == c.noun):
		return 10 + flag(m.count == 1)
	case m.first == a.first || a.words.holds(setOf(m.first)):
		return 12
	}
	return 0
}

const nestings = 4

func nesting(m, a *Mention) int {
	switch {
	case m.Sentence != a.Sentence:
		return 0
	case a.Start <= m.Head && m.Head < a.End || m.Start <= a.Head && a.Head < m.End:
		return 1
	case m.clause == a.clause:
		return 2
	}
	return 3
}

// owners tells "her son" after "Ann's son" from "her son" after "Bob's son", and "her husband" from the one who owns him.
func (l *Linker) owners(m, a *Mention) int {
	owner := l.ownerChain(m)
	if owner == none {
		return 0
	}
	if other := l.ownerChain(a); owner == other {
		return 1
	} else if other != none || owner == a.Chain {
		return 2
	}
	return 3
}

func (l *Linker) ownerChain(m *Mention) int32 {
	if m.owner == none {
		return none
	}
	if i := l.mentionAt(m.Sentence, m.owner); i != none {
		return l.mentions[i].Chain
	}
	return none
}

const voicings = 8

// voices says who speaks the two mentions.
func (l *Linker) voices(m, a *Mention) int {
	switch {
	case m.speaker != none && l.mentions[m.speaker].Chain == a.Chain:
		return 0
	case m.speaks && a.speaks:
		return 1
	case !m.quoted || !a.quoted:
		return 2 + flag(m.quoted) + 2*flag(a.quoted)
	case m.speaker == none || a.speaker == none:
		return 5
	}
	same := m.speaker == a.speaker || l.mentions[m.speaker].Chain == l.mentions[a.speaker].Chain && l.mentions[m.speaker].Chain != none
	return 6 + flag(same)
}
