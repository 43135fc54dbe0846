package coref

// Option is an earlier mention whose chain a mention may join. The first option of each is to start a chain.
type Option struct {
	// Antecedent is a mention's number, or -1 for a new chain.
	Antecedent int32
	// Features are rows of Weights.PairTable.
	Features [PairFeatures]uint16
}

// These bound the work for each mention, whatever the length of the passage.
const (
	// mostOptions counts the new chain too. It is one vector of scores.
	mostOptions = 16
	// A pronoun looks back over pronounReach mentions, and a definite phrase over phraseReach, of which it takes phraseOptions.
	pronounReach, phraseReach, phraseOptions = 64, 24, 5
	// For each of its keys, a mention looks at keyReach others.
	keyReach = 6
	// A pronoun may come before its name, but not by more than lookAhead mentions.
	lookAhead = 6
)

// offer lists a mention's options in l.options, without their features.
func (l *Linker) offer(i int32, keys []key) {
	m := &l.mentions[i]
	l.options = append(l.options[:0], Option{Antecedent: none})
	switch m.class {
	case demonstrative:
	case he, she, it, they:
		for j := i + 1; j < min(i+1+lookAhead, l.firsts[m.Sentence+1]) && len(l.options) <= 2; j++ {
			if a := &l.mentions[j]; a.class == named && (a.relation == subject || a.Sort == Person) && l.mayStandFor(m, a) {
				l.add(i, j)
			}
		}
		for j := i - 1; j >= max(0, i-pronounReach) && len(l.options) < mostOptions; j-- {
			if l.mayStandFor(m, &l.mentions[j]) {
				l.add(i, j)
			}
		}
	default:
		for _, k := range keys {
			if k != 0 {
				l.offerByKey(i, k)
			}
		}
		if !m.mayRename() {
			return
		}
		for j, most := i-1, min(len(l.options)+phraseOptions, mostOptions); j >= max(0, i-phraseReach) && len(l.options) < most; j-- {
			if l.mayDescribe(m, &l.mentions[j]) {
				l.add(i, j)
			}
		}
	}
}

func (l *Linker) offerByKey(i int32, k key) {
	m, at := &l.mentions[i], l.index.slot(k).newest
	for n := 0; at != 0 && n < keyReach && len(l.options) < mostOptions; n, at = n+1, l.index.postings[at].older {
		j := l.index.postings[at].mention
		if a := &l.mentions[j]; m.class.isPronoun() || l.mayRepeat(m, a) {
			l.add(i, j)
		}
	}
}

// add offers mention j to mention i, unless enough of its chain is on offer: two for a pronoun, and else one.
func (l *Linker) add(i, j int32) {
	a := &l.mentions[j]
	if a.speaker == i || l.mentions[i].speaker == j { // people do not speak of themselves in the third person
		return
	}
	c := &l.chains[a.Chain]
	if c.offeredTo != i {
		c.offeredTo, c.offered = i, 0
	}
	if c.offered == 0 || c.offered == 1 && l.mentions[i].class.isPronoun() {
		c.offered++
		l.options = append(l.options, Option{Antecedent: j})
	}
}

// mayStandFor reports whether "he", "she", "it" or "they" agrees with a mention and its chain.
func (l *Linker) mayStandFor(pronoun, a *Mention) bool {
	if a.Chain == none || a.class >= firstPerson && a.class <= you {
		return false
	}
	c := &l.chains[a.Chain]
	isHuman := c.has(he) || c.has(she)
	switch pronoun.class {
	case it:
		return (!a.plural || a.class == named) && !isHuman && !c.gender.isCertain() && a.class != they && !a.isSurelyPerson() && a.Sort != Time
	case they:
		return !isHuman && (a.plural || a.Sort == Group || a.class != named && (a.Sort == Person || a.Animacy >= 4))
	}
	if a.plural && (a.class != named || a.coordinated) || a.class == demonstrative || c.has(it) || c.has(they) || a.Sort == Time || opposed(pronoun.Gender, c.gender) {
		return false
	}
	return a.class == named || isHuman || a.Sort == Person || a.Sort == UnknownSort && a.Animacy != 1
}

// isSurelyPerson leaves room for the recogniser, which takes many a firm for a person.
func (m *Mention) isSurelyPerson() bool {
	return m.Sort == Person && (m.class != named || m.Gender == MostlyMale || m.Gender == MostlyFemale)
}

func opposed(a, b Gender) bool {
	return min(a, b) != UnknownGender && min(a, b) <= MostlyMale && max(a, b) >= MostlyFemale
}

// mayRepeat reports whether a name or noun may name what an earlier one does, with which it shares a key.
func (l *Linker) mayRepeat(m, a *Mention) bool {
	c := &l.chains[a.Chain]
	if a.class.isPronoun() || opposed(m.Gender, c.gender) || m.coordinated != a.coordinated || m.Sentence == a.Sentence && m.Head == a.Head {
		return false
	}
	if m.class != named {
		return m.plural == a.plural || a.class == named
	}
	namer := &l.mentions[c.namer]
	if m.Sort == Person && namer.Sort == Person && namer.class == named && m.count > 1 && namer.count > 1 {
		// Two full names are two people, unless one is the other with a part left out or a first name cut short.
		return m.words.holds(namer.words) || namer.words.holds(m.words) || m.last == namer.last && m.initial == namer.initial
	}
	return a.class != named || m.Sort != Person || m.words.holds(setOf(a.last)) || m.words.holds(setOf(a.first)) || a.words.holds(m.words)
}

// mayRename holds for a short definite phrase, such as "the company", which may stand for something in other words.
func (m *Mention) mayRename() bool {
	if m.restricted || m.predicated || m.coordinated || m.Sort == Time {
		return false
	}
	return m.class == definite && (m.determiner != owned || m.Sort != UnknownSort) && (m.count <= 2 || m.Sort != UnknownSort || m.determiner == pointing)
}

// mayDescribe reports whether such a phrase agrees with a mention.
func (l *Linker) mayDescribe(m, a *Mention) bool {
	if a.Chain == none || a.class.isPronoun() || a.Sort == Time || a.Sentence == m.Sentence && m.Start <= a.Head && a.Head < m.End {
		return false
	}
	c := &l.chains[a.Chain]
	if opposed(m.Gender, c.gender) || m.plural != a.plural && (a.class != named || m.plural) {
		return false
	}
	if (m.Sort == Person || m.Sort == UnknownSort && m.Animacy >= 4) != (c.sort == Person) && c.sort != UnknownSort {
		return m.Sort == UnknownSort && m.Animacy == 0 && a.class == named
	}
	return a.class == named || m.Sort == a.Sort && (m.Sort != UnknownSort || m.determiner == pointing || a.relation == subject)
}

// isLoose holds for a name that may not mean the same each time: "Monday", "Greeks", "ancient Greece" and "the Athens metro".
func (m *Mention) isLoose() bool {
	return m.Sort == Time || m.relation == compound || m.restricted || m.plural && m.Sort == UnknownSort
}

// byRule returns the option that an exact rule chooses for a name, or 0: the only chain with the same name,
// with the surname or first name of a person, or with the name that an acronym spells.
func (l *Linker) byRule(m *Mention) (chosen int) {
	if m.class != named {
		return 0
	}
	for k := 1; k < len(l.options); k++ { // "Dr. Moss" after both "Dr. Alan Moss" and "Kevin Moss"
		if a := &l.mentions[l.options[k].Antecedent]; m.Sort == Person && m.noun != 0 && m.noun == l.chains[a.Chain].noun && m.whole == a.last && a.class == named {
			return k
		}
	}
	for k := 1; k < len(l.options); k++ {
		a := &l.mentions[l.options[k].Antecedent]
		namer := &l.mentions[l.chains[a.Chain].namer]
		isSame := a.class == named && a.whole == m.whole
		isShort := namer.class == named && namer.Sort == Person && namer.words.holds(m.words) && (m.last == namer.last || m.whole == namer.first)
		if isSame || isShort || m.isAcronym && m.whole == a.acronym {
			if chosen != 0 || isShort && !isSame && m.Sort != Person || m.Sort != Person && (m.isLoose() || a.isLoose()) {
				return 0
			}
			chosen = k
		} else if m.count == 1 && a.class == named && a.words.holds(m.words) && a.Sort != m.Sort {
			return 0 // "Lowe" after both "Arthur Lowe" and "Lowe Instruments"
		}
	}
	return chosen
}
