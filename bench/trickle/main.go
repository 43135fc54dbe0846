// Trickle parses a file as a slow topic would bring it: every three sentences are committed as a part of their own.
// bench/compact runs it as "trickle FILE OUT".
package main

import (
	"context"
	"log"
	"os"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sinks"
	"github.com/arcmill/arcmill/stages"
)

const sentencesInPart = 3

type trickle string

func (text trickle) Read(_ context.Context, queue *pipeline.Queue) error {
	pieces := strings.SplitAfter(strings.Join(strings.Fields(string(text)), " "), ". ")
	for i := 0; i+sentencesInPart <= len(pieces); i += sentencesInPart {
		document := pipeline.Document{Source: "trickle", ID: strconv.Itoa(i), Text: strings.Join(pieces[i:i+sentencesInPart], "")}
		if err := queue.Put(&pipeline.Batch{Documents: []pipeline.Document{document}}); err != nil {
			return err
		}
	}
	return nil
}

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: trickle FILE OUT")
	}
	english := must(model.Open("english"))
	sink := must(sinks.Parquet(os.Args[2], sinks.ParquetOptions{Model: english.ID(), PartSize: 1}))
	text, steps := must(os.ReadFile(os.Args[1])), must(stages.New(stages.Options{}, english))
	if err := pipeline.Run(context.Background(), trickle(text), steps, sink, 1); err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
