package main

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"

	"github.com/arcmill/arcmill/internal/learn/score"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/parts"
)

// leastOfType is how many traces of a type the two corpora need together for it to get a row.
const leastOfType = 5

// defaultModel scores the English model, by type.
func (b *bench) defaultModel(context.Context) (string, error) {
	data, err := os.ReadFile(b.model)
	if err != nil {
		return "", err
	}
	model, err := parts.Decode(data)
	if err != nil {
		return "", err
	}
	corpora, err := b.read(b.split)
	if err != nil {
		return "", err
	}
	var own, given []score.TraceScores
	counts := map[string]int{}
	for _, gold := range corpora {
		for goldTraces, scores := range map[bool]*[]score.TraceScores{false: &own, true: &given} {
			parsed, err := condition{model, goldTraces}.parse(gold)
			if err != nil {
				return "", err
			}
			*scores = append(*scores, score.Traces(treebank.Rows(gold), parsed))
		}
		for kind, c := range own[len(own)-1].ByType {
			counts[kind] += c.Gold
		}
	}

	t := newTable("type", "MASC traces", "detection", "antecedent", "CRAFT traces", "detection", "antecedent")
	row := func(name string, pick func(corpus int) (detection, antecedent score.Count)) {
		cells := []string{name}
		for corpus := range corpora {
			detection, antecedent := pick(corpus)
			cells = append(cells, strconv.Itoa(antecedent.Gold), figure(detection), figure(antecedent))
		}
		t.row(cells...)
	}
	row("**all**", func(c int) (_, _ score.Count) { return own[c].Detection, own[c].Antecedent })
	for _, kind := range slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) }) {
		if counts[kind] >= leastOfType {
			row(kind, func(c int) (_, _ score.Count) { return own[c].DetectionByType[kind], own[c].ByType[kind] })
		}
	}
	row("all, with gold traces given", func(c int) (_, _ score.Count) { return score.Count{}, given[c].Antecedent })
	return fmt.Sprintf("Model `%s`, on the %s parts:\n\n%s", model.ID, b.split, t), nil
}
