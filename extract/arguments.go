package extract

import (
	"cmp"
	"slices"
	"strings"
)

// slot is an argument before it is put into words.
type slot struct {
	link
	role string
	// marker is the preposition or conjunction. Its first word is 0 if there is none.
	marker span
	cut    cut
	// rank orders the candidates for the fact's object. The highest wins, and 0 never does.
	rank int
}

const (
	notObject = iota
	timeRank
	obliqueRank
	agentRank
	recipientRank
	complementRank
	clauseRank
	objectRank
)

// nounCut is the cut of a noun phrase that is an argument of w.
func nounCut(w int32) cut {
	return cut{without: clauseParts, stop: w, trimAsides: true}
}

// argumentCut keeps a clause whole. A noun that is itself a predicate, as in "is a doctor who ...", loses its clause.
func (r *reader) argumentCut(w, argument int32) cut {
	if r.is(argument, ccomp|xcomp|advcl|csubj) && r.head(argument) == w || r.isVerb(argument) {
		return cut{without: cc, stop: w}
	}
	c := nounCut(w)
	if gap := r.gapOf(w); gap != 0 && argument > w {
		c.stop = gap
	}
	if r.has(argument, cop) {
		c.without, c.after = c.without|obl|advcl|advmod, r.child(argument, cop)
	}
	return c
}

// findArguments fills r.slots with a clause's arguments other than its subject.
func (r *reader) findArguments(w int32) {
	c := &r.clauses[w]
	r.slots = r.slots[:0]
	taken := span{w, w}
	if c.copula != 0 {
		predicate := r.predicateSlot(w)
		r.slots, taken = append(r.slots, predicate), r.phrase(w, predicate.cut)
	}
	for d := range r.children(w, obj|iobj|obl|ccomp|xcomp|advcl|advmod) {
		if !taken.covers(d) && !r.isRemnant(d) && d > max(r.innerStart(w), r.dateline) && !slices.Contains(c.auxiliaries, d) {
			r.addDependent(w, d)
		}
	}
	for p := range r.children(w, particle) { // "walked away from the deal"
		for d := range r.children(p, obl|nmod) {
			r.addDependent(w, d)
		}
	}
	// What follows both verbs of "was arrested and charged with fraud" is the second's too, though it hangs on the first.
	if r.is(w, conj) && c.copula == 0 && !r.has(w, subjects|obj) && r.clauses[r.head(w)].found {
		for d := range r.children(r.head(w), obj|obl) {
			if d > w {
				r.addDependent(w, d)
			}
		}
	}
	r.addFurtherArguments(w)
	r.slots = slices.DeleteFunc(r.slots, func(s slot) bool { return s.rank <= obliqueRank && r.misleads(w, s.word) })
}

// misleads holds for a phrase that hangs on a clause without being part of its statement:
// "for profit" in "works for fun, not for profit", "years" in "years after she left", and "way" in "the way we work".
func (r *reader) misleads(w, noun int32) bool {
	first := r.words[noun].first
	return r.is(noun, obl) && r.lemma(first) == "not" && r.is(first+1, caseMarker) && r.isSetOff(noun) ||
		r.is(w, advcl) && r.head(noun) == w && noun < r.child(w, mark) && timeConjunctions.has(r.conjunction(w)) ||
		noun == r.head(w) && r.is(w, relcl) && (r.lemma(noun) == "way" || r.lemma(noun) == "reason")
}

// predicateSlot is what follows a copula: "the capital of France", or "the table" after "is on".
func (r *reader) predicateSlot(w int32) slot {
	c := &r.clauses[w]
	s := slot{link: r.resolved(w, w), role: objectRole, rank: objectRank + 1, cut: nounCut(0)}
	s.confidence = r.sureness[c.copula]
	s.cut.without |= parataxis
	if r.words[w].UPOS != "ADJ" {
		s.cut.without |= obl | advcl
	} else if clause := r.child(w, advcl); clause != 0 && (r.isSetOff(clause) || !adjectiveMarkers.has(r.lemma(r.child(clause, mark)))) {
		s.cut.without |= advcl
	}
	for _, a := range c.auxiliaries {
		if a < w {
			s.cut.after = a
		}
	}
	for d := range r.children(w, conj) {
		if r.clauses[d].found || r.has(d, orphan) {
			s.cut.stop = cmp.Or(s.cut.stop, d)
		}
	}
	if s.marker = r.marker(w, caseMarker); s.marker.first != 0 {
		s.role = strings.ToLower(r.text(s.marker))
	}
	return s
}

// marker returns the prepositions or conjunctions of a word, such as "out of" or "in order to".
func (r *reader) marker(w int32, kind relation) (s span) {
	for m := range r.children(w, kind) {
		stranded := m > w && r.words[m].UPOS == "ADP" // "who I spoke to"
		if (m < w || stranded) && m > r.innerStart(w) && (s.first == 0 || m == s.last+1) {
			s = span{cmp.Or(s.first, m), m}
			for f := range r.children(m, fixed) {
				s.last = max(s.last, f)
			}
		}
	}
	return s
}

// addDependent adds the slot for a dependent of w in the tree, if it is an argument.
func (r *reader) addDependent(w, d int32) {
	s := slot{link: r.resolved(w, d)}
	s.cut = r.argumentCut(w, s.word)
	switch {
	case d == r.strandedPreposition(w).first: // its noun comes by a further arc
		return
	case r.is(d, obj):
		s.role, s.rank = objectRole, objectRank
	case r.is(d, iobj) && (r.has(w, xcomp) || !r.has(w, obj|ccomp) && r.furtherLink(w, obj|ccomp).word == 0):
		s.role, s.rank = objectRole, objectRank // "told him to go", "asked her"
	case r.is(d, iobj):
		s.role, s.rank = recipientRole, recipientRank
	case r.is(d, ccomp) && d < w && r.hasCloserQuote(w, d):
		return
	case r.is(d, ccomp):
		s.role, s.rank = objectRole, clauseRank
		if that := r.child(d, mark); r.lemma(that) == "that" && that == r.words[d].first {
			s.cut.after = that
		}
	case r.is(d, xcomp):
		s.role, s.rank = complementRole, complementRank
	case r.is(d, advcl):
		s.marker = r.marker(d, mark)
		if first := r.words[d].first; s.marker.first == 0 && r.head(first) == d && r.words[first].XPOS == "WRB" { // "when"
			s.marker = span{first, first}
		}
		if s.marker.first == 0 { // a participle makes a fact of its own, but may be all that "is calculated" has to say
			if d == w+1 && !r.isFinite(d) && !r.has(w, obj|obl|xcomp|ccomp|cop) {
				s.role, s.rank = modifierRole, timeRank
				break
			}
			return
		}
		if before := s.marker.first - 1; r.covers(d, before) && r.isNegator(before) { // "urged them not to drill"
			s.marker.first = before
		}
		s.role, s.cut.after = strings.ToLower(r.text(s.marker)), s.marker.last
		if d > w && r.words[d].XPOS == "VBG" && !r.has(d, subjects) && prepositions.has(s.role) { // "accused of stealing"
			s.rank = timeRank
		}
	case r.is(d, advmod) && s.word != d:
		if s.role = r.relativeAdverbRole(s.word); r.lemma(d) == "when" {
			s.role = timeRole
		}
	case r.is(d, advmod):
		if d < w || connectives.has(r.lemma(d)) || r.isNegator(d) {
			return
		}
		s.role = modifierRole
		if r.isTime(d) {
			s.role = timeRole
		}
	case connectiveNouns.has(r.lemma(d)) && r.words[d].has&^punct == caseMarker:
		return
	default:
		s.marker = r.marker(d, caseMarker)
		r.setObliqueRole(w, &s, d > w || s.word != d || s.marker.first > w)
	}
	r.slots = append(r.slots, s)
}

// hasCloserQuote holds for the first clause of: Lee disagrees: “It is safe,” she says. That is not what she says.
func (r *reader) hasCloserQuote(w, clause int32) bool {
	for d := range r.children(w, ccomp) {
		if clause < d && d < w && isQuote(r.form(r.words[d].first-1)) && !isQuote(r.form(r.words[clause].first-1)) {
			return true
		}
	}
	return false
}

func (r *reader) relativeAdverbRole(noun int32) string {
	switch {
	case r.isTime(noun):
		return timeRole
	case adverbialNouns.has(r.lemma(noun)) && r.lemma(noun) != "place":
		return modifierRole
	}
	return placeRole
}

// setObliqueRole names an oblique after its marker. One that follows the verb may become the fact's object.
func (r *reader) setObliqueRole(w int32, s *slot, follows bool) {
	isTime := r.isTime(s.word)
	switch {
	case s.marker.first != 0:
		s.role, s.rank = strings.ToLower(r.text(s.marker)), obliqueRank
	case isTime:
		s.role = timeRole
	default:
		s.role, s.rank = modifierRole, timeRank // "rose 5%"
	}
	switch {
	case s.role == "by" && r.clauses[w].passive && !isTime && !r.isMeans(s.word):
		s.role, s.rank = subjectRole, agentRank
	case !follows || s.role == "according to":
		s.rank = notObject
	case isTime:
		s.rank = min(s.rank, timeRank)
	}
}

// isMeans tells "cut by 5%" and "sent by post" from an agent.
func (r *reader) isMeans(w int32) bool {
	return measures.has(r.lemma(w)) && !r.has(w, nmod) || means.has(r.lemma(w)) && !r.has(w, det|possessor) && !r.isPlural(w)
}

func (r *reader) isTime(w int32) bool {
	form := r.form(w)
	isYear := len(form) >= 4 && len(form) <= 5 && (form[0] == '1' || form[0] == '2') && strings.Trim(form, "0123456789s") == ""
	switch entity := entityAt(r.row, w); {
	case entity != "":
		return entity == "DATE"
	case isYear || timeWords.has(r.lemma(w)) && r.words[w].UPOS != "ADJ": // not "the second"
		return true
	}
	return r.words[w].UPOS == "NUM" && r.childWith(w, nmod|compound|flat, timeWords) != 0 // "12 July"
}

// leastFurther is the confidence below which a further arc adds no argument. Most such arcs are wrong.
const leastFurther = 0.25

// addFurtherArguments adds what only the graph gives: arguments that are shared with a conjunct, or moved out of the clause.
func (r *reader) addFurtherArguments(w int32) {
	c := &r.clauses[w]
	isNew := func(l link) bool {
		return l.word != 0 && l.word != c.subject.word && (l.word != r.head(w) || !r.is(w, xcomp)) && l.confidence >= leastFurther &&
			!slices.ContainsFunc(r.slots, func(s slot) bool { return s.word == l.word })
	}
	hasObject := slices.ContainsFunc(r.slots, func(s slot) bool { return s.rank >= clauseRank && !r.is(s.word, iobj) })
	if quoted := r.quotedBy(w); quoted != 0 {
		r.slots = append(r.slots, slot{link: link{quoted, r.sureness[w]}, role: objectRole, rank: clauseRank})
	} else if object := cmp.Or(r.furtherLink(w, obj|ccomp), r.impliedObject(w)); !hasObject && isNew(object) {
		s := slot{link: object, role: objectRole, rank: objectRank, cut: r.argumentCut(w, object.word)}
		if s.marker = r.strandedPreposition(w); s.marker.first != 0 {
			r.setObliqueRole(w, &s, true)
		}
		r.slots = append(r.slots, s)
	}
	for _, e := range r.further.down.of(w) {
		s := slot{link: link{r.resolved(w, e.to).word, e.confidence}}
		kind := relationOf(e.label)
		if kind&(obl|iobj) == 0 || !isNew(s.link) || r.is(e.to, conj) && r.head(r.head(e.to)) == w {
			continue
		}
		s.cut = r.argumentCut(w, s.word)
		if s.marker = r.strandedPreposition(w); s.marker.first == 0 && !r.covers(s.word, w) {
			s.marker = r.marker(s.word, caseMarker)
		}
		switch {
		case kind == iobj:
			s.role, s.rank = recipientRole, recipientRank
		case s.marker.first == 0 && r.covers(s.word, w): // "the day we met"
			s.role = r.relativeAdverbRole(s.word)
		default:
			r.setObliqueRole(w, &s, s.marker.first > w)
		}
		r.slots = append(r.slots, s)
	}
}

// impliedObject returns the noun of "the book I read", where the graph lacks the arc.
func (r *reader) impliedObject(w int32) link {
	noun := r.head(w)
	if !r.is(w, relcl) || !r.isNoun(noun) || r.has(w, xcomp|cop) || r.clauses[w].passive || r.isTime(noun) ||
		r.words[r.child(w, nsubj)].first != r.words[w].first || r.antecedent(r.words[w].first) != 0 ||
		adverbialNouns.has(r.lemma(noun)) ||
		slices.ContainsFunc(r.further.down.of(w), func(e edge) bool { return e.to == noun }) {
		return link{}
	}
	return link{noun, guessed}
}

// strandedPreposition returns the "for" of "the file you asked for".
func (r *reader) strandedPreposition(w int32) span {
	for d := range r.children(w, obl|caseMarker|advmod|xcomp) {
		if d > w && r.words[d].has&^punct == 0 && (r.words[d].UPOS == "ADP" || r.is(w, relcl) && prepositions.has(r.lemma(d))) {
			return span{d, d}
		}
	}
	return span{}
}

// argument puts a slot of the predicate w into words.
func (r *reader) argument(w int32, s slot) Argument {
	if s.word == 0 && r.isUnderCommand(w) {
		return Argument{Role: s.role, Text: "you"}
	} else if s.word == 0 {
		return Argument{Role: s.role, Text: "(unstated)"}
	}
	if r.clauses[s.word].reporter == w {
		return r.quotation(s, w)
	}
	words := r.phrase(s.word, s.cut)
	if words.first <= r.dateline && r.dateline < s.word {
		words.first = r.dateline + 1
	}
	// "whose car" and "many of whom" say nothing without the noun before them.
	for _, end := range []int32{words.first, words.last} {
		if noun := r.antecedent(end); end != s.word && noun != 0 && noun < words.first {
			words.first = r.phrase(noun, r.argumentCut(w, noun)).first
			break
		}
	}
	a := r.argumentOf(s.role, s.word, words)
	if r.clauses[s.word].found && s.word != w && words.covers(r.clauses[s.word].copula) {
		a.Referent, a.Value = nil, nil // the clause "she is the mayor" is not the mayor
	} else if r.isContractedUs(s.word) {
		a.Text = "us"
	}
	return a
}

// argumentOf describes the phrase with the given head and words.
func (t *tree) argumentOf(role string, head int32, words span) Argument {
	d := t.denotationOf(head, words)
	return Argument{
		Role: role, Text: t.text(words), Head: head, Entity: d.entity, Referent: d.referent, Value: d.value,
		CharStart: t.words[words.first].CharStart, CharEnd: t.words[words.last].CharEnd,
	}
}

// quotation writes a clause without the reporting clause that interrupts or follows it.
func (r *reader) quotation(quoted slot, reporter int32) Argument {
	a := Argument{Role: quoted.role, Head: quoted.word, Entity: entityAt(r.row, quoted.word)}
	whole, report := &r.words[quoted.word], &r.words[reporter]
	for _, s := range []span{{whole.first, report.first - 1}, {report.last + 1, whole.last}} {
		for s.first <= s.last && r.is(s.first, punct) {
			s.first++
		}
		for s.first <= s.last && r.is(s.last, punct) {
			s.last--
		}
		if s.first > s.last {
			continue
		}
		if a.CharEnd = r.words[s.last].CharEnd; a.Text == "" {
			a.Text, a.CharStart = r.text(s), r.words[s.first].CharStart
		} else {
			a.Text += " " + r.text(s)
		}
	}
	return a
}
