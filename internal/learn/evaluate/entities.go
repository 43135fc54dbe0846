package evaluate

import (
	"slices"

	"github.com/arcmill/arcmill/internal/learn/metric"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/sentence"
)

// EntityScores counts the entities whose type and words are both right.
type EntityScores struct {
	All    metric.Count            `json:"all"`
	ByType map[string]metric.Count `json:"by_type"`
}

// Entities scores parses of the gold words. Types that a gold sentence does not annotate are left out.
// It returns nil if no gold sentence has its entities marked.
func Entities(gold []*treebank.Sentence, system []*sentence.Sentence) *EntityScores {
	scores := &EntityScores{ByType: map[string]metric.Count{}}
	add := func(kind string, c metric.Count) {
		plus := func(sum metric.Count) metric.Count {
			return metric.Count{Gold: sum.Gold + c.Gold, System: sum.System + c.System, Right: sum.Right + c.Right}
		}
		scores.All, scores.ByType[kind] = plus(scores.All), plus(scores.ByType[kind])
	}
	for i, g := range gold {
		if !g.HasEntities {
			continue
		}
		for _, e := range g.Entities {
			add(e.Type, metric.Count{Gold: 1})
		}
		for _, e := range system[i].Entities {
			if slices.ContainsFunc(g.Entities, func(o sentence.Entity) bool { return o.Type == e.Type && o.Start == e.Start && o.End == e.End }) {
				add(e.Type, metric.Count{System: 1, Right: 1})
			} else if g.EntityTypes == nil || slices.Contains(g.EntityTypes, e.Type) {
				add(e.Type, metric.Count{System: 1})
			}
		}
	}
	if scores.All.Gold == 0 {
		return nil
	}
	return scores
}
