package udtree

import (
	"strings"

	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
)

// reportingVerbs can follow or interrupt the clause that they report.
var reportingVerbs = setOf(`acknowledge add admit agree allege announce answer argue ask assert believe caution claim comment
	complain concede conclude confirm contend continue cry declare estimate exclaim explain indicate insist joke maintain murmur
	mutter note observe point predict reckon recall remark reply report respond say shout state stress suggest tell testify
	warn whisper write`)

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for _, word := range strings.Fields(words) {
		set[word] = true
	}
	return set
}

// IsReportingVerb reports whether word i is a verb of saying.
func (t *Tree) IsReportingVerb(i int32) bool {
	return t.Words[i].Tag&Verbs != 0 && reportingVerbs[t.Lemma(i)]
}

// IsQuoteMark reports whether word i is a quotation mark.
func (t *Tree) IsQuoteMark(i int32) bool {
	switch t.Form(i) {
	case `"`, "“", "”", "``", "''", "‘", "‘‘", "’’", "«", "»":
		return true
	case "'", "’", "`":
		return t.Words[i].Tag == Quote || t.Words[i].Rel == Punct
	}
	return i > 0 && t.Words[i].Tag == Quote
}

// parenthetical handles a reporting clause that hangs from what it reports: "Profits, the company said, fell".
func (f *finder) parenthetical(verb int32) {
	subject := f.Child(verb, Nsubj)
	if subject == 0 || f.Words[verb].Tag&Verbs == 0 || f.Child(verb, Ccomp|Xcomp|Mark) != 0 {
		return
	}
	switch lemma := f.Lemma(verb); {
	case f.IsReportingVerb(verb) && (lemma == "tell" || f.Child(verb, Obj) == 0):
		if left, _ := f.Edges(f.Words[verb].Head); left < min(subject, verb) {
			f.report(verb, f.Words[verb].Head)
		} else {
			f.doubt |= DoubtQuotation
		}
	case f.Child(verb, Obj) == 0 || f.IsQuoteMark(f.ReportStart(verb)-1): // almost any verb can report
		f.doubt |= DoubtQuotation
	}
}

// isReported reports whether a complement before its verb is speech or thought, and not a moved wh-phrase or question.
func (t *Tree) isReported(clause, verb int32) bool {
	if t.Words[verb].Tag&Verbs == 0 {
		return false
	}
	start := t.ReportStart(verb)
	if t.isQuoted(clause, start) {
		return true
	}
	setOff := t.Words[start-1].Rel == Punct || t.IsReportingVerb(verb) && t.Words[clause].Right < verb
	return setOff && t.Child(clause, Mark) == 0 && !t.HasWhWord(clause)
}

// ReportStart returns the first word of a reporting verb and its subject.
func (t *Tree) ReportStart(verb int32) int32 {
	if subject := t.Child(verb, Nsubj|NsubjPass|Expl); subject != 0 && subject < verb {
		left, _ := t.Edges(subject)
		return left
	}
	return t.FirstVerb(verb, 0)
}

// report adds the trace of a reported clause after the verb and its object. Indirect speech also gets a null complementiser.
func (f *finder) report(verb, clause int32) {
	position := verb
	for c := f.Words[verb].First; c != 0; c = f.Words[c].Next {
		if c > verb && f.Words[c].Rel&(Obj|Iobj|Particle) != 0 {
			_, position = f.Edges(c)
		}
	}
	if !f.isQuoted(clause, f.ReportStart(verb)) {
		f.add(tracetype.Clause, position, verb, 0)
	}
	f.add(tracetype.WhClause, position, verb, clause)
}

func (t *Tree) isQuoted(clause, start int32) bool {
	first, _ := t.Edges(clause)
	for first < clause && t.Words[first].Rel == Cc { // But "it rained," she said
		first++
	}
	return t.IsDirectSpeech(first, start)
}

// IsDirectSpeech reports whether all from word first up to a reporting clause, which begins at word start, is quoted.
func (t *Tree) IsDirectSpeech(first, start int32) bool {
	marks, closed := 0, false
	for i := first; i < start; i++ {
		if t.IsQuoteMark(i) {
			marks++
			closed = true
		} else if t.Words[i].Rel != Punct && i < start-adverbialReach {
			closed = false
		}
	}
	opened := t.IsQuoteMark(first) || t.IsQuoteMark(first-1) || first > 2 && t.IsQuoteMark(first-2)
	return closed && (opened || marks%2 == 1) // an odd mark closes a quotation that an earlier sentence opened
}

// adverbialReach is how many words may stand between a closing mark and the reporting clause.
const adverbialReach = 3
