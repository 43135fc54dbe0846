package main

import (
	"context"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/arcmill/arcmill/internal/learn/evaluate"
	"github.com/arcmill/arcmill/internal/learn/metric"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/stages"
)

var corpusFolders = []string{"penn-masc", "penn-craft"}

// read returns one part of MASC and of CRAFT, as dependency graphs.
func (b *bench) read(part string) (corpora [][]treebank.Sentence, err error) {
	for _, folder := range corpusFolders {
		sentences, err := treebank.Options{PennSyntax: true}.Read(filepath.Join(b.corpora, folder, part))
		if err != nil {
			return nil, err
		}
		corpora = append(corpora, sentences)
	}
	return corpora, nil
}

// condition is a way to run a model on gold words.
type condition struct {
	model      *components.Model
	goldTraces bool
}

func (c condition) analyser() (*evaluate.Analyser, error) {
	return evaluate.NewAnalyser(stages.Options{KeepTraces: c.goldTraces}, c.model)
}

func (c condition) input(gold []treebank.Sentence) []*sentence.Sentence {
	input := make([]*sentence.Sentence, len(gold))
	for i := range gold {
		input[i] = new(gold[i].Unparsed(false))
		for _, t := range gold[i].Traces {
			if c.goldTraces {
				input[i].Traces = append(input[i].Traces, sentence.Trace{Type: t.Type, Position: t.Position})
			}
		}
	}
	return input
}

func (c condition) parse(gold []treebank.Sentence) ([]*sentence.Sentence, error) {
	analyser, err := c.analyser()
	if err != nil {
		return nil, err
	}
	parsed := c.input(gold)
	_, err = analyser.Analyse(context.Background(), parsed, runtime.GOMAXPROCS(0))
	return parsed, err
}

// relativeTimes compares the conditions' times with the first one's. Each small batch counts with the best of
// several interleaved runs, so that other work on the machine matters little.
func relativeTimes(conditions []condition, gold []treebank.Sentence) ([]float64, error) {
	const (
		rounds    = 9
		batch     = 16
		sentences = 160
	)
	times := make([]float64, len(conditions))
	analysers := make([]*evaluate.Analyser, len(conditions))
	for i, c := range conditions {
		var err error
		if analysers[i], err = c.analyser(); err != nil {
			return nil, err
		}
	}
	for chunk := range slices.Chunk(gold[:min(len(gold), sentences)], batch) {
		best := slices.Repeat([]time.Duration{time.Hour}, len(conditions))
		for range rounds {
			for i, c := range conditions {
				input := c.input(chunk)
				start := time.Now()
				if _, err := analysers[i].Analyse(context.Background(), input, 1); err != nil {
					return nil, err
				}
				best[i] = min(best[i], time.Since(start))
			}
		}
		for i := range times {
			times[i] += best[i].Seconds()
		}
	}
	for i := len(times) - 1; i >= 0; i-- {
		times[i] /= times[0]
	}
	return times, nil
}

func figure(c metric.Count) string {
	if c.Gold == 0 {
		return ""
	}
	return fmt.Sprintf("%.1f", c.F())
}
