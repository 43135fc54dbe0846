// Command program is a user's program, written against what the second release added. It also lists the stages by hand,
// and has a source that cuts its own pieces. If it stops building or prints something else, mend arcmill, not this.
//
//	program MODEL OUT INPUT...
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/extract"
	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/pipeline"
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

// pieces gives one document in several batches.
type pieces struct{}

func (pieces) Read(_ context.Context, queue *pipeline.Queue) error {
	text := strings.Repeat("Ada Byron sold the kiln in Leeds. She kept the glazes.\n\n", 3)
	for i := range 3 {
		piece := pipeline.Document{Source: "memory", ID: "a", Text: text, CharStart: int64(i * len(text)), Continues: i > 0}
		check(queue.Put(&pipeline.Batch{Documents: []pipeline.Document{piece}}))
	}
	return nil
}

type extractor struct{ pattern *extract.Pattern }

func (extractor) Close(context.Context) error { return nil }

func (e extractor) Write(_ context.Context, batch *pipeline.Batch) error {
	for row := range batch.Sentences() {
		for _, fact := range must(extract.Facts(row)) {
			fmt.Println(row.Index, row.CharStart, fact.Subject, fact.Relation, *fact.Object, fact.Mood, fact.Negated, fact.Arguments[0].Role)
		}
		for _, match := range must(e.pattern.Find(row)) {
			fmt.Println(match.Word, match.Nodes[0].Name, match.Nodes[0].Phrase)
		}
	}
	return nil
}

func main() {
	ctx, stored, out, inputs := context.Background(), must(model.Open(os.Args[1])), os.Args[2], os.Args[3:]
	check(stored.Prepare(ctx, model.EncoderOptions{}))
	fmt.Println(slices.Contains(model.Names(), "english-best"), must(model.Named("english-fast")).ID() != "")

	topic := "kafka://localhost:9092/articles" // which is not connected to before a run
	fmt.Println(sources.IsTopic(topic), must(sources.Kafka(topic, sources.Options{}, sources.KafkaOptions{Group: "g", Drain: true})) != nil)

	all := must(stages.New(stages.Options{}, stored))
	steps := []pipeline.Stage{all[0], all[1], all[2], all[3], all[4]}
	pattern := must(extract.Compile("{} >obj {}=what", extract.PatternOptions{Tree: true}))
	fmt.Println(steps[4].Name(), pattern.Names(), slices.Contains(pattern.Columns(), "text"), slices.Contains(extract.FactColumns(), "text"))
	check(pipeline.Run(ctx, pieces{}, steps, extractor{pattern}, 2))

	for index := range 2 {
		parquet := must(sinks.Parquet(out, sinks.ParquetOptions{Model: stored.ID(), PartSize: 1 << 20}))
		check(pipeline.Run(ctx, sources.Files(inputs, sources.Options{Resume: parquet, Shard: sources.Shard{Index: index, Count: 2}}), steps, parquet, 0))
	}
	var lines []string
	for row, err := range sources.Rows(ctx, out) {
		check(err)
		line := fmt.Sprint(row.DocID, row.Index, row.Tokens, row.Arcs)
		for _, entity := range row.Entities {
			line += fmt.Sprint(" ", entity.Type, entity.Start, entity.End, entity.Head, entity.Text)
		}
		lines = append(lines, line)
	}
	slices.Sort(lines)
	fmt.Println(strings.Join(lines, "\n"))
}
