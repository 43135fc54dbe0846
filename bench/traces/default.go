package main

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/metric"
	"github.com/arcmill/arcmill/internal/learn/pennud"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/testkit/tracetest"
	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/sentence"
)

// leastOfType is how many traces of a type the two corpora need together for it to get a row.
const leastOfType = 5

// result is what one model scores, on MASC and on CRAFT.
type result struct {
	model  *components.Model
	traces [2]metric.TraceScores
	links  [2]metric.LinkScores
	cases  int
}

// builtInModels compares the models, and then splits the default one's scores, or else the first one's, by type.
func (b *bench) builtInModels(ctx context.Context) (string, error) {
	corpora, err := b.read(b.split)
	if err != nil {
		return "", err
	}
	names := strings.Split(b.models, ",")
	results := make([]result, len(names))
	for i, name := range names {
		if results[i], err = measureModel(ctx, name, corpora); err != nil {
			return "", err
		}
	}
	chosen := max(0, slices.Index(names, "english"))
	types, err := byType(results[chosen], corpora)
	return fmt.Sprintf("On the %s parts, as MASC / CRAFT:\n\n%s\n`%s` by type:\n\n%s", b.split, summary(names, results), names[chosen], types), err
}

func measureModel(ctx context.Context, name string, corpora [][]treebank.Sentence) (r result, err error) {
	open := model.Open
	if slices.Contains(model.Names(), name) {
		open = model.Named
	}
	opened, err := open(name)
	if err != nil {
		return r, err
	}
	r.model = components.Of(opened)
	for c, gold := range corpora {
		parsed, err := condition{model: r.model}.parse(gold)
		if err != nil {
			return r, err
		}
		r.traces[c] = metric.Traces(treebank.Rows(gold), parsed)
		for i, s := range parsed {
			r.links[c].Add(pennud.Links(&gold[i], s), s)
		}
	}
	r.cases, err = passedCases(ctx, r.model)
	return r, err
}

func passedCases(ctx context.Context, m *components.Model) (passed int, err error) {
	analyser, err := condition{model: m}.analyser()
	if err != nil {
		return 0, err
	}
	for _, c := range tracetest.Cases() {
		s := c.Words()
		if _, err := analyser.Analyse(ctx, []*sentence.Sentence{s}, 1); err != nil {
			return 0, err
		}
		if c.HoldsIn(s) {
			passed++
		}
	}
	return passed, nil
}

func summary(names []string, results []result) *table {
	headings := []string{"measure"}
	for _, name := range names {
		headings = append(headings, "`"+name+"`")
	}
	t := newTable(headings...)
	row := func(name string, cell func(r *result) string) {
		cells := []string{name}
		for i := range results {
			cells = append(cells, cell(&results[i]))
		}
		t.row(cells...)
	}
	both := func(name string, pick func(r *result, corpus int) float64) {
		row(name, func(r *result) string { return fmt.Sprintf("%.1f / %.1f", pick(r, 0), pick(r, 1)) })
	}
	both("Detection", func(r *result, c int) float64 { return r.traces[c].Detection.F() })
	both("Antecedents", func(r *result, c int) float64 { return r.traces[c].Antecedent.F() })
	for _, kind := range []string{tracetype.RightNode, tracetype.Displaced} {
		both("Detection of "+kind, func(r *result, c int) float64 { return r.traces[c].DetectionByType[kind].F() })
	}
	both("Recall of links", func(r *result, c int) float64 { return r.links[c].Found.R() })
	both("Precision of `trace` arcs", func(r *result, c int) float64 { return r.links[c].TraceArcs.P() })
	both("The same, from a confidence of 0.8", func(r *result, c int) float64 { return r.links[c].Bands[len(r.links[c].Bands)-1].P() })
	both("Calibration error", func(r *result, c int) float64 { return r.links[c].CalibrationError() })
	row(fmt.Sprintf("Our cases, of %d", len(tracetest.Cases())), func(r *result) string { return strconv.Itoa(r.cases) })
	row("Model", func(r *result) string { return "`" + r.model.ID + "`" })
	return t
}

func byType(r result, corpora [][]treebank.Sentence) (*table, error) {
	var given [2]metric.Count
	counts := map[string]int{}
	for c, gold := range corpora {
		parsed, err := condition{r.model, true}.parse(gold)
		if err != nil {
			return nil, err
		}
		given[c] = metric.Traces(treebank.Rows(gold), parsed).Antecedent
		for kind, count := range r.traces[c].ByType {
			counts[kind] += count.Gold
		}
	}
	t := newTable("type", "MASC traces", "detection", "antecedent", "CRAFT traces", "detection", "antecedent")
	row := func(name string, pick func(corpus int) (detection, antecedent metric.Count)) {
		cells := []string{name}
		for corpus := range corpora {
			detection, antecedent := pick(corpus)
			cells = append(cells, strconv.Itoa(antecedent.Gold), figure(detection), figure(antecedent))
		}
		t.row(cells...)
	}
	for _, kind := range slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) }) {
		if counts[kind] >= leastOfType {
			row(kind, func(c int) (_, _ metric.Count) { return r.traces[c].DetectionByType[kind], r.traces[c].ByType[kind] })
		}
	}
	row("all, with gold traces given", func(c int) (_, _ metric.Count) { return metric.Count{}, given[c] })
	return t, nil
}
