package serve

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/arcmill/arcmill/cmd/arcmill/internal/arrow"
	"github.com/arcmill/arcmill/cmd/arcmill/internal/query"
	"github.com/arcmill/arcmill/extract"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// table sends the answer to one request: a schema, and at least one batch.
// It is a pipeline's sink, and also a stage, so that the workers do the searching and encoding.
type table struct {
	to *replies
	// columns are those of a row that encode reads, or nil for all.
	columns []string
	// encode turns rows into answers. It may be called from several goroutines.
	encode func(rows []sentence.Sentence) *encoded
	// remarks, if set, gives the warnings that are known only at the end.
	remarks func() []string
	// model is the id of the one that parsed the rows, if that is known.
	model *string
	// named says that the input is a path, so a bad record is known by its source and not by its position in the request.
	named bool
	begun bool
}

// encoded is the answers to some rows.
type encoded struct {
	header reply
	schema func() []byte
	batch  []byte
	bad    []reply
}

func newTable(r request, to *replies) (*table, error) {
	t := &table{to: to, named: r.From == "path"}
	switch {
	case !(r.MinConfidence >= 0 && r.MinConfidence <= 1):
		return nil, fmt.Errorf("min_confidence is %v, but must be from 0 to 1", r.MinConfidence)
	case r.Do == "parse":
		t.encode = func(rows []sentence.Sentence) *encoded { return encode(rows, rows) }
	case r.Do == "facts":
		var foreign atomic.Int64
		search(t, query.Facts(r.MinConfidence, &foreign))
		t.remarks = func() []string {
			if foreign.Load() == 0 {
				return nil
			}
			return []string{"some sentences gave no facts because they are not English; match works with any language"}
		}
	case r.Do == "match":
		matcher, err := compile(r)
		if err != nil {
			return nil, err
		}
		matches, hints := query.Matches(matcher, nil)
		search(t, matches)
		if t.named { // they say what no row had, and other requests bring only some of the rows
			t.remarks = hints.Lines
		}
	default:
		return nil, errors.New("unknown request; the Python package and the binary must be of one release")
	}
	return t, nil
}

func compile(r request) (query.Matcher, error) {
	options := extract.PatternOptions{Tree: r.Tree, MinConfidence: r.MinConfidence}
	if r.Rules != "" {
		return extract.ReadRules(r.Rules, options)
	}
	return extract.Compile(r.Pattern, options)
}

// traced is an answer with the columns that the commands add to each.
type traced[A any] struct {
	Answer A       `parquet:",inline"`
	Model  *string `parquet:"model"`
	Meta   sentence.Meta
}

// search makes a table give the answers of a query.
func search[A any](t *table, q *query.Query[A]) {
	t.columns = append(q.Columns(), "meta")
	t.encode = func(rows []sentence.Sentence) *encoded {
		var answers []traced[A]
		var bad []reply
		for i := range rows {
			row := &rows[i]
			found, err := q.Find(row)
			if err != nil { // with several rules, the others may still have answers
				bad = append(bad, t.badRow(row, err))
			}
			for _, answer := range found {
				answers = append(answers, traced[A]{answer, t.model, row.Meta})
			}
		}
		e := encode(rows, answers)
		e.bad = bad
		return e
	}
}

func (t *table) badRecord(source, place, reason string) reply {
	if t.named {
		place = source + ", " + place
	}
	return reply{Kind: "bad", Record: place, Text: reason}
}

func (t *table) badRow(row *sentence.Sentence, cause error) reply {
	return t.badRecord(row.Source, row.DocID, fmt.Sprintf("sentence %d: %v", row.Index, cause))
}

// encode takes the names in meta from the first row, since all rows of one input have the same.
func encode[T any](rows []sentence.Sentence, answers []T) *encoded {
	header := reply{Kind: "batch"}
	for i := range rows {
		header.Words, header.Bytes = header.Words+len(rows[i].Tokens), header.Bytes+len(rows[i].Text)
	}
	var metaNames []string
	if len(rows) > 0 {
		metaNames = rows[0].Meta.Names()
	}
	codec := arrow.NewCodec[T](metaNames)
	return &encoded{header: header, schema: codec.Schema, batch: codec.Encode(answers)}
}

func (t *table) send(e *encoded) (err error) {
	if !t.begun {
		t.begun, err = true, t.to.send(reply{Kind: "schema"}, e.schema())
	}
	for _, bad := range e.bad {
		err = errors.Join(err, t.to.send(bad, nil))
	}
	return errors.Join(err, t.to.send(e.header, e.batch))
}

// finish sends the remarks, and an empty batch if there was no other.
func (t *table) finish() error {
	if t.remarks != nil {
		for _, remark := range t.remarks() {
			t.to.warn(remark)
		}
	}
	if t.begun {
		return nil
	}
	return t.send(t.encode(nil))
}

func (*table) Name() string { return "encode" }

func (t *table) Process(_ context.Context, batch *pipeline.Batch) error {
	var rows []sentence.Sentence
	for row := range batch.Sentences() {
		rows = append(rows, *row)
	}
	if len(rows) > 0 {
		batch.Work = t.encode(rows)
	}
	return nil
}

func (t *table) Write(_ context.Context, batch *pipeline.Batch) (err error) {
	for _, reject := range batch.Rejects {
		err = errors.Join(err, t.to.send(t.badRecord(reject.Source, reject.Place, reject.Reason), nil))
	}
	if e, hasRows := batch.Work.(*encoded); hasRows {
		err = errors.Join(err, t.send(e))
	}
	return err
}

func (*table) Close(context.Context) error { return nil }
