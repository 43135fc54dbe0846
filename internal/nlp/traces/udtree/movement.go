package udtree

import "github.com/arcmill/arcmill/internal/nlp/traces/tracetype"

// withinPhrase are the relations that a wh-word climbs to reach its phrase: "how many of which books".
const withinPhrase = Modifier | Poss | Nmod

// HasWhWord reports whether a wh-word introduces the clause or phrase.
func (t *Tree) HasWhWord(head int32) bool { return t.WhWord(head) != 0 }

// WhWord returns the wh-word that introduces a clause or phrase, or 0.
func (t *Tree) WhWord(head int32) int32 {
	for i := t.Words[head].Left; i <= head; i++ {
		if t.Words[i].Tag&WhWords == 0 || i != head && t.Child(i, Relcl) != 0 {
			continue
		}
		above := i
		for above != head && above != 0 && t.Words[above].Rel&(Advcl|Acl|Relcl|Csubj|Parataxis) == 0 {
			above = t.Words[above].Head
		}
		if above == head || above > head && t.Dominates(head, above) {
			return i
		}
	}
	return 0
}

// WhPhrase returns the head of the phrase that moves with a wh-word.
func (t *Tree) WhPhrase(word int32) int32 {
	for {
		w := &t.Words[word]
		degree := w.Rel == Advmod && w.Head == word+1 && t.Words[w.Head].Tag&(Adjective|Adverb) != 0
		if w.Head == 0 || !degree && w.Rel&withinPhrase == 0 || w.Rel == Nmod && w.Head > word {
			return word
		}
		word = w.Head
	}
}

func (f *finder) whWord(word int32) {
	phrase := f.WhPhrase(word)
	w := &f.Words[phrase]
	kind := tracetype.WhNP
	if w.Tag&(WhAdverbial|Adverb) != 0 {
		kind = tracetype.WhAdverb
	} else if w.Tag == Adjective && !f.Is(phrase, "many") && !f.Is(phrase, "much") {
		kind = tracetype.WhAdj
	}
	if clause := f.Child(phrase, Relcl); clause != 0 && f.Words[clause].Left == phrase+1 && !f.HasWhWord(clause) {
		f.fromGraph(kind, phrase, clause) // a free relative: "what she bought"
		return
	}
	switch cop := f.Child(phrase, Cop); {
	case cop > phrase:
		f.afterCopula(kind, phrase, cop)
	case phrase > w.Head: // in place, or with its clause left out
		f.doubtIf(w.Rel&(Obj|Obl) == 0, doubtMovement)
	default:
		f.moved(kind, phrase, w.Head, w.Rel)
	}
}

// afterCopula adds the trace of a moved predicate: "what it is *T*".
func (f *finder) afterCopula(kind string, phrase, cop int32) {
	position := cop
	if subject := f.Child(phrase, Subjects); subject > cop || subject == 0 {
		f.doubt |= doubtMovement // "who is she" can be read either way
		if subject != 0 {
			_, position = f.Edges(subject)
		}
	}
	f.add(kind, position, cop, phrase)
}

// moved adds the trace of a phrase that has the given relation to its governor.
func (f *finder) moved(kind string, phrase, governor int32, rel Rel) {
	preposition := f.strandedPreposition(phrase, governor)
	switch {
	case rel&(Nsubj|NsubjPass|OuterSubject) != 0:
		position := f.FirstVerb(governor, phrase) - 1
		if to := f.To(governor); to > phrase {
			position = to - 1
		}
		for position > phrase && f.Words[position].Tag == Adverb {
			position--
		}
		f.add(tracetype.WhNP, position, governor, phrase)
	case rel&(Obj|Iobj|Xcomp) != 0:
		position := governor
		if f.Words[governor+1].Rel == Particle {
			position++
			f.doubt |= DoubtWhNP
		} else if other := f.Child(governor, Obj|Iobj); other > governor && rel != Iobj {
			_, position = f.Edges(other)
		}
		f.doubtIf(f.Child(governor, Conj) != 0 || kind != tracetype.WhNP, doubtMovement)
		f.add(kind, position, governor, phrase)
	case rel&(Obl|Nmod) != 0 && preposition != 0:
		f.add(tracetype.WhNP, preposition, governor, phrase)
	case rel&(Obl|Nmod) != 0 && f.Words[phrase].Tag != Noun && f.Child(phrase, Case) != 0,
		rel == Obl && f.Child(phrase, Case) != 0 && f.HasWhWord(phrase):
		f.add(tracetype.WhPP, f.phraseEnd(governor), governor, phrase)
	case rel&(Advmod|Mark|Obl) != 0 && (f.Words[governor].Tag&Verbs != 0 || f.Child(governor, Cop) != 0):
		f.doubtIf(kind != tracetype.WhAdverb, doubtMovement)
		f.doubtIf(f.hasLooseEnd(governor), DoubtWhAdverb)
		f.add(tracetype.WhAdverb, f.phraseEnd(governor), governor, phrase)
	default:
		f.doubt |= doubtMovement
	}
}

// strandedPreposition returns the preposition that a phrase left after its governor, or 0.
// With no relative pronoun to hang from, it hangs from the governor.
func (t *Tree) strandedPreposition(phrase, governor int32) int32 {
	for _, head := range [...]int32{phrase, governor} {
		for c := t.Words[head].First; c != 0; c = t.Words[c].Next {
			if w := &t.Words[c]; c > governor && w.Tag&(Preposition|To) != 0 && w.Rel&(Case|Obl|Nmod) != 0 && w.First == 0 {
				return c
			}
		}
	}
	return 0
}

// phraseEnd returns the last word of a predicate and its complements, where the trace of an adverbial stands.
func (t *Tree) phraseEnd(predicate int32) int32 {
	end := predicate
	for c := t.Words[predicate].First; c != 0; c = t.Words[c].Next {
		if c < predicate {
			continue
		}
		if t.Words[c].Rel&(Advcl|Conj|Parataxis|Discourse) != 0 || t.Words[c].Tag == Comma || t.Words[t.Words[c].Left].Tag == Comma {
			break
		}
		if t.Words[c].Rel != Punct {
			_, end = t.Edges(c)
		}
	}
	return end
}

// hasLooseEnd reports whether clauses after a predicate leave it open where its phrase ends.
func (t *Tree) hasLooseEnd(predicate int32) bool {
	for i := predicate + 1; i <= t.Words[predicate].Right; i++ {
		if w := &t.Words[i]; w.Rel&(Clauses&^Xcomp) != 0 || w.Rel == Conj && w.Head == predicate {
			return true
		}
	}
	return false
}

// bareRelative adds the null relative pronoun of "the woman 0 we saw *T*", and its trace.
func (f *finder) bareRelative(clause int32) {
	noun := f.Words[clause].Head
	if f.HasWhWord(clause) || f.Words[noun].Tag&WhWords != 0 || f.Words[noun-min(noun, 1)].Tag&WhWords != 0 {
		return
	}
	left, _ := f.Edges(clause)
	if f.Is(left, "that") && f.Words[left].Rel&(Nsubj|NsubjPass|Modifier) == 0 || f.Child(clause, Mark) != f.To(clause) {
		f.doubt |= DoubtNullWh | doubtMovement
		return
	}
	at := len(f.sites)
	f.add(tracetype.NullWhNP, left-1, clause, noun)
	f.fromGraph(tracetype.WhNP, noun, clause)
	if len(f.sites) == at+1 {
		f.doubt |= DoubtNullWh
	} else if f.sites[at+1].Type == tracetype.WhAdverb {
		f.sites[at].Type = tracetype.NullWhAdv
		f.doubtIf(!adverbialNouns[f.Lemma(noun)], DoubtNullWh|doubtMovement)
	}
}

// adverbialNouns take a relative clause in which they stand for when, where, how or why.
var adverbialNouns = setOf("way time place reason day night week month year moment minute second hour date morning instant")

// fromGraph adds the trace of a phrase in its own relative clause, where only the graph gives its role.
func (f *finder) fromGraph(kind string, phrase, clause int32) {
	for i := range f.Sentence.Arcs {
		arc := &f.Sentence.Arcs[i]
		if arc.Dependent != phrase || arc.Head <= phrase || arc.Head > f.Len() || !f.Dominates(clause, arc.Head) {
			continue
		}
		rel := RelOf(arc.Label)
		if rel&(Obl|Nmod|Advmod) != 0 && f.strandedPreposition(phrase, arc.Head) == 0 {
			kind, rel = tracetype.WhAdverb, Advmod
		}
		f.moved(kind, phrase, arc.Head, rel)
		return
	}
	f.doubt |= doubtMovement
}
