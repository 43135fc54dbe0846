// Command program is a user's program, written against the first release. It calls every function that the release
// exports and implements each of its interfaces. If it stops building or prints something else, mend arcmill, not this.
//
//	program MODEL OUT INPUT...
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/arcmill/arcmill"
	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/sinks"
	"github.com/arcmill/arcmill/sources"
	"github.com/arcmill/arcmill/stages"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func show(s *sentence.Sentence) {
	fmt.Println(s.DocID, s.Index, s.Status, s.Text, s.Tokens, s.Arcs, len(s.Traces))
}

type source struct{}

func (source) Read(_ context.Context, queue *pipeline.Queue) error {
	check(queue.Put(&pipeline.Batch{Documents: []pipeline.Document{
		{Source: "memory", ID: "a", Text: "The kiln was fired twice. Nobody knew what it would make."},
		{Source: "memory", ID: "b", Text: "Glazes tend to run .\n", Layout: pipeline.SpacedWords},
	}}))
	return queue.Wait()
}

type stage struct{}

func (stage) Name() string { return "rename" }

func (stage) Process(_ context.Context, batch *pipeline.Batch) error {
	for s := range batch.Sentences() {
		s.Tokens[0].Lemma += "!"
	}
	return nil
}

type sink struct{}

func (sink) Close(context.Context) error { return nil }

func (sink) Write(_ context.Context, batch *pipeline.Batch) error {
	for s := range batch.Sentences() {
		show(s)
	}
	return nil
}

func main() {
	ctx, stored, out, inputs := context.Background(), must(model.Open(os.Args[1])), os.Args[2], os.Args[3:]

	// The built-in model may be another one, so only what any English model finds is printed.
	rows := must(arcmill.Parse(ctx, "She left early."))
	fmt.Println(len(rows), rows[0].Tokens[1].Deprel, must(model.English()).ID() != "")

	options := stages.Options{Beam: 2}
	steps := must(stages.New(options, stored))
	fmt.Println(stored.ID(), stages.ID(options, stored), stages.ID(stages.Options{Weights: []float64{2, 1}}, stored, stored))
	check(pipeline.Run(ctx, source{}, append(steps, stage{}), sink{}, 2))
	check(pipeline.Run(ctx, source{}, steps, sinks.CoNLLU(os.Stdout), 1))
	check(pipeline.Run(ctx, source{}, steps, sinks.JSONLines(io.Discard), 1))

	parquet := must(sinks.Parquet(out, sinks.ParquetOptions{Model: stored.ID(), Settings: map[string]string{"purpose": "trial"}}))
	check(pipeline.Run(ctx, sources.Files(inputs, sources.Options{From: "text", Resume: parquet}), steps, parquet, 0))
	for row, err := range sources.Rows(ctx, out) {
		check(err)
		show(&row)
	}
}
