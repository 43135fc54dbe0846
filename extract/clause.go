package extract

import (
	"slices"
	"strings"
)

// clause is what is known of a predicate: a verb, or the phrase that follows a copula.
// A clause may borrow its subject, auxiliaries and stance from the clause above it, so heads are read before dependents.
type clause struct {
	found bool
	// copula is the "is" of "is tall", or 0.
	copula  int32
	subject link
	// passive says that the subject undergoes the action.
	passive bool
	// chain is the words of the verbs that govern this one and share its subject: "plans" in "plans to sell".
	// auxiliaries is the other words before the predicate that belong to its relation.
	chain, auxiliaries []int32
	// reporter is the verb of a reporting clause that interrupts or follows this one, as in "Sales, she said, fell".
	reporter int32
	// source is the noun after an "according to" that names who says so.
	source int32
	// given is the stance that the clauses above impose, and stance the final one.
	given, stance stance
	tense         Tense
}

// link is a word that fills a role, with the confidence that it does.
type link struct {
	word       int32
	confidence float32
}

// guessed is the confidence of a link that the graph lacks but the construction implies.
const guessed = 0.5

func (r *reader) findClauses() {
	for _, w := range r.order[1:] {
		if r.isPredicate(w) {
			r.clauses[w].found = true
			if quoted := r.quotedBy(w); quoted != 0 {
				r.clauses[quoted].reporter = w
			}
		}
	}
	r.findSources()
	for _, w := range r.order[1:] {
		if c := &r.clauses[w]; c.found {
			c.copula = r.copulaOf(w)
			r.findSubject(w)
			c.subject.word = r.namedBy(r.pastDateline(c.subject.word, w))
			r.findAuxiliaries(w)
			c.given = r.givenStance(w)
			c.stance = r.ownStance(w)
			c.tense = r.tenseOf(w)
		}
	}
	r.findGaps()
}

func (r *reader) isPredicate(w int32) bool {
	switch {
	case r.has(w, cop):
		return true
	case r.is(w, other|orphan|nummod|amod|compound|flat|fixed|caseMarker|mark|verbGroup|interjection|punct):
		return false
	case r.isVerb(w):
		return !r.is(w, conj) || !r.is(r.head(w), amod)
	}
	// The tagger and the parser may disagree on a verb, and then the arcs are the better evidence.
	return r.has(w, subjects) && (r.has(w, obj|ccomp|xcomp) || r.has(w, aux) && r.words[w].UPOS != "AUX" || r.lemma(w) == "be")
}

// copulaOf returns the copula that makes w a predicate. That of an outer subject comes first, and is not w's own.
func (r *reader) copulaOf(w int32) (copula int32) {
	for c := range r.children(w, cop) {
		copula = c
	}
	if r.has(w, outerSubject) && copula == r.child(w, cop) {
		return 0
	}
	return copula
}

// clauseAbove returns the nearest predicate above w, or 0.
func (r *reader) clauseAbove(w int32) int32 {
	for w = r.head(w); w != 0 && !r.clauses[w].found; {
		w = r.head(w)
	}
	return w
}

// standing returns the mood, negation and speaker of the clause that a word lies in. Outside any clause, only a quote counts.
func (r *reader) standing(w int32) (mood Mood, negated bool, speaker *string) {
	s, predicate := stance{mood: Asserted}, w
	if !r.clauses[w].found {
		predicate = r.clauseAbove(w)
	}
	if predicate != 0 {
		s = r.clauses[predicate].stance
	}
	mood, speaker = r.attributed(w, s.mood)
	return mood, s.negated, speaker
}

// quotedBy returns the clause that a parenthetical verb of saying reports, or 0.
func (r *reader) quotedBy(w int32) int32 {
	if !r.is(w, parataxis|advcl|conj|relcl) || !r.has(w, nsubj|expl) || r.has(w, ccomp|xcomp|csubj) {
		return 0
	}
	lemma, object := r.lemma(w), r.child(w, obj)
	isIdiom := lemma == "go" && hearsay.has(r.lemma(r.child(w, nsubj))) || // "so the story goes", "as she tells it"
		tellingVerbs.has(lemma) && r.lemma(object) == "it" && (r.lemma(r.child(w, mark)) == "as" || hearsay.has(r.lemma(r.child(w, nsubj))))
	if !isIdiom && (object != 0 || !sayingVerbs.has(lemma)) || r.is(w, advcl|parataxis) && r.words[w].first == w-1 && r.lemma(w-1) == "that" { // "That said"
		return 0
	}
	switch marker := r.lemma(r.child(w, mark)); {
	case r.is(w, parataxis), isIdiom,
		r.is(w, conj) && r.lemma(r.child(w, advmod)) == "so" && r.child(w, advmod) < w, // "or so they say"
		r.is(w, advcl) && (marker == "" && !r.isIndirectQuestion(w) || marker == "as" && !r.has(w, obl|advmod)) &&
			(r.isSetOff(w) || w < r.head(w)),
		r.is(w, relcl) && r.isSetOff(w) && r.lemma(r.words[w].first) == "it": // "The guard, it is claimed, left"
		return r.clauseAbove(w)
	}
	return 0
}

// findParticles relabels the "away" of "did away with", which the treebanks often call an adverb.
func (r *reader) findParticles() {
	for d := int32(2); int(d) < len(r.words); d++ {
		word, verb := &r.words[d], r.head(d)
		if word.rel != advmod || verb > d || word.has&^(punct|obl|nmod) != 0 || word.first < d || !r.isVerb(verb) || !particles.has(r.lemma(d)) {
			continue
		}
		if object := r.child(verb, obj); verb == d-1 || object != 0 && r.words[object].last == d-1 {
			word.rel = particle
			r.words[verb].has |= particle
		}
	}
}

func (r *reader) findAuxiliaries(w int32) {
	c, head := &r.clauses[w], r.head(w)
	above := &r.clauses[head]
	sameSubject := above.found && above.subject.word == c.subject.word && !r.has(w, subjects)
	switch {
	case r.is(w, xcomp) && sameSubject, r.isTough(w) && above.found:
		c.chain = r.relationWords(head)
		if above.copula != 0 {
			c.chain = append(c.chain, head)
		}
	case r.is(w, conj) && sameSubject && (!r.isFinite(w) || r.sharesAuxiliaries(w)):
		c.chain = above.chain
	case r.is(w, advcl) && sameSubject && w > head && above.copula == 0 && !above.stance.negated && r.isInfinitive(w) && !r.isSetOff(w):
		c.chain = r.purposeChain(head, w)
	case r.is(w, acl) && r.isInfinitive(w) && c.subject.word != 0 && c.subject.word == r.child(head, possessor):
		c.chain = []int32{head} // "her plan to sell"
	}
	if r.sharesAuxiliaries(w) {
		for _, shared := range above.auxiliaries {
			if r.is(shared, verbGroup|mark) || r.isNegator(shared) && !r.isContrasted(w) {
				c.auxiliaries = append(c.auxiliaries, shared)
			}
		}
	}
	start := r.innerStart(w)
	for a := range r.children(w, verbGroup|advmod|mark) {
		if a > start && r.belongsToRelation(w, a) {
			if longer := r.child(a, advmod); longer != 0 && r.is(a, advmod) { // "no longer", "very quickly"
				c.auxiliaries = append(c.auxiliaries, longer)
			}
			if c.auxiliaries = append(c.auxiliaries, a); r.is(a+1, fixed) && r.head(a+1) == a { // "more than doubled"
				c.auxiliaries = append(c.auxiliaries, a+1)
			}
		}
	}
}

// longestChained is in words.
const longestChained = 4

// purposeChain returns the words before "to sell" in "came to sell" and "used her van to sell", without which it is no clause.
func (r *reader) purposeChain(verb, w int32) []int32 {
	words := r.relationWords(verb)
	if object := r.child(verb, obj); object != 0 {
		first, last := r.words[object].first, r.words[object].last
		if first < verb || last > w || last-first >= longestChained {
			return nil
		}
		for d := first; d <= last; d++ {
			words = append(words, d)
		}
		slices.Sort(words[len(r.clauses[verb].chain):])
	} else if r.has(verb, xcomp|ccomp) || r.words[w].first > slices.Max(words)+1 {
		return nil
	}
	return words
}

// firstVerb returns a clause's first auxiliary or copula, which carries its tense, or else w.
func (r *reader) firstVerb(w int32) int32 {
	for d := range r.children(w, verbGroup) {
		if d > r.innerStart(w) {
			return d
		}
	}
	return w
}

// innerStart returns the copula of an outer subject, after which the clause proper begins, or 0.
func (r *reader) innerStart(w int32) int32 {
	if r.has(w, outerSubject) {
		return r.child(w, cop)
	}
	return 0
}

// belongsToRelation says which auxiliaries, markers and adverbs of w are part of its relation.
func (r *reader) belongsToRelation(w, dependent int32) bool {
	c := &r.clauses[w]
	switch {
	case r.is(dependent, verbGroup):
		return true
	case r.is(dependent, mark):
		return r.lemma(dependent) == "to" && r.isInfinitive(w) || deniers.has(r.lemma(dependent))
	case r.isNegator(dependent):
		return dependent < w || dependent == w+1 || r.form(dependent-1) == "no"
	case c.copula != 0 && c.copula < dependent && dependent < w: // "very" belongs to "tall", but "still" does not
		return clauseAdverbs.has(r.lemma(dependent)) || hedges[r.lemma(dependent)] != ""
	case dependent > w || dependent < r.child(w, subjects) || strings.HasPrefix(r.words[dependent].XPOS, "W"),
		connectives.has(r.lemma(dependent)), r.lemma(dependent) == "not", r.form(dependent-1) == "not" && r.lemma(dependent) == "only":
		return false
	}
	return r.words[dependent].last-r.words[dependent].first < 2 && !r.is(dependent+1, punct)
}

// sharesAuxiliaries reports whether a conjunct borrows those of the first, as "charged" does in "was arrested and charged".
func (r *reader) sharesAuxiliaries(w int32) bool {
	head := r.head(w)
	if !r.is(w, conj) || !r.clauses[head].found || r.has(w, subjects|verbGroup|mark) {
		return false
	}
	switch own, first := r.words[w].XPOS, r.words[head].XPOS; {
	case own == "VBN" && r.clauses[head].passive && r.has(w, obj): // "was praised and inspired others"
		return false
	case own == "VB" || own == "VBP": // "don't call or write", but not "don't know them and have doubts"
		return first == "VB" && (r.lemma(r.child(head, aux)) != "do" || r.lemma(r.child(w, cc)) != "and" || r.child(head, aux) < r.child(head, nsubj))
	case own == "VBG" || own == "VBN":
		return first == "VBG" || first == "VBN" || r.clauses[head].copula != 0
	}
	return false
}

// relationWords returns a new list of the words of a clause's relation, without a preposition.
func (r *reader) relationWords(w int32) []int32 {
	c := &r.clauses[w]
	words := append(append(make([]int32, 0, len(c.chain)+len(c.auxiliaries)+4), c.chain...), c.auxiliaries...)
	if c.copula == 0 {
		words = append(words, w)
	}
	for p := range r.children(w, particle) {
		words = append(words, p)
	}
	slices.Sort(words[len(c.chain):])
	return words
}

// isInfinitive is false for the preposition of "confessed to forging".
func (r *reader) isInfinitive(w int32) bool {
	to := r.childWith(w, mark, toSet)
	return to != 0 && (r.words[r.firstVerb(w)].XPOS != "VBG" || r.firstVerb(w) < to)
}

func (r *reader) isFinite(w int32) bool {
	w = r.firstVerb(w)
	switch r.words[w].XPOS {
	case "VBD", "VBP", "VBZ", "MD":
		return true
	case "":
		return r.hasFeature(w, "VerbForm=Fin")
	}
	return false
}

// isCommand reports whether a clause is an imperative.
func (r *reader) isCommand(w int32) bool {
	head := r.head(w)
	switch {
	case r.has(w, subjects|expl|mark) || r.is(w, xcomp|acl|relcl|advcl|csubj):
		return false
	case r.is(w, conj) && r.clauses[head].found && r.clauses[head].subject.word != 0 && !r.has(w, aux) &&
		(!r.hasFeature(w, "Mood=Imp") || r.sharesAuxiliaries(w)):
		return false
	}
	w = r.firstVerb(w)
	return r.hasFeature(w, "Mood=Imp") || r.words[w].XPOS == "VB" && (head == 0 || r.is(head, root) && r.isCommand(head))
}
