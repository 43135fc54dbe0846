package coref

// chain is what the mentions of one thing have shown so far. It lies at the number of its first mention.
type chain struct {
	// size counts its mentions, and echoes those that Write leaves out.
	size, echoes int32
	// newest joined it last, and latest is the last in the text.
	newest, latest int32
	// namer is the mention that gives the referent.
	namer int32
	// pronouns has a bit for each class of pronoun in it.
	pronouns uint16
	subjects uint8
	gender   Gender
	sort     Sort
	noun     key
	// offered counts its mentions among the options of the mention offeredTo.
	offered   uint8
	offeredTo int32
}

func (c *chain) has(pronoun class) bool { return c.pronouns&(1<<pronoun) != 0 }

// join puts a mention into a chain, which it starts if that has its own number.
func (l *Linker) join(i, number int32, basis Basis, sure float32) {
	m, c := &l.mentions[i], &l.chains[number]
	if number == i {
		*c = chain{newest: none, namer: i, offeredTo: none}
	}
	m.Chain, m.previous, m.basis, m.sure = number, c.newest, basis, sure
	c.size, c.newest, c.latest = c.size+1, i, max(c.latest, i)
	if m.class.isPronoun() {
		c.pronouns |= 1 << m.class
	}
	if m.relation == subject {
		c.subjects = min(c.subjects+1, 3)
	}
	if m.Gender.strength() > c.gender.strength() {
		c.gender = m.Gender
	}
	if c.sort == UnknownSort {
		c.sort = m.Sort
	}
	if c.noun == 0 || m.class == named && m.noun != 0 && m.noun != m.last {
		c.noun = m.noun
	}
	if l.renames(m, c) {
		// The earlier mentions have this name only if this link holds. Fullness is bounded, and so is the number of these walks.
		for earlier := m.previous; earlier != none; earlier = l.mentions[earlier].previous {
			if e := &l.mentions[earlier]; e.sure == 1 && earlier == c.namer {
				e.basis, e.sure = basis, sure
			} else {
				e.sure *= sure
			}
		}
		c.namer, m.sure = i, 1
	}
}

// renames reports whether a mention that joins a chain gives it a better referent than it has.
// A doubtful one does not, and nor does "the Malala Fund" for a person.
func (l *Linker) renames(m *Mention, c *chain) bool {
	namer := &l.mentions[c.namer]
	if namer.class == named && namer.Sort == Person && m.Sort != Person || !namer.class.isPronoun() && m.sure < 0.5 {
		return false
	}
	return m.fullness() > namer.fullness()
}

// fullness ranks a mention as its chain's referent.
func (m *Mention) fullness() int {
	const pronoun, hisTeam, theTeam, theDutchTeam, name = 0, 1, 2, 3, 4
	switch {
	case m.class.isPronoun():
		return pronoun
	case m.class == named && (m.count > 1 || m.Sort == Person || m.determiner < the || m.isAcronym):
		return name + int(min(m.count, 6))
	case m.class != named && m.acronym != 0: // it spells the acronym out
		return name + 2
	case m.ownedByPronoun:
		return hisTeam
	case m.count > 1 || m.determiner == owned || m.coordinated:
		return theDutchTeam
	}
	return theTeam
}
