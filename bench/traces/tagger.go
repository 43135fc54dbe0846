package main

import (
	"context"

	"github.com/arcmill/arcmill/internal/learn/metric"
	"github.com/arcmill/arcmill/internal/learn/tracetrain"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/nlp/traces/papertagger"
)

// featureGroups scores the maxent trace tagger with each group of features. The words' tags are predicted.
func (b *bench) featureGroups(ctx context.Context) (string, error) {
	model, err := b.train(ctx, "threads")
	if err != nil {
		return "", err
	}
	test, err := b.read(b.split)
	if err != nil {
		return "", err
	}
	corpora, err := b.read("train")
	if err != nil {
		return "", err
	}
	var gold []*treebank.Sentence
	for _, corpus := range corpora {
		for i := range corpus {
			gold = append(gold, &corpus[i])
		}
	}
	model.Threads = nil // so that nothing corrects the tagger

	t := newTable("features", "MASC", "CRAFT", "the paper, on the WSJ")
	for _, row := range []struct {
		name   string
		groups papertagger.Groups
		paper  string
	}{
		{"POS window", papertagger.TagWindow, "71.2"},
		{"Words", papertagger.Words, "68.9"},
		{"Long-distance cues", papertagger.Cues, ""},
		{"POS window and words", papertagger.TagWindow | papertagger.Words, "about 77"},
		{"All three", papertagger.AllGroups, "79.1"},
	} {
		model.TraceTagger = tracetrain.PaperTagger(gold, model.Tags, row.groups, 1)
		cells := []string{row.name}
		for _, corpus := range test {
			detection, err := detect(model, corpus)
			if err != nil {
				return "", err
			}
			cells = append(cells, figure(detection))
		}
		t.row(append(cells, row.paper)...)
		if err := ctx.Err(); err != nil {
			return "", err
		}
	}
	return t.String(), nil
}

func detect(model *components.Model, gold []treebank.Sentence) (metric.Count, error) {
	tagger := *model
	tagger.Antecedents = nil // it would revise the tagger's traces
	tagged, err := condition{model: &tagger}.parse(gold)
	if err != nil {
		return metric.Count{}, err
	}
	return metric.Traces(treebank.Rows(gold), tagged).Detection, nil
}
