package antecedent

import (
	"math"

	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/sentence"
)

// The entries of Evidence. The first few are 0 or 1, and the rest are log-odds.
const (
	isMissingSubject = iota
	isPassiveObject
	isMovedNoun
	isMovedOther
	isQuotation
	isPostponed
	isContested
	isSecondStyle
	traceOdds
	binderOdds
	governorOdds
	referentOdds
	rivalOdds
	evidenceSize
)

// Evidence is what is known for and against a link. A link's confidence is a logistic function of it.
type Evidence [evidenceSize]float32

// UsualTrust holds the weights of Evidence that a model has until it is calibrated.
var UsualTrust = Evidence{
	isMissingSubject: -1, isPassiveObject: -1, isMovedNoun: -1, isMovedOther: -1, isQuotation: -1, isPostponed: -1, isContested: -0.5,
	traceOdds: 0.4, binderOdds: 0.4, governorOdds: 0.1, referentOdds: 0.1, rivalOdds: -0.3,
}

// Probability applies the weights in trust.
func (e *Evidence) Probability(trust *Evidence) float32 {
	sum := float32(0)
	for i, x := range e {
		sum += float32(x * trust[i]) // the conversion forbids fusing, which differs by machine
	}
	return float32(1 / (1 + math.Exp(float64(-sum))))
}

// confidenceOf returns the probability that the arc of gap i is right. rival is an arc that says otherwise, or nil.
func (r *Resolver) confidenceOf(arc sentence.Arc, i int, rival *sentence.Arc) float32 {
	g := &r.gaps[i]
	binder := g.confidence
	for link, steps := g, 0; link.binder.gap != 0 && steps < len(r.gaps); steps++ {
		link = &r.gaps[link.binder.gap-1]
		binder *= link.confidence
	}
	e := Evidence{
		isSecondStyle: float32(r.style()), traceOdds: logOdds(g.presence), binderOdds: logOdds(binder),
		governorOdds: r.attachmentOdds(arc.Head), referentOdds: r.attachmentOdds(arc.Dependent),
	}
	e[g.evidenceKind()] = 1
	if rival != nil {
		e[isContested], e[rivalOdds] = 1, logOdds(rival.Confidence)
	}
	if r.Observe != nil {
		r.Observe(arc, e)
	}
	return e.Probability(&r.model.Trust)
}

func (g *gap) evidenceKind() int {
	switch {
	case g.isPassiveObject():
		return isPassiveObject
	case g.family == controlled:
		return isMissingSubject
	case g.kind == tracetype.WhNP:
		return isMovedNoun
	case g.family == moved:
		return isMovedOther
	case g.family == quoted:
		return isQuotation
	}
	return isPostponed
}

// attachmentOdds says how sure the parser was of a word's place in the tree.
func (v *view) attachmentOdds(w int32) float32 {
	if arc := v.arc(v.Words[w].Head, w); arc != nil {
		return logOdds(arc.Confidence)
	}
	return 0
}

func logOdds(p float32) float32 {
	const margin = 0.005
	if !(p > margin) { // also if it is NaN
		p = margin
	}
	p = min(p, 1-margin)
	return float32(math.Log(float64(p / (1 - p))))
}
