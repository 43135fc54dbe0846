package query

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"sync"
	"sync/atomic"

	"github.com/arcmill/arcmill/sentence"
)

func (q *Query[A]) openSink(ctx context.Context, in *input, o Options) (sink[A], error) {
	s := &textSink[A]{out: o.Stdout}
	switch o.Format {
	case "parquet":
		return q.openFolder(ctx, in, o)
	case "jsonl":
		s.appendRow = func(text []byte, row *sentence.Sentence, answers []A) ([]byte, error) {
			return appendJSONLines(text, answers, origin{in.model, row.Meta})
		}
	case "csv":
		s.headerWhenEmpty, s.header = true, func() []byte { return csvHeader(q.csvHeader, in.metaNames) }
		s.appendRow = func(text []byte, row *sentence.Sentence, answers []A) ([]byte, error) {
			for i := range answers {
				text = origin{in.model, row.Meta}.endCSVLine(q.csvFields(text, &answers[i]))
			}
			return text, nil
		}
	default:
		header, draw := q.table(o.Style)
		s.header = func() []byte { return header }
		s.appendRow = func(text []byte, row *sentence.Sentence, answers []A) ([]byte, error) {
			return draw(text, row, answers), nil
		}
	}
	return s, nil
}

const longestUsual = 256 << 10

// textSink writes to standard output.
type textSink[A any] struct {
	out io.Writer
	// header is written before the first answer, and is nil from then on.
	header          func() []byte
	headerWhenEmpty bool
	appendRow       func([]byte, *sentence.Sentence, []A) ([]byte, error)
	// written holds the texts of batches that are done with, and usual is about the length of one.
	written sync.Pool
	usual   atomic.Int64
}

func (s *textSink[A]) encode(b *batch[A], row *sentence.Sentence, answers []A) (err error) {
	if b.text == nil {
		if room, found := s.written.Get().(*[]byte); found {
			b.text = (*room)[:0]
		} else {
			b.text = make([]byte, 0, s.usual.Load())
		}
	}
	b.text, err = s.appendRow(b.text, row, answers)
	if size := int64(len(b.text)); size > s.usual.Load() && size < longestUsual {
		s.usual.Store(size)
	}
	return err
}

func (s *textSink[A]) write(_ context.Context, b *batch[A]) error {
	if len(b.text) == 0 {
		return nil
	}
	defer s.written.Put(new(b.text))
	return s.put(b.text)
}

func (s *textSink[A]) finish(_ context.Context, complete bool) error {
	if complete && s.headerWhenEmpty && s.header != nil {
		return s.put(nil)
	}
	return nil
}

func (s *textSink[A]) put(text []byte) error {
	if s.header != nil {
		text, s.header = append(s.header(), text...), nil
	}
	if _, err := s.out.Write(text); err != nil {
		return fmt.Errorf("cannot write the answers: %w", err)
	}
	return nil
}

// appendJSON ends the value with a line break.
func appendJSON(text []byte, value any) ([]byte, error) {
	if fact, isFact := value.(*Fact); isFact {
		return append(fact.appendJSON(text), '\n'), nil
	}
	buffer := bytes.NewBuffer(text)
	encoder := json.NewEncoder(buffer)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return buffer.Bytes(), err
}
