package sinks

import (
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/pipeline"
)

// ParquetOptions describe the rows that a Parquet sink will get.
type ParquetOptions struct {
	// Model names the partition, model=<Model>. The function stages.ID gives it.
	Model string
	// Settings are whatever else shapes the rows, such as {"beam": "4"}.
	// A partition that was written with other settings is refused.
	Settings map[string]string
}

// Parquet returns a sink for one run, which commits parts to a folder or to s3://bucket/prefix.
// Give it to the source as sources.Options.Resume. With any other source the partition has to be new, and gets no _SUCCESS.
func Parquet(location string, options ParquetOptions) (pipeline.Sink, error) {
	table, err := output.OpenTable(location, options.Model, options.Settings, store.Options{})
	if err != nil {
		return nil, err
	}
	return output.NewSink(table, output.Limits{}), nil
}
