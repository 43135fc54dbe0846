package diff

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
)

// tally gathers a report. Its size depends on the number of labels, not of sentences.
type tally struct {
	Report
	examples int
	// labels is indexed like layers.
	labels []map[string]*Label
}

func newTally(examples int) *tally {
	t := &tally{examples: examples}
	for range layers {
		t.labels = append(t.labels, map[string]*Label{})
	}
	return t
}

func (t *tally) single(r *record) {
	only := &t.OnlyOld
	if r.Side == newSide {
		only = &t.OnlyNew
	}
	only.Sentences++
	only.Examples = t.sample(only.Examples, Example{key: r.Key, Place: r.Place, Text: r.Text})
}

func (t *tally) pair(before, after *record) {
	if before.Side == newSide {
		before, after = after, before
	}
	t.Matched++
	changed := false
	for n, layer := range layers {
		oldFacts, newFacts := layer.facts(before), layer.facts(after)
		for _, f := range oldFacts {
			t.label(n, f).Old++
		}
		for _, f := range newFacts {
			t.label(n, f).New++
		}
		if slices.Equal(oldFacts, newFacts) {
			continue
		}
		removed, added := without(oldFacts, newFacts), without(newFacts, oldFacts)
		for _, f := range removed {
			t.label(n, f).Removed++
		}
		for _, f := range added {
			t.label(n, f).Added++
		}
		for _, f := range slices.Concat(removed, added) {
			changed = true
			if label := t.label(n, f); t.wants(label.Examples, after.Key) {
				label.Examples = t.sample(label.Examples, Example{
					key: after.Key, Place: after.Place, Text: after.Text,
					Removed: layer.describeAround(f, removed), Added: layer.describeAround(f, added),
				})
			}
		}
	}
	if changed {
		t.Changed++
	}
}

func (t *tally) label(layer int, f fact) *Label {
	label := t.labels[layer][f.label]
	if label == nil {
		label = &Label{Name: strings.Clone(f.label)}
		t.labels[layer][label.Name] = label
	}
	return label
}

// without returns the facts that others lacks, or has fewer of.
func without(facts, others []fact) []fact {
	count := make(map[fact]int, len(others))
	for _, f := range others {
		count[f]++
	}
	var rest []fact
	for _, f := range facts {
		if count[f]--; count[f] < 0 {
			rest = append(rest, f)
		}
	}
	return rest
}

// describeAround describes the facts that start at the same place in the text as one.
func (l layer) describeAround(one fact, facts []fact) []string {
	var descriptions []string
	for _, f := range facts {
		if f.about.start == one.about.start {
			descriptions = append(descriptions, l.describe(f))
		}
	}
	return descriptions
}

// sample keeps the examples with the smallest keys: a fair sample that is the same in any order of reading.
func (t *tally) sample(examples []Example, e Example) []Example {
	if !t.wants(examples, e.key) {
		return examples
	}
	at, _ := slices.BinarySearchFunc(examples, e.key, compareKey)
	return slices.Insert(examples, at, e)[:min(len(examples)+1, t.examples)]
}

func (t *tally) wants(examples []Example, k key) bool {
	at, found := slices.BinarySearchFunc(examples, k, compareKey)
	return !found && at < t.examples
}

func compareKey(e Example, k key) int { return bytes.Compare(e.key[:], k[:]) }

func (t *tally) report() *Report {
	for n, kind := range layers {
		summary := Layer{Name: kind.name, Labels: []Label{}}
		for _, label := range t.labels[n] {
			summary.add(label.Counts)
			if label.Removed+label.Added > 0 {
				summary.Labels = append(summary.Labels, *label)
			}
		}
		slices.SortFunc(summary.Labels, func(a, b Label) int {
			return cmp.Or(cmp.Compare(b.Removed+b.Added, a.Removed+a.Added), cmp.Compare(a.Name, b.Name))
		})
		t.Layers = append(t.Layers, summary)
	}
	return &t.Report
}
