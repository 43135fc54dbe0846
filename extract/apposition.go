package extract

import "cmp"

// appositionWeight allows for the lists and addresses that the parser takes for appositions.
const appositionWeight = 0.9

// addApposition adds the fact that "Merkel, the chancellor" or "Chancellor Merkel" makes, if w is the dependent of the pair.
func (r *reader) addApposition(w int32) {
	head := r.head(w)
	if !r.is(w, appos|title|compound|flat) || head == 0 || min(w, head) < r.dateline || r.isRemnant(w) ||
		r.respectively > w && r.respectively <= r.words[w].last+2 {
		return
	}
	headCut := r.argumentCut(w, head)
	if r.is(w, appos) {
		headCut.without |= appos
	}
	first, second := r.phrase(head, headCut), span{}
	switch {
	case r.is(w, appos) && r.describes(head, w):
		second = r.phrase(w, nounCut(head))
	case r.is(w, title|compound) && r.isTitle(w, head):
		second = r.phrase(w, nounCut(head))
		second.first, first = r.titleStart(w, head), r.phrase(head, cut{after: w, without: ^(flat | compound | title)})
	case r.is(w, flat) && w == r.child(head, flat) && r.isName(w) && r.words[head].UPOS == "NOUN" && !honorifics.has(r.lemma(head)):
		second = span{w, w} // "chancellor Angela Merkel", read as one name
		for part := range r.children(head, flat) {
			second.last = part
		}
	default:
		return
	}
	subject, object := r.argumentOf(subjectRole, head, first), r.argumentOf(objectRole, w, second)
	subject.Entity = entityAt(r.row, head) // not that of the name beside it, which is the other argument
	if r.isName(w) && !r.isName(head) {    // the name is the subject, whichever comes first
		subject, object = object, subject
		subject.Role, object.Role = subjectRole, objectRole
	}
	fact := Fact{
		Relation: "is", Lemma: "be", Arguments: []Argument{subject, object}, Mood: Asserted, Word: object.Head,
		Negated: r.childWith(w, advmod, negators) != 0, Confidence: appositionWeight * r.sureness[w],
	}
	if r.isPlural(subject.Head) && r.isPlural(object.Head) || r.is(w, appos) && subject.Head == w && r.has(w, conj) {
		fact.Relation = "are"
	}
	r.add(fact, "", true)
}

// attributeWeight is low because "the stolen car" mentions a fact more than it states it.
const attributeWeight = 0.3

// addAttribute adds the fact of a participle before a particular noun: "the state-owned bank" gives "the bank", "is state-owned".
func (r *reader) addAttribute(w int32) {
	noun := r.head(w)
	if !r.is(w, amod) || r.words[w].XPOS != "VBN" || w > noun || !r.isNoun(noun) || r.lemma(w) == "call" ||
		!r.isParticular(noun) && !r.isSingledOut(w, noun) { // "recorded music" does not say that music is recorded
		return
	}
	attribute := r.phrase(w, cut{})
	if r.form(attribute.first-1) == "-" { // the parser has hung "state" on the noun
		attribute.first = max(1, attribute.first-2)
	}
	core := r.phrase(noun, cut{without: clauseParts | conj | acl | relcl | appos | obl | advcl | advmod, after: w, trimAsides: true})
	subject := r.argumentOf(objectRole, noun, core)
	if opener := r.child(noun, det|possessor); opener != 0 && r.words[opener].last < attribute.first {
		words := r.phrase(opener, cut{})
		subject.Text, subject.CharStart = r.text(words)+" "+subject.Text, r.words[words.first].CharStart
	}
	copula := "is "
	if r.isPlural(noun) {
		copula = "are "
	}
	r.add(Fact{
		Relation: copula + r.text(attribute), Lemma: r.lemma(w), Arguments: []Argument{subject}, Mood: cmp.Or(r.modality(w), Asserted),
		Negated: r.isDenied(w) || r.isNearMiss(w), Word: w, Confidence: attributeWeight * r.sureness[w],
	}, "", false)
}

// isSingledOut holds for "bought a state-owned bank", where an asserted clause brings in the thing that a participle describes.
func (r *reader) isSingledOut(participle, noun int32) bool {
	verb := r.clauseAbove(participle)
	isCounted := r.lemma(r.child(noun, det)) == "a" || r.has(noun, nummod)
	return isCounted && r.clauses[verb].stance == stance{mood: Asserted} && r.clauses[verb].tense != Future && !seekers.has(r.lemma(verb)) &&
		(r.has(participle, ^punct) || r.form(participle-1) == "-" || r.clauses[verb].tense == Past)
}

// describes tells an apposition that says what something is from the likes of "Austin, Texas" and "the war (1939)".
func (r *reader) describes(head, w int32) bool {
	switch upos := r.words[w].UPOS; {
	case !r.isNoun(head) && !r.has(head, nmod) || r.isTime(head), !r.isSetOff(w) && !r.isName(w) && !r.isName(head):
		return false
	case upos == "NUM":
		isAge := r.isName(head) && len(r.form(w)) <= 2 && r.form(w-1) == ","
		return isAge || r.has(w, nmod) && !r.isTime(w) // "one of the best"
	case r.isName(w) && r.isName(head):
		isPlace := r.form(r.words[w].first-1) == "," && !r.has(w, det|nmod|possessor) && !r.has(head, det|nmod|possessor)
		return !isPlace || entityAt(r.row, head) == "PER"
	}
	return r.isNoun(w) && !r.isTime(w)
}

// isTitle reports whether w, which stands before a name, says what its bearer is.
func (r *reader) isTitle(w, name int32) bool {
	if w > name || !r.isName(name) || !r.isNoun(w) || honorifics.has(r.lemma(w)) {
		return false
	}
	isPerson := r.has(name, flat) || entityAt(r.row, name) == "PER"
	return r.is(w, title) || isPerson && !r.isName(w) && r.onlyPunctuation(w, name, 1)
}

// titleStart finds the first word of a title whose modifiers may hang on the name, as "former" does in "former mayor Lee".
func (r *reader) titleStart(w, name int32) int32 {
	start := r.reach(w, -1, nounCut(name))
	for before := r.words[w].previous; r.is(before, amod|compound|det|possessor) && r.words[before].last == start-1; {
		start, before = r.words[before].first, r.words[before].previous
	}
	return start
}
