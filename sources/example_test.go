package sources_test

import (
	"context"
	"log"
	"os"
	"os/signal"

	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sinks"
	"github.com/arcmill/arcmill/sources"
	"github.com/arcmill/arcmill/stages"
)

// This follows a topic until Ctrl-C. More copies of the program share its partitions.
func ExampleKafka() {
	english, err := model.English()
	if err != nil {
		log.Fatal(err)
	}
	steps, err := stages.New(stages.Options{}, english)
	if err != nil {
		log.Fatal(err)
	}
	sink, err := sinks.Parquet("parsed", sinks.ParquetOptions{Model: english.ID()})
	if err != nil {
		log.Fatal(err)
	}
	source, err := sources.Kafka("kafka://localhost:9092/articles", sources.Options{Resume: sink}, sources.KafkaOptions{Group: "arcmill"})
	if err != nil {
		log.Fatal(err)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if err := pipeline.Run(ctx, source, steps, sink, 0); err != nil {
		log.Print(err)
	}
}
