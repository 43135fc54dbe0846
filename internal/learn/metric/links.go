package metric

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// Link is an arc that a Penn trace stands for: from the word that governs the gap to the word that it refers to.
type Link struct {
	Governor, Referent int32
	// Relations lists the UD relations, without subtypes, that name the gap's role. It is nil if any will do.
	Relations []string
}

// Matches reports whether an arc draws the link in the right role.
func (l Link) Matches(arc sentence.Arc) bool {
	relation, _, _ := strings.Cut(arc.Label, ":")
	return arc.Head == l.Governor && arc.Dependent == l.Referent && (l.Relations == nil || slices.Contains(l.Relations, relation))
}

// IsLink reports whether an arc draws one of the links.
func IsLink(arc sentence.Arc, links []Link) bool {
	return slices.ContainsFunc(links, func(l Link) bool { return l.Matches(arc) })
}

// LinkScores measures a graph's long-distance arcs against the links of Penn trees.
type LinkScores struct {
	// Found counts, as Gold, the Penn links and, as Right, those that an arc of either origin draws. Its recall is the figure.
	Found Count
	// TraceArcs counts, as System, the arcs of origin trace and, as Right, those that are Penn links. Its precision is the figure.
	TraceArcs Count
	// Bands splits TraceArcs by confidence, into equal steps from 0 to 1.
	Bands [5]Band
}

// Band holds the trace arcs of similar confidence.
type Band struct {
	Count
	// Confidence is their sum.
	Confidence float64
}

// Add scores one sentence.
func (s *LinkScores) Add(gold []Link, system *sentence.Sentence) {
	for _, link := range gold {
		s.Found = s.Found.Plus(one(slices.ContainsFunc(system.Arcs, link.Matches)))
	}
	for _, arc := range system.Arcs {
		if arc.Origin == sentence.FromTrace {
			count, band := one(IsLink(arc, gold)), &s.Bands[min(int(arc.Confidence*float32(len(s.Bands))), len(s.Bands)-1)]
			s.TraceArcs, band.Count = s.TraceArcs.Plus(count), band.Plus(count)
			band.Confidence += float64(arc.Confidence)
		}
	}
}

// CalibrationError returns the mean gap between the confidence of trace arcs and the share of them that are right, in points.
func (s *LinkScores) CalibrationError() float64 {
	sum := 0.0
	for _, band := range s.Bands {
		sum += max(band.Confidence-float64(band.Right), float64(band.Right)-band.Confidence)
	}
	return 100 * sum / float64(max(s.TraceArcs.System, 1))
}
