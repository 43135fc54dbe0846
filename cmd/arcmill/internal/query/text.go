package query

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcmill/arcmill/extract"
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
		s.appendRow = func(text []byte, row *sentence.Sentence, answers []A) (_ []byte, err error) {
			last := origin{in.model, row.Meta}.csvFields()
			for i := 0; i < len(answers) && err == nil; i++ {
				text, err = appendCSVLine(text, append(q.csvFields(&answers[i]), last...))
			}
			return text, err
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

// textSink writes to standard output.
type textSink[A any] struct {
	out io.Writer
	// header is written before the first answer, and is nil from then on.
	header          func() []byte
	headerWhenEmpty bool
	appendRow       func([]byte, *sentence.Sentence, []A) ([]byte, error)
}

func (s *textSink[A]) encode(b *batch[A], row *sentence.Sentence, answers []A) (err error) {
	b.text, err = s.appendRow(b.text, row, answers)
	return err
}

func (s *textSink[A]) write(_ context.Context, b *batch[A]) error {
	if len(b.text) == 0 {
		return nil
	}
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
	switch value := value.(type) {
	case *Fact:
		return append(value.appendJSON(text), '\n'), nil
	case []extract.Argument:
		return append(appendArguments(text, value), '\n'), nil
	}
	buffer := bytes.NewBuffer(text)
	encoder := json.NewEncoder(buffer)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return buffer.Bytes(), err
}

// appendCSVLine writes nil as an empty field, and a list as JSON.
func appendCSVLine(text []byte, fields []any) ([]byte, error) {
	for _, field := range fields {
		switch field := field.(type) {
		case nil:
		case string:
			text = appendCSVText(text, field)
		case *string:
			if field != nil {
				text = appendCSVText(text, *field)
			}
		case int32, int64, float32, bool:
			text = fmt.Append(text, field)
		default:
			list, err := appendJSON(nil, field)
			if err != nil {
				return nil, err
			}
			text = appendCSVText(text, string(bytes.TrimSpace(list)))
		}
		text = append(text, ',')
	}
	text[len(text)-1] = '\n'
	return text, nil
}

// appendCSVText puts an apostrophe before text that a spreadsheet would run as a formula.
// It always quotes, unlike encoding/csv, since a spreadsheet may also split at semicolons and so start a cell within the text.
func appendCSVText(text []byte, field string) []byte {
	text = append(text, '"')
	first, _ := utf8.DecodeRuneInString(strings.TrimLeftFunc(field, func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsGraphic(r) }))
	if strings.ContainsRune("=+-@＝＋－＠", first) || strings.HasPrefix(field, "\t") || strings.HasPrefix(field, "\r") {
		text = append(text, '\'')
	}
	for piece := range strings.SplitSeq(field, `"`) {
		text = append(append(text, piece...), '"', '"')
	}
	return text[:len(text)-1]
}
