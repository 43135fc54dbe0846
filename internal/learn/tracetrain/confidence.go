package tracetrain

import (
	"slices"

	"github.com/arcmill/arcmill/internal/learn/metric"
	"github.com/arcmill/arcmill/internal/learn/pennud"
	"github.com/arcmill/arcmill/internal/nlp/traces/antecedent"
	"github.com/arcmill/arcmill/sentence"
)

const (
	trustSteps = 1500
	trustRate  = 0.1
	// usualLinks is how strongly the weights are drawn to antecedent.UsualTrust, in links.
	usualLinks = 2
)

type judgedLink struct {
	evidence antecedent.Evidence
	right    float32
}

// fitTrust calibrates the confidence of links by logistic regression, on those that the model draws in held-out sentences.
func fitTrust(m *antecedent.Model, heldOut []Sample) {
	links := judgeLinks(m, heldOut)
	// Scaling each step by the entry's mean square lets flags and log-odds settle equally fast.
	var scale antecedent.Evidence
	for _, l := range links {
		for i, x := range l.evidence {
			scale[i] += x * x / 4
		}
	}
	for range trustSteps {
		var gradient antecedent.Evidence
		for _, l := range links {
			miss := l.right - l.evidence.Probability(&m.Trust)
			for i, x := range l.evidence {
				gradient[i] += float32(miss * x)
			}
		}
		for i, g := range gradient {
			m.Trust[i] += trustRate * (g + usualLinks*(antecedent.UsualTrust[i]-m.Trust[i])) / (scale[i] + usualLinks)
		}
	}
}

func judgeLinks(m *antecedent.Model, heldOut []Sample) (links []judgedLink) {
	var gold []metric.Link
	resolver := m.NewResolver()
	resolver.Observe = func(arc sentence.Arc, evidence antecedent.Evidence) {
		link := judgedLink{evidence: evidence}
		if metric.IsLink(arc, gold) {
			link.right = 1
		}
		links = append(links, link)
	}
	for _, s := range heldOut {
		if s.Gold.Brackets != "" {
			gold = pennud.Links(s.Gold, s.Parsed)
			parsed := *s.Parsed
			parsed.Tokens, parsed.Arcs, parsed.Traces = slices.Clone(parsed.Tokens), slices.Clone(parsed.Arcs), slices.Clone(parsed.Traces)
			resolver.Resolve(&parsed, s.Guesses)
		}
	}
	return links
}
