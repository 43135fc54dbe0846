// Package serve is the other end of the Python package: a process that keeps a model loaded, and answers one request
// at a time on its standard input and output. Both ends ship in one wheel, so the protocol may change with any release.
package serve

import (
	"bytes"
	"context"
	"errors"
	"io"
	"log/slog"
	"runtime"

	"github.com/arcmill/arcmill/cmd/arcmill/internal/arrow"
	"github.com/arcmill/arcmill/cmd/arcmill/internal/draw"
	"github.com/arcmill/arcmill/cmd/arcmill/internal/monitor"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// Load opens the models, and returns their stages and id. It tells of a download in lines of text.
type Load func(downloads io.Writer) (stages []pipeline.Stage, id string, err error)

// record is what the client sends of each text. It keeps the ids and the other columns, and joins them on by position.
type record struct {
	Text *string `parquet:"text"`
	Date *string `parquet:"date"`
}

var (
	recordCodec = arrow.NewCodec[record](nil)
	rowCodec    = arrow.NewCodec[sentence.Sentence](nil)
)

type server struct {
	*replies
	stages []pipeline.Stage
	model  string
	store  store.Options
}

// Run serves until its input or ctx ends. The input ends when the client does, however that died.
// Run then returns at once, and leaves the work in hand to end with the process.
func Run(ctx context.Context, in io.Reader, out io.Writer, load Load, options store.Options) error {
	s := &server{replies: &replies{out: out}, store: options}
	s.store.Log = monitor.New(lines{s.replies, "warning"}, monitor.Options{Quiet: true}).Log
	slog.SetDefault(s.store.Log)
	requests, ended := make(chan request, 1), make(chan error, 2)
	go func() {
		for {
			next, err := readRequest(in)
			if err != nil {
				ended <- err
				return
			}
			requests <- next
		}
	}()
	go func() { ended <- s.serve(ctx, load, requests) }()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case err := <-ended:
		if err == io.EOF { // not one that a damaged model has wrapped
			return nil
		}
		return err
	}
}

// serve starts with the schemas of the records and rows that it takes, and the model's id.
func (s *server) serve(ctx context.Context, load Load, requests <-chan request) (err error) {
	if s.stages, s.model, err = load(lines{s.replies, "download"}); err != nil {
		return err
	}
	err = errors.Join(
		s.send(reply{Kind: "schema", Text: "records"}, recordCodec.Schema()),
		s.send(reply{Kind: "schema", Text: "rows"}, rowCodec.Schema()),
		s.send(reply{Kind: "done", Text: s.model, Cores: runtime.GOMAXPROCS(0)}, nil))
	for err == nil {
		last := reply{Kind: "done"}
		if err := s.answer(ctx, <-requests); err != nil {
			last = reply{Kind: "error", Text: err.Error()}
		}
		err = s.send(last, nil)
	}
	return err
}

func (s *server) answer(ctx context.Context, r request) error {
	if r.Do == "draw" {
		return s.draw(r)
	}
	t, err := newTable(r, s.replies)
	if err != nil {
		return err
	}
	switch {
	case r.From == "records":
		err = s.fromRecords(ctx, r, t)
	case r.From == "rows":
		err = fromRows(r, t)
	case r.Do == "parse":
		err = s.fromFiles(ctx, r, t)
	default:
		err = s.fromFolder(ctx, r, t)
	}
	if err != nil {
		return err
	}
	return t.finish()
}

// draw gives the drawing for a terminal as the text, and that in SVG as the body.
func (s *server) draw(r request) error {
	const width = 100
	rows, err := rowCodec.Decode(r.body)
	if err != nil {
		return err
	}
	var text, svg bytes.Buffer
	if err := draw.Terminal(&text, rows, width, false); err != nil {
		return err
	}
	return errors.Join(draw.SVG(&svg, rows), s.send(reply{Kind: "drawing", Text: text.String()}, svg.Bytes()))
}
