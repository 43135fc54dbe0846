package extract

import (
	"cmp"
	"slices"
	"strings"
)

// These scale the confidence of facts that are right less often, or say less, than their arcs suggest.
const (
	// bareWeight is for a fact with nothing but a subject, whose object the parser has often missed.
	bareWeight = 0.75
	// repeatedWeight is for "plans" in "plans to sell", since the fact of "sell" says it all.
	repeatedWeight = 0.3
	// vagueWeight is for a fact about a bare "what" or "who", or about nobody named.
	vagueWeight = 0.3
)

// addClause adds the facts of the predicate w, if it is one.
func (r *reader) addClause(w int32) {
	c := &r.clauses[w]
	if !c.found || c.subject.word == 0 && !r.isUnderCommand(w) && !r.dropsSubject(w) {
		return
	}
	weight := float32(1)
	if r.lemma(w) == "let" && r.isContractedUs(w+1) {
		return
	} else if r.isChained(w) {
		isDuty := r.lemma(w) == "have" && c.stance.mood != Asserted // "has to" adds nothing to the mood of the fact below it
		if class := governors[r.lemma(w)]; isDuty || class&auxiliaryLike != 0 || class&(reports|orders) == reports && c.passive {
			return
		}
		weight = repeatedWeight
	}
	r.findArguments(w)
	if len(r.slots) == 0 && r.isElliptical(w) {
		return
	}
	hasObject := r.putObjectFirst()
	subject := slot{link: c.subject, role: r.subjectRole(w), cut: r.argumentCut(w, c.subject.word)}
	if subject.word == 0 && r.isUnderCommand(w) {
		subject.confidence = r.sureness[w]
	} else if subject.word == 0 {
		if subject.confidence = vagueWeight * r.sureness[w]; len(r.slots) == 0 && !r.has(w, advmod) {
			return
		}
	}
	verb := cmp.Or(c.copula, w)
	fact := Fact{
		Relation: r.relationText(w, hasObject), Lemma: r.lemma(verb), Negated: c.stance.negated, Mood: c.stance.mood, Word: verb,
		Confidence: weight * r.confidence(w, subject),
	}
	r.slots = slices.Insert(r.slots, 0, subject)
	if r.isRespective(w) {
		r.addRespective(w, fact, r.slots, hasObject)
	} else {
		r.addEachPair(w, fact, r.slots, hasObject)
	}
	r.addGapped(w, fact, r.slots, hasObject)
}

// isElliptical reports whether a clause without arguments leaves out what it is about, as "than we expected" and "as they did" do.
func (r *reader) isElliptical(w int32) bool {
	return r.is(w, advcl) && (r.conjunction(w) == "than" || r.lemma(w) == "do")
}

// addFact puts a fact's arguments into words, and adds it.
func (r *reader) addFact(w int32, fact Fact, slots []slot, hasObject bool) {
	fact.Arguments = r.arguments.take(len(slots))
	for i, s := range slots {
		fact.Arguments[i] = r.argument(w, s)
	}
	r.add(fact, r.clauses[w].tense, hasObject)
}

// isContractedUs reports whether a word is the end of "let's".
func (r *reader) isContractedUs(w int32) bool {
	return (r.form(w) == "'s" || r.form(w) == "’s") && r.lemma(w-1) == "let"
}

// isUnderCommand reports whether the subject that a clause lacks is the "you" of an imperative, as in "Try to relax".
func (r *reader) isUnderCommand(w int32) bool {
	for len(r.clauses[w].chain) > 0 {
		w = r.head(w)
	}
	return r.isCommand(w)
}

// dropsSubject reports whether a clause states something without saying of whom, as "Ordered the fish" and "Thanks for calling" do.
func (r *reader) dropsSubject(w int32) bool {
	if r.is(w, acl|advcl|csubj) && !r.isFinite(w) && r.has(w, mark|obj) {
		return r.clauses[w].stance == stance{mood: Asserted}
	}
	for r.is(w, conj|xcomp) && r.clauses[r.head(w)].found {
		w = r.head(w)
	}
	// Where other words come before the verb, the parser has more likely missed the subject.
	return r.is(w, root|parataxis) && !r.has(w, subjects|expl|outerSubject|mark) &&
		r.firstVerb(w) <= r.words[w].first+2 && !r.isNoun(r.firstVerb(w)-1) &&
		(r.isFinite(w) || r.is(w, root) && r.words[w].XPOS == "VBN")
}

// isChained reports whether a verb below w takes w into its own relation.
func (r *reader) isChained(w int32) bool {
	for d := range r.children(w, xcomp) {
		if len(r.clauses[d].chain) > 0 && !r.isTough(d) {
			return true
		}
	}
	return false
}

// putObjectFirst orders the slots as a fact's arguments, and reports whether the first is its object.
func (r *reader) putObjectFirst() bool {
	slices.SortStableFunc(r.slots, func(a, b slot) int { return cmp.Compare(a.word, b.word) })
	best := 0
	for i, s := range r.slots {
		if s.rank > r.slots[best].rank {
			best = i
		}
	}
	if len(r.slots) == 0 || r.slots[best].rank == notObject {
		return false
	}
	object := r.slots[best]
	copy(r.slots[1:], r.slots[:best])
	r.slots[0] = object
	return true
}

// subjectRole gives the logical role of a clause's subject.
func (r *reader) subjectRole(w int32) string {
	switch {
	case !r.clauses[w].passive:
		return subjectRole
	case slices.ContainsFunc(r.slots, func(s slot) bool { return s.role == objectRole }): // "She was given a prize"
		return recipientRole
	}
	return objectRole
}

func (r *reader) relationText(w int32, hasObject bool) string {
	words := r.relationWords(w)
	if there := r.child(w, expl); !hasObject && r.lemma(there) == "there" {
		words = append(words, there)
		slices.Sort(words)
	}
	if hasObject {
		for m := r.slots[0].marker.first; m != 0 && m <= r.slots[0].marker.last; m++ {
			words = append(words, m)
		}
	} else if stranded := r.strandedPreposition(w).first; stranded != 0 { // "was laughed at"
		words = append(words, stranded)
	}
	return r.joined(words)
}

// confidence multiplies those of the arcs that the subject and the first other argument hang on.
func (r *reader) confidence(w int32, subject slot) float32 {
	confidence := subject.confidence * bareWeight
	vague := r.isBareQuestionWord(subject.word)
	if len(r.slots) > 0 {
		confidence = subject.confidence * (1 + r.slots[0].confidence) / 2
		vague = vague || r.isBareQuestionWord(r.slots[0].word)
	}
	if vague && r.clauses[w].stance.mood != Asked {
		confidence *= vagueWeight
	}
	return confidence
}

func (r *reader) isBareQuestionWord(w int32) bool { return strings.HasPrefix(r.words[w].XPOS, "W") }

// addOuterCopula adds the fact of "is" in "The problem is that we lost", where the clause w is the predicate.
func (r *reader) addOuterCopula(w int32) {
	subject, copula := r.child(w, outerSubject), r.innerStart(w)
	if copula == 0 {
		return
	}
	var words []int32
	fact := Fact{Lemma: r.lemma(copula), Word: copula, Confidence: r.sureness[subject]}
	s := r.outerStance(w)
	if r.isInfinitive(w) { // "The plan is to sell" states an aim
		s.mood = s.mood.or(Intended)
	}
	fact.Negated, fact.Mood = s.negated, s.mood
	for d := range r.children(w, verbGroup|advmod) {
		if subject < d && d <= copula || d == copula+1 && r.isNegator(d) {
			words = append(words, d)
		}
	}
	if len(words) == 0 { // the copula comes before its subject
		words = append(words, copula)
	}
	fact.Relation = r.joined(words)
	inner, tense := r.argumentOf(objectRole, w, r.phrase(w, cut{after: words[len(words)-1]})), Present
	inner.Entity, inner.Referent, inner.Value = "", nil, nil
	if r.lemma(words[0]) == "will" {
		tense = Future
	} else if r.isPast(copula) || r.words[copula].XPOS == "VBN" {
		tense = Past
	}
	fact.Arguments = []Argument{
		r.argument(w, slot{link: r.resolved(w, subject), role: subjectRole, cut: r.argumentCut(w, subject)}),
		inner,
	}
	r.add(fact, tense, true)
}
