package arcmill_test

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"os"
	"slices"

	"github.com/arcmill/arcmill"
	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/sinks"
	"github.com/arcmill/arcmill/sources"
	"github.com/arcmill/arcmill/stages"
)

func ExampleParse() {
	rows, err := arcmill.Parse(context.Background(), "She wants to buy milk.")
	if err != nil {
		log.Fatal(err)
	}
	row := rows[0]
	for _, arc := range row.Arcs {
		if arc.Head > 0 && row.Tokens[arc.Head-1].Form == "buy" {
			fmt.Println(arc.Label, row.Tokens[arc.Dependent-1].Form)
		}
	}
	// Output:
	// nsubj:xsubj She
	// mark to
	// obj milk
}

// notes is a source of one's own.
type notes []string

func (n notes) Read(ctx context.Context, queue *pipeline.Queue) error {
	for i, text := range n {
		batch := &pipeline.Batch{Documents: []pipeline.Document{{Source: "notes", ID: fmt.Sprint(i), Text: text}}}
		if err := queue.Put(batch); err != nil || ctx.Err() != nil {
			return cmp.Or(err, ctx.Err())
		}
	}
	return nil
}

// withTraces is a stage of one's own. It keeps the sentences that have a trace.
type withTraces struct{}

func (withTraces) Name() string { return "with-traces" }

func (withTraces) Process(_ context.Context, batch *pipeline.Batch) error {
	for i := range batch.Documents {
		document := &batch.Documents[i]
		document.Sentences = slices.DeleteFunc(document.Sentences, func(s sentence.Sentence) bool { return len(s.Traces) == 0 })
	}
	return nil
}

// A pipeline with its own source and stage writes an output folder, which is then read back.
func Example_pipeline() {
	ctx := context.Background()
	out, err := os.MkdirTemp("", "parsed")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(out) }()

	english, err := model.English()
	if err != nil {
		log.Fatal(err)
	}
	steps, err := stages.New(stages.Options{}, english)
	if err != nil {
		log.Fatal(err)
	}
	sink, err := sinks.Parquet(out, sinks.ParquetOptions{Model: english.ID()})
	if err != nil {
		log.Fatal(err)
	}
	source := notes{"The shop is open. We tried to call you.", "The parcel arrived."}
	if err := pipeline.Run(ctx, source, append(steps, withTraces{}), sink, 0); err != nil {
		log.Fatal(err)
	}

	for row, err := range sources.Rows(ctx, out) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(row.DocID, row.Index, row.Text, row.Traces[0].Type)
	}
	// Output: 0 1 We tried to call you. NP-NP
}
