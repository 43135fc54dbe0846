package udtree

import "github.com/arcmill/arcmill/internal/nlp/traces/tracetype"

func (f *finder) complement(clause int32) {
	verb := f.Words[clause].Head
	switch {
	case clause > verb:
		f.nullThat(clause)
	case f.isReported(clause, verb):
		f.report(verb, clause)
	default:
		f.doubt |= DoubtQuotation
	}
}

// isStatement reports whether a clause is finite and has its subject before its verb, counting only the words after the given one.
func (t *Tree) isStatement(clause, after int32) bool {
	subject, verb := t.Child(clause, Subjects), t.FirstVerb(clause, after)
	if cop := t.Child(clause, Cop); verb == clause && cop > clause {
		verb = cop
	}
	return subject != 0 && subject < verb && t.Words[verb].Tag == FiniteVerb
}

// nullThat adds the complementiser of "said 0 it rained".
func (f *finder) nullThat(clause int32) {
	if f.Child(clause, Mark) == 0 { // a phrase may have left the clause: "which we believe 0 *T* works"
		lacksSubject := f.Child(clause, Subjects) == 0 && f.Words[f.FirstVerb(clause, 0)].Tag == FiniteVerb
		f.doubtIf(lacksSubject || f.Words[clause].Left < f.Words[clause].Head, DoubtNullThat)
	}
	if f.Child(clause, Mark) != 0 || f.HasWhWord(clause) {
		return
	}
	left, _ := f.Edges(clause)
	if !f.isStatement(clause, 0) || left < f.Words[clause].Head {
		f.doubtIf(f.Child(clause, Subjects) != 0, DoubtNullThat)
		return
	}
	switch before := left - 1; {
	case f.IsQuoteMark(before) && f.Words[before-1].Tag&(Comma|Stop) != 0, f.Words[before].Tag == Stop: // direct speech
	case f.IsQuoteMark(before), f.Words[before].Tag == Comma:
		f.doubt |= DoubtNullThat
	default:
		f.add(tracetype.NullThat, before, clause, 0)
	}
}

// predicateClause adds the complementiser of "the trouble is 0 it rained".
func (f *finder) predicateClause(clause int32) {
	cop := f.Child(clause, Cop)
	if cop == 0 || f.Child(clause, Mark) > cop || !f.isStatement(clause, cop) || f.Words[cop+1].Tag&WhWords != 0 {
		return
	}
	if f.Words[cop+1].Rel == Punct {
		f.doubt |= DoubtNullThat
		return
	}
	f.add(tracetype.NullThat, cop, clause, 0)
}

// nounClause handles a clause on a noun that UD does not call relative.
func (f *finder) nounClause(clause int32) {
	if f.To(clause) != 0 {
		f.doubt |= DoubtNullWh | doubtMovement // "a book to read" is a relative clause in Penn trees, "a wish to read" is not
	} else {
		f.nullThat(clause)
	}
}
