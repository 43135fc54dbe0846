// Package sinks writes parsed sentences: to a Parquet folder, or as text.
package sinks

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"

	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// CoNLLU returns a sink that writes CoNLL-U. It does not write the rejects.
func CoNLLU(out io.Writer) pipeline.Sink {
	return writer{out, func(text []byte, passage []sentence.Sentence) ([]byte, error) {
		return conllu.AppendPassage(text, passage), nil
	}}
}

// JSONLines returns a sink that writes a row on each line. It does not write the rejects.
func JSONLines(out io.Writer) pipeline.Sink { return writer{out, appendJSON} }

// writer is also a stage, so the workers do the encoding.
type writer struct {
	out        io.Writer
	appendRows func([]byte, []sentence.Sentence) ([]byte, error)
}

type encoded []byte

func (writer) Name() string { return "encode" }

func (w writer) Process(_ context.Context, batch *pipeline.Batch) (err error) {
	var text []byte
	for passage := range batch.Passages() {
		if text, err = w.appendRows(text, passage); err != nil {
			return err
		}
	}
	batch.Work = encoded(text)
	return nil
}

func (w writer) Write(ctx context.Context, batch *pipeline.Batch) error {
	// A sink that wraps this one hides that it is a stage.
	if _, done := batch.Work.(encoded); !done {
		if err := w.Process(ctx, batch); err != nil {
			return err
		}
	}
	text := batch.Work.(encoded)
	if batch.Work = nil; len(text) == 0 {
		return nil
	}
	if _, err := w.out.Write(text); err != nil {
		return fmt.Errorf("cannot write the rows: %w", err)
	}
	return nil
}

func (writer) Close(context.Context) error { return nil }

func appendJSON(text []byte, passage []sentence.Sentence) ([]byte, error) {
	buffer := bytes.NewBuffer(text)
	encoder := json.NewEncoder(buffer)
	encoder.SetEscapeHTML(false)
	for _, row := range passage {
		row.Tokens, row.Arcs, row.Traces, row.Entities = notNil(row.Tokens), notNil(row.Arcs), notNil(row.Traces), notNil(row.Entities)
		row.Mentions, row.Quotes = notNil(row.Mentions), notNil(row.Quotes)
		if err := encoder.Encode(&row); err != nil {
			return nil, err
		}
	}
	return buffer.Bytes(), nil
}

// notNil makes an empty list [] in JSON, as it is in Parquet, and not null.
func notNil[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
