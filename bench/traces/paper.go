package main

import (
	"context"
	"fmt"
	"os"

	"github.com/arcmill/arcmill/internal/learn/metric"
	"github.com/arcmill/arcmill/internal/learn/train"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/sentence"
)

// train learns a small model from the Penn trees alone, in a minute or two of one core.
func (b *bench) train(ctx context.Context, method string) (*components.Model, error) {
	recipe := train.Default()
	recipe.Root, recipe.Penn, recipe.Workers = b.corpora, method, 1
	recipe.Train = []train.Corpus{{Path: "penn-masc/train"}, {Path: "penn-craft/train", Weight: 0.2}}
	recipe.Dev = []train.Corpus{{Path: "penn-masc/dev"}}
	recipe.Network.Shape = network.Shape{Embedding: 64, Width: 64, TagLayers: 1, ParseLayers: 1, Hidden: 64}
	recipe.Network.Epochs, recipe.Network.Dropout, recipe.Network.Rate = 12, 0.1, 0.006
	return train.Run(ctx, recipe, train.Options{Checkpoints: b.checkpoints, Progress: train.NewProgress(os.Stderr, false)})
}

// paperComparisons repeats the paper's Tables 3, 6 and 7.
func (b *bench) paperComparisons(ctx context.Context) (string, error) {
	rows := []struct {
		name, method string
		goldTraces   bool
	}{
		{"No traces (`trees`)", "trees", false},
		{"Gold traces (`threads`)", "threads", true},
		{"The tagger's traces (`threads`)", "threads", false},
		{"The parser's own traces (`folded`)", "folded", false},
	}
	corpora, err := b.read(b.split)
	if err != nil {
		return "", err
	}
	models, conditions := map[string]*components.Model{}, make([]condition, len(rows))
	for i, row := range rows {
		if models[row.method] == nil {
			if models[row.method], err = b.train(ctx, row.method); err != nil {
				return "", err
			}
		}
		conditions[i] = condition{models[row.method], row.goldTraces}
	}
	times, err := relativeTimes(conditions, corpora[1])
	if err != nil {
		return "", err
	}

	t := newTable("condition", "MASC detection", "antecedent", "LAS", "CRAFT detection", "antecedent", "LAS", "relative time")
	for i, row := range rows {
		cells := []string{row.name}
		for _, gold := range corpora {
			parsed, err := conditions[i].parse(gold)
			if err != nil {
				return "", err
			}
			traces := metric.Traces(treebank.Rows(gold), parsed)
			if row.method == "trees" {
				traces = metric.TraceScores{}
			} else if row.goldTraces {
				traces.Detection = metric.Count{}
			}
			_, las := metric.Attachment(treebank.Rows(gold), parsed)
			cells = append(cells, figure(traces.Detection), figure(traces.Antecedent), figure(las))
		}
		t.row(append(cells, fmt.Sprintf("%.2f", times[i]))...)
	}
	t.row("Gold traces and gold trees", "", figure(onGoldTrees(corpora[0])), "", "", figure(onGoldTrees(corpora[1])), "", "")
	return t.String(), nil
}

// onGoldTrees scores Figure 3 on threaded gold trees, which hold no indices.
func onGoldTrees(gold []treebank.Sentence) metric.Count {
	recovered := make([]*sentence.Sentence, len(gold))
	for i := range gold {
		recovered[i] = new(gold[i].Unparsed(true))
		gold[i].Threaded.Strip(recovered[i])
		gold[i].Threaded.Link(recovered[i], gold[i].Threaded.Antecedents())
	}
	return metric.Traces(treebank.Rows(gold), recovered).Antecedent
}
