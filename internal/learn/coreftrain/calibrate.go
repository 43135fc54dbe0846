package coreftrain

import (
	"cmp"
	"math"
	"slices"

	"github.com/arcmill/arcmill/internal/learn/metric"
	"github.com/arcmill/arcmill/internal/nlp/calibration"
	"github.com/arcmill/arcmill/internal/nlp/coref"
)

// verdict says whether one linked mention was right.
type verdict struct {
	basis coref.Basis
	sure  float32
	right bool
	// isPronoun holds for a third-person pronoun with a referent.
	isPronoun bool
}

// calibrate sets the model's curves, and then the lowest threshold at which pronouns' referents are precise enough.
func (t *training) calibrate(model *coref.Model, dev []*corpus) {
	var verdicts []verdict
	hasAll := slices.ContainsFunc(dev, func(c *corpus) bool { return !c.Partial && !c.lessons[0].isQuestion })
	for _, c := range dev {
		for i, l := range c.lessons {
			if !l.isQuestion && (!c.Partial || !hasAll) {
				verdicts = append(verdicts, l.verdicts(model, metric.ChainsOf(c.documents[i].Sentences, l.Rows))...)
			}
		}
	}
	for basis := range coref.Bases {
		model.Curves[basis] = fitCurve(slices.DeleteFunc(slices.Clone(verdicts), func(v verdict) bool { return v.basis != basis }))
	}
	confidence := func(v verdict) float32 { return model.Curves[v.basis].At(v.sure) }
	pronouns := slices.DeleteFunc(verdicts, func(v verdict) bool { return !v.isPronoun })
	slices.SortFunc(pronouns, func(a, b verdict) int { return cmp.Compare(confidence(b), confidence(a)) })
	right := 0
	model.Threshold = highestThreshold
	for i, v := range pronouns {
		if v.right {
			right++
		}
		if float64(right) >= t.Precision*float64(i+1) {
			model.Threshold = min(max(confidence(v), lowestThreshold), highestThreshold)
		}
	}
	t.Say("linker: a referent needs a confidence of %.2f", model.Threshold)
}

// No referent is given that is more likely wrong than right, and none is held back that is nearly certain.
const lowestThreshold, highestThreshold = 0.5, 0.9

// verdicts links a lesson with a model whose threshold is 0. A mention is right if its referent names its gold chain.
// In a chain of pronouns it is right if it shares its gold chain with the first, and with some other.
func (l *lesson) verdicts(model *coref.Model, gold *metric.Chains) (verdicts []verdict) {
	linker, heads := model.NewLinker(), l.heads(model)
	found := linker.Find(l.Rows, heads, l.quotations)
	linker.Resolve(heads)
	linker.Write(l.Rows)
	type pair struct{ chain, gold int }
	namers, together := map[int32]int{}, map[pair]int{}
	for i, m := range found {
		if basis, _ := m.Evidence(); basis == coref.ByNaming {
			namers[m.Chain] = i
		}
		together[pair{int(m.Chain), l.mentions[i].gold}]++
	}
	for i, m := range found {
		namer, isLinked := namers[m.Chain]
		own := l.mentions[i].gold
		if !isLinked || own == unmarked && l.partial {
			continue
		}
		var v verdict
		v.basis, v.sure = m.Evidence()
		v.right = own != unmarked && own == l.mentions[namer].gold && together[pair{int(m.Chain), own}] > 1
		for _, written := range l.Rows[m.Sentence].Mentions {
			place := metric.PlaceOf(l.Rows, int(m.Sentence), m.Start, m.End)
			if written.Start == m.Start && written.End == m.End && written.Referent != nil {
				v.right, v.isPronoun = gold.Names(place, *written.Referent), gold.IsThirdPerson(place)
			}
		}
		verdicts = append(verdicts, v)
	}
	return verdicts
}

// fitCurve is a logistic regression on the log odds. Its prior is the curve that changes nothing, so few verdicts change little.
func fitCurve(verdicts []verdict) (curve calibration.Curve) {
	logOdds := func(p float32) float64 { return math.Log((float64(p) + 0.01) / (1.01 - float64(p))) }
	slope, shift := 1.0, 0.0
	at := func(p float32) float64 { return 1 / (1 + math.Exp(-slope*logOdds(p)-shift)) }
	const prior = 2
	for range 2000 {
		dSlope, dShift := prior*(slope-1), prior*shift
		for _, v := range verdicts {
			miss := at(v.sure)
			if v.right {
				miss--
			}
			dSlope, dShift = dSlope+miss*logOdds(v.sure), dShift+miss
		}
		step := 0.3 / float64(len(verdicts)+prior)
		slope, shift = max(0, slope-step*dSlope), shift-step*dShift
	}
	for k, p := range calibration.Knots {
		curve[k] = float32(at(p))
	}
	return curve
}
