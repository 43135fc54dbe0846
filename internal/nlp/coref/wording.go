package coref

// wording is what a mention is compared by, and how it would be shown as a referent.
type wording struct {
	// label is its name if it has one, and otherwise its description.
	label span
	// NameHead is the head of that name, or none.
	NameHead int32
	// whole is the key of the name, or of the noun with its modifiers. words holds the same words, and count is their number.
	whole key
	words wordSet
	count uint8
	// first and last are the keys of the outer ones, and initial is the first letter.
	first, last key
	initial     byte
	// noun is the common noun that it is, or is said to be: "judge" in "Judge Fenner" and in "Fenner is a judge".
	noun key
	// acronym is the one that stands beside it, or else the one that its initials make.
	acronym key
	// isAcronym says that its name is one.
	isAcronym bool
}

// longestDescription bounds, in words, a description that has a phrase after its noun.
const longestDescription = 9

// word sets a mention's class, wording and traits. Core is its head with the modifiers before it.
func (l *Linker) word(m *Mention, core span, around nearby) {
	t, head := &l.tree, m.Head
	m.NameHead, m.label = none, core
	if t.nodes[head].part == pronounPart {
		m.class, m.form = pronounOf(t.Tokens[head].Form)
		m.whole, m.plural = keyOf(t.Tokens[head].Form), m.class == they || m.class == we
		m.last = m.whole
		switch m.class {
		case he:
			m.Gender = Male
		case she:
			m.Gender = Female
		}
		return
	}
	// other is a noun that says what the head is.
	other := around.apposed
	if above := t.nodes[head].governor; other == none && m.relation == subject && above != none && t.equates(above) {
		other = above
	}
	switch {
	case t.isName(head):
		l.wordName(m, head, other)
		if around.title != none {
			l.addNoun(m, around.title)
		} else if before := m.label.start - 1; before >= core.start && m.Sort == Person {
			l.addNoun(m, before)
		}
		if before := m.label.start - 1; before >= core.start && m.Sort != Person && t.nodes[before].relation != determinerRelation {
			m.restricted = true
		}
		if other != none && !t.isName(other) {
			l.addNoun(m, other)
		}
	case other != none && t.isName(other) && !isAcronym(t.Tokens[other].Form) && !m.plural:
		l.wordName(m, other, none)
		l.addNoun(m, head)
	default:
		l.wordDescription(m, core, around.modifier)
	}
	if other != none && other == around.apposed && isAcronym(t.Tokens[other].Form) && !m.isAcronym {
		m.acronym = keyOf(t.Tokens[other].Form)
	}
}

// equates reports whether a word is a noun that a plain "is" says its subject to be.
func (t *tree) equates(word int32) bool {
	if p := t.nodes[word].part; p != commonNoun && p != properNoun || t.child(word, copula) == none {
		return false
	}
	for c := t.nodes[word].firstChild; c != none && c < word; c = t.nodes[c].nextSibling {
		if lemma := t.Tokens[c].Lemma; t.nodes[c].relation == preposition || lemma == "not" || lemma == "never" || lemma == "no" {
			return false
		}
	}
	return true
}

func (t *tree) isName(word int32) bool {
	sort := t.sortOf(word)
	form := t.Tokens[word].Form
	return t.nodes[word].part == properNoun || isCapital(form) && (sort != UnknownSort && sort != Time || isAcronym(form) && t.child(word, compound) == none)
}

func isCapital(word string) bool {
	return word != "" && (word[0] >= 'A' && word[0] <= 'Z' || word[0] >= 0x80)
}

func isAcronym(word string) bool {
	letters := 0
	for i := range len(word) {
		if c := word[i]; c >= 'A' && c <= 'Z' {
			letters++
		} else if c != '.' && c != '&' && (c < '0' || c > '9') {
			return false
		}
	}
	return letters >= 2 && letters <= 7
}

// name returns the words of the name that a word heads, without a person's title, and the sort of its entity.
func (t *tree) name(head int32) (span, Sort) {
	s, inside := span{head, head + 1}, head
	if c := t.child(head, flat); t.nodes[head].entity == none && c != none {
		inside = c // the head is a title
	}
	sort := t.sortOf(inside)
	if e := t.nodes[inside].entity; e != none {
		entity := span{max(t.Entities[e].Start, 0), min(t.Entities[e].End, int32(len(t.nodes)))}
		if n := &t.nodes[head]; t.shareEntity(head, n.governor) { // a name within a name
			sort = UnknownSort
		} else if s = entity; sort != Person {
			s = s.with(head, head+1)
		}
	}
	for c := t.nodes[head].firstChild; c != none; c = t.nodes[c].nextSibling {
		child := &t.nodes[c]
		isModifier := (child.relation == compound || child.relation == adjective) && c < head && sort != Person && isCapital(t.Tokens[c].Form) &&
			(child.part == properNoun || t.Tokens[c].XPOS == "NNP")
		// The recogniser finds no entity in "Battle of Hastings".
		isOf := child.relation == nounModifier && child.part == properNoun && t.nodes[head].entity == none && child.start == s.end &&
			t.Tokens[child.start].Form == "of" && child.end-child.start <= 5
		if isModifier || isOf || c > head && (child.relation == flat || child.relation == number && c == s.end) {
			s = s.with(child.start, child.end)
		}
	}
	return t.trimmed(s, min(max(head, s.start), s.end-1)), sort
}

// wordName takes the wording from a name. Of "IMB (International Mapping Bureau)" it takes the long one.
func (l *Linker) wordName(m *Mention, head, other int32) {
	t := &l.tree
	m.class, m.NameHead = named, head
	m.label, m.Sort = t.name(head)
	m.isAcronym = m.label.length() == 1 && isAcronym(t.Tokens[head].Form)
	if m.isAcronym && other != none && t.nodes[other].relation == apposition && t.isName(other) {
		if long, _ := t.name(other); long.length() > 1 && t.Tokens[long.start].Form[0] == t.Tokens[head].Form[0] {
			m.label, m.isAcronym, m.acronym = long, false, keyOf(t.Tokens[head].Form)
		}
	}
	var buffer [8]byte
	initials := buffer[:0]
	for w := m.label.start; w < m.label.end; w++ {
		form := t.Tokens[w].Form
		if r := t.nodes[w].relation; form == "" || w != head && (r == determinerRelation || r == preposition || t.isPunctuation(w)) {
			continue
		}
		m.add(keyOf(form), form[0])
		if isCapital(form) && len(initials) < len(buffer) {
			initials = append(initials, form[0])
		}
	}
	if m.acronym == 0 && len(initials) > 1 && m.Sort != Person {
		m.acronym = keyOf(initials)
	}
	if m.Sort == Person || m.Sort == UnknownSort {
		m.Gender = lookUp(l.words, m.first, true).Gender
		if (m.count == 1 || m.Sort != Person) && m.Gender != UnknownGender { // it may be no first name at all
			m.Gender = min(max(m.Gender, OftenMale), OftenFemale)
		}
		if title := lookUp(l.words, m.first, false); title.Gender.isCertain() && m.count > 1 {
			m.Gender = title.Gender
		}
	}
	if m.Sort != Person { // "the Harbour Act", "the Court"
		m.noun = keyOf(t.Tokens[head].Form)
		traits := lookUp(l.words, m.noun, false)
		if m.Animacy = traits.Animacy; m.Sort == UnknownSort {
			m.Sort = traits.Sort
		}
	}
}

func (w *wording) add(k key, initial byte) {
	if w.count == 0 {
		w.first, w.initial = k, initial
	}
	w.whole, w.words, w.last, w.count = w.whole.then(k), w.words|setOf(k), k, min(w.count+1, 16)
}

// addNoun notes a common noun that describes a name.
func (l *Linker) addNoun(m *Mention, word int32) {
	m.noun = keyOf(l.tree.Tokens[word].Lemma)
	traits := lookUp(l.words, m.noun, false)
	if m.Animacy = traits.Animacy; m.Sort == UnknownSort {
		m.Sort = traits.Sort
	}
	if traits.Gender.isCertain() && m.Sort == Person {
		m.Gender = traits.Gender
	}
}

func (l *Linker) wordDescription(m *Mention, core span, modifier int32) {
	t := &l.tree
	if m.class = indefinite; m.determiner >= the {
		m.class = definite
	}
	for w := core.start; w < m.Head; w++ {
		if r := t.nodes[w].relation; r == compound || r == adjective || r == number || r == flat {
			m.add(keyOf(t.Tokens[w].Lemma), 0)
		}
	}
	m.noun = keyOf(t.Tokens[m.Head].Lemma)
	if modifier != none {
		m.add(keyOf(t.Tokens[modifier].Lemma), 0)
		if long := core.with(t.nodes[modifier].start, t.nodes[modifier].end); long.length() <= longestDescription && t.nodes[modifier].start == core.end && !t.isPunctuation(core.end) {
			m.label = t.trimmed(long, m.Head)
		}
	}
	m.add(m.noun, 0)
	if m.Traits = lookUp(l.words, m.noun, false); t.sortOf(m.Head) == Time {
		m.Sort = Time
	}
	if m.plural {
		m.Gender = UnknownGender
	}
}
