package antecedent

import (
	"slices"

	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
)

// proposeReport proposes the trace of what a verb reports, if the parse or the punctuation puts that before the verb's clause.
func (v *view) proposeReport(verb int32) {
	word := &v.Words[verb]
	if word.Rel&udtree.Auxiliaries != 0 || word.Tag&(udtree.FiniteVerb|udtree.Participle) == 0 {
		return
	}
	position := v.reportEnd(verb)
	endsClause := v.hasTag(position+1, punctuation|udtree.Preposition) || position == v.Len() || v.hasTag(verb-1, udtree.Comma|udtree.Quote)
	if !endsClause {
		return
	}
	start := v.speakerStart(verb)
	if start != 0 && v.lacksComplement(verb, position, start, v.followsQuotation(start)) && v.Child(verb, udtree.AuxPass) == 0 {
		v.propose(tracetype.WhClause, position, setOff, verb)
	}
}

// reportEnd returns the last word of a reporting verb with its particle or its hearer.
func (v *view) reportEnd(verb int32) int32 {
	if v.Words[verb+1].Rel == udtree.Particle {
		return verb + 1
	}
	if hearer := v.Child(verb, udtree.Iobj); hearer > verb {
		_, right := v.Edges(hearer)
		return right
	}
	return verb
}

func (v *view) followsQuotation(start int32) bool {
	return v.closesQuotation(start-1) && v.hasTag(start-2, udtree.Comma|udtree.Stop)
}

// describeReport gives the evidence, beyond that of any site, that a verb reports what went before.
func (v *view) describeReport(s *site) {
	c, verb := &v.choice, v.verbBefore(max(s.position, 1))
	start, why := v.speakerStart(verb), hash(s.reasons)
	shape := flag(start != 0) + 2*flag(start != 0 && v.followsQuotation(start)) + 4*flag(start == verb)
	c.add(why, shape, flag(v.IsReportingVerb(verb)))
	c.add(shape, v.at(verb).lemma, 0)
	c.add(shape, v.at(s.position+1).lemma, flag(v.introduces(s.position)))
	c.add(shape, flag(v.hasFiniteVerb(1, start)), v.at(v.phraseFrom(start-2, -1)).label)
	c.add(shape, v.at(1).tag, v.at(verb).label)
	c.add(shape, v.at(verb-1).lemma, v.at(verb).lemma)
}

// completeReports removes what contradicts a report's trace, and adds the null complementiser of indirect speech.
func (v *view) completeReports() {
	var reports []gap
	for i := range v.gaps {
		if v.gaps[i].family == quoted {
			reports = append(reports, v.gaps[i])
		}
	}
	for _, report := range reports {
		verb := v.verbBefore(max(report.position, 1))
		v.clearReportingClause(verb)
		start := v.speakerStart(verb)
		if start == 0 {
			start = v.ReportStart(verb)
		}
		if !v.IsDirectSpeech(1, start) {
			v.addGap(tracetype.Clause, report.position, closesVerb, report.presence)
		}
	}
}

// clearReportingClause drops the gaps that take a reporting clause as passive or relative, whatever its tags and parse.
func (v *view) clearReportingClause(verb int32) {
	start := v.speakerStart(verb) - 1
	v.gaps = slices.DeleteFunc(v.gaps, func(g gap) bool {
		return g.position == verb && !isRareInTreebanks(g.kind) || g.position == start && g.family == nullOperator
	})
}
