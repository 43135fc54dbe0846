package serve

import (
	"context"
	"strconv"
	"strings"
	"sync"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/format/input/markup"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sources"
)

// fromRecords parses the texts in a request.
func (s *server) fromRecords(ctx context.Context, r request, t *table) error {
	all, err := recordCodec.Decode(r.body)
	if err != nil {
		return err
	}
	t.model = &s.model
	return pipeline.Run(ctx, records{all, s.warn}, s.stages, t, 0)
}

// records is a source whose documents are named by their position. It reads each as a record of a file is read.
type records struct {
	all  []record
	warn func(message string)
}

// batchSize is the number of bytes that the stages like to get at once.
const batchSize = 16 << 10

func (source records) Read(_ context.Context, queue *pipeline.Queue) error {
	// These name no record, so that Python shows each once and not once for every request.
	doubtTags := sync.OnceFunc(func() { source.warn("a text has HTML or XML tags, which are read as prose; take them out first") })
	doubtDate := sync.OnceFunc(func() { source.warn("some dates name no one day, so their rows have none; write them as 2024-03-05") })
	batch, size := &pipeline.Batch{}, 0
	for position, r := range source.all {
		if r.Text == nil {
			continue
		}
		id, date := strconv.Itoa(position), ""
		if r.Date != nil {
			date = *r.Date
		}
		if markup.HasTags([]byte(*r.Text)) {
			doubtTags()
		}
		for _, item := range input.Record("", id, *r.Text, date) {
			switch item.Kind {
			case input.Piece:
				if batch.Documents = append(batch.Documents, item.Document); date != "" && item.Document.Date == nil {
					doubtDate()
				}
			case input.Rejected:
				batch.Rejects = append(batch.Rejects, pipeline.Reject{Place: id, Reason: item.Reject.Reason})
			}
			if size += len(item.Document.Text); size >= batchSize {
				if err := queue.Put(batch); err != nil {
					return err
				}
				batch, size = &pipeline.Batch{}, 0
			}
		}
	}
	return queue.Put(batch)
}

// fromFiles parses what the command parse would at that path: files, or the rows of an output once more.
func (s *server) fromFiles(ctx context.Context, r request, t *table) error {
	return pipeline.Run(ctx, sources.Files([]string{r.Path}, sources.Options{
		TextField: r.Text, IDField: r.ID, DateField: r.Date, S3Endpoint: s.store.Endpoint, Log: s.store.Log,
		Stdin: strings.NewReader(""), // the real one holds the requests
	}), s.stages, t, 0)
}

// fromRows searches the rows in a request. They too are named by their position.
func fromRows(r request, t *table) error {
	rows, err := rowCodec.Decode(r.body)
	if err != nil {
		return err
	}
	for position := range rows {
		rows[position].DocID = strconv.Itoa(position)
	}
	return t.send(t.encode(rows))
}

// fromFolder searches the rows of an output, after the checks that every command makes.
func (s *server) fromFolder(ctx context.Context, r request, t *table) error {
	snapshot, err := reading.Find(ctx, r.Path, s.store)
	if err != nil {
		return err
	}
	snapshot.Tell(s.warn)
	t.model = &snapshot.Model
	for e, err := range reading.Scan(ctx, snapshot, t.columns, func(b reading.Batch) (*encoded, error) { return t.encode(b.Rows), nil }) {
		if err == nil {
			err = t.send(e)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
