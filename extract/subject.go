package extract

import (
	"cmp"
	"slices"
	"strings"
)

// findSubject takes a clause's subject from the tree, else from the graph, else from what its construction implies.
func (r *reader) findSubject(w int32) {
	c := &r.clauses[w]
	c.passive = r.isPassive(w)
	if own := r.child(w, subjects); own != 0 {
		c.subject = r.resolved(w, own)
		return
	}
	if it := r.child(w, expl); r.lemma(it) == "it" && it < w { // "It rained", "It seems that"
		c.subject = link{it, r.sureness[it]}
		return
	} else if it != 0 || r.isCommand(w) {
		return
	}
	object := r.furtherLink(w, obj)
	if r.isTough(w) && (object.word == 0 || object.word == r.head(w)) {
		object = link{r.clauses[r.head(w)].subject.word, guessed}
	}
	c.subject = r.furtherLink(w, subjects)
	if implied := r.impliedSubject(w); c.subject.confidence < min(implied.confidence, guessed) || r.lemma(r.head(w)) == "promise" ||
		r.isGerundOfPreposition(w) && (r.isObjectControlled(w) || r.implied(c.subject.word, "for -ing") != implication{}) { // not the "medal"
		c.subject = cmp.Or(implied, c.subject)
	}
	if r.isGerundOfPreposition(w) && r.lemma(c.subject.word) == "it" && r.clauses[r.head(w)].copula != 0 {
		c.subject = link{} // "It has been a long week since arriving"
	}
	// "The book is easy to read" and "a book read by all" speak of what is read, as a passive does.
	if object.word != 0 && !r.has(w, obj) && (r.isTough(w) || c.passive && c.subject.word == 0) {
		c.subject, c.passive = object, true
	}
}

// namedBy returns "Lee" for the "poet" of "Lee, a poet who lives here", and any other word as it is.
func (r *reader) namedBy(noun int32) int32 {
	if name := r.head(noun); r.is(noun, appos) && !r.isName(noun) && r.isName(name) && r.isSetOff(noun) && r.has(noun, det) && name > r.dateline {
		return name
	}
	return noun
}

// isTough reports whether w is the verb of "easy to read", whose missing word is its object.
func (r *reader) isTough(w int32) bool {
	return r.is(w, xcomp|ccomp|advcl) && toughAdjectives.has(r.lemma(r.head(w))) && !r.has(r.head(w), expl) &&
		r.isInfinitive(w) && !r.has(w, obj|subjects|verbGroup)
}

func (r *reader) isPassive(w int32) bool {
	if r.clauses[w].copula != 0 {
		return false
	}
	for c := range r.children(w, aux|subjects|obl) {
		if label := r.words[c].Deprel; strings.HasSuffix(label, ":pass") || label == "obl:agent" {
			return true
		}
	}
	switch {
	case r.has(w, aux|obj) || r.words[w].XPOS != "VBN" && !r.hasFeature(w, "Voice=Pass"):
		return false
	case r.is(w, conj) && r.clauses[r.head(w)].found && r.clauses[r.head(w)].copula == 0:
		return r.clauses[r.head(w)].passive || r.childWith(r.head(w), aux, beForms) != 0
	}
	return r.is(w, acl|advcl|xcomp|conj) || r.hasFeature(w, "Voice=Pass")
}

// furtherLink returns the surest of the graph's further arcs from w that has one of the relations.
// Of coordinated words it returns the first, whose phrase holds the others.
func (r *reader) furtherLink(w int32, among relation) (best link) {
	edges := r.further.down.of(w)
	for _, e := range edges {
		isLaterConjunct := r.is(e.to, conj) && (r.head(r.head(e.to)) == w ||
			slices.ContainsFunc(edges, func(first edge) bool { return first.to == r.head(e.to) && first.label == e.label }))
		if relationOf(e.label)&among != 0 && e.confidence > best.confidence && !isLaterConjunct {
			best = link{r.resolved(w, e.to).word, e.confidence}
		}
	}
	return best
}

// impliedSubject is the fallback for a graph that lacks the arc, or for a model that gives only trees.
func (r *reader) impliedSubject(w int32) link {
	head := r.head(w)
	above := r.clauses[head].subject
	participle := !r.has(w, mark) && (r.words[w].XPOS == "VBG" || r.words[w].XPOS == "VBN")
	switch {
	case r.is(w, conj) && !r.has(w, subjects):
		return link{above.word, above.confidence * guessed}
	case r.is(w, relcl), r.is(w, acl) && participle:
		return link{head, r.sureness[w]}
	case r.is(w, acl) && r.isInfinitive(w) && (governors[r.lemma(head)]&(intends|allows|orders) != 0 || r.implied(head, "to")[0] == '-'):
		if owner := r.child(head, possessor); owner != 0 { // "the firm's plan to sell"
			return link{owner, guessed}
		} else if r.is(head, obj) && !r.clauses[r.head(head)].passive { // "has plans to sell"
			return link{r.clauses[r.head(head)].subject.word, guessed}
		}
	case r.has(head, obj|iobj) && r.isObjectControlled(w):
		return link{r.child(head, obj|iobj), guessed}
	case r.is(w, xcomp), r.is(w, advcl) && !r.isFinite(w) && (!r.clauses[head].passive || participle || r.isObjectControlled(w)):
		return link{above.word, above.confidence * guessed}
	}
	return link{}
}

// isObjectControlled reports whether the subject of w is the object of the verb above, if that has one:
// "told her to go", "kept her from going" or "accused her of going".
func (r *reader) isObjectControlled(w int32) bool {
	class := governors[r.lemma(r.head(w))]
	if r.is(w, xcomp) {
		return r.lemma(r.head(w)) != "promise"
	}
	if !r.is(w, advcl) || w < r.head(w) || r.isFinite(w) || !r.has(w, mark) {
		return false
	} else if r.isInfinitive(w) {
		return class&orders != 0
	}
	switch object := r.child(r.head(w), obj|iobj); r.lemma(r.child(w, mark)) {
	case "of", "from", "into", "against":
		return r.implied(r.head(w), "from -ing")[0] != '+' // but "earned a living from selling"
	case "for", "with", "on": // "thanked her for coming", but "won a medal for saving him"
		return class&accuses != 0 || r.implied(r.head(w), r.conjunction(w)+" -ing")[0] == '+' || entityAt(r.row, object) == "PER"
	}
	return false
}

// resolved returns a dependent of the predicate w, or the noun that it stands for if it is a relative pronoun.
func (r *reader) resolved(w, dependent int32) link {
	noun := r.antecedent(dependent)
	if noun == 0 {
		return link{dependent, r.sureness[dependent]}
	}
	for _, e := range r.further.down.of(w) {
		if e.to == noun {
			return link{noun, e.confidence}
		}
	}
	return link{noun, unconfirmed}
}
