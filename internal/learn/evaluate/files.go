package evaluate

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/sources"
)

// TextFile returns a file of running text as input for the stages.
func TextFile(path string) ([]pipeline.Document, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if !utf8.Valid(data) {
		return nil, fmt.Errorf("%s is not UTF-8; convert it, for example with iconv", path)
	}
	return []pipeline.Document{{Source: path, ID: path, Text: strings.TrimPrefix(string(data), "\ufeff")}}, nil
}

// ReadParse reads a parse in a treebank format, or as rows in JSON Lines or Parquet. The path "-" is options.Stdin.
func ReadParse(ctx context.Context, path string, options treebank.Options) ([]*sentence.Sentence, error) {
	if isParquet(path) {
		return readParquet(ctx, path)
	}
	in := options.Stdin
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
		in = file
	}
	buffered := bufio.NewReader(in)
	if start, _ := buffered.Peek(1); string(start) == "{" { // a failure shows again below
		rows, err := readRows(buffered)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		return rows, nil
	}
	options.Format, options.Stdin = "", buffered
	if info, err := os.Stat(path); err == nil && !info.IsDir() && !info.Mode().IsRegular() {
		path = "-" // a pipe cannot be opened twice
	}
	sentences, err := options.Read(path)
	return treebank.Rows(sentences), err
}

// isParquet holds for an output folder, one of its partitions and one of their parts.
func isParquet(path string) bool {
	isOutput := func(name string) bool {
		return strings.HasPrefix(name, "model=") || strings.HasSuffix(name, ".parquet")
	}
	entries, _ := os.ReadDir(path) // a file has none
	return strings.HasPrefix(path, "s3://") || strings.HasSuffix(path, ".parquet") ||
		slices.ContainsFunc(entries, func(e os.DirEntry) bool { return isOutput(e.Name()) })
}

func readParquet(ctx context.Context, location string) (rows []*sentence.Sentence, _ error) {
	for row, err := range sources.Rows(ctx, location) {
		if err != nil {
			return nil, err
		}
		if err := checkRow(&row); err != nil {
			return nil, fmt.Errorf("%s: row %d: %w", location, len(rows)+1, err)
		}
		rows = append(rows, &row)
	}
	return rows, nil
}

func readRows(in io.Reader) ([]*sentence.Sentence, error) {
	var rows []*sentence.Sentence
	for decoder := json.NewDecoder(in); ; {
		row := new(sentence.Sentence)
		err := decoder.Decode(row)
		if errors.Is(err, io.EOF) {
			return rows, nil
		}
		if err == nil {
			err = checkRow(row)
		}
		if err != nil {
			return nil, fmt.Errorf("row %d: %w; give rows as parse --to jsonl writes them", len(rows)+1, err)
		}
		rows = append(rows, row)
	}
}

// checkRow makes sure that the scores can follow a row's word numbers.
func checkRow(s *sentence.Sentence) error {
	n := int32(len(s.Tokens))
	if n == 0 {
		return errors.New("it has no tokens")
	}
	for i, t := range s.Tokens {
		if t.Head < 0 || t.Head > n {
			return fmt.Errorf("word %d has head %d, but there are %d words", i+1, t.Head, n)
		}
	}
	for _, arc := range s.Arcs {
		if arc.Head < 0 || arc.Head > n || arc.Dependent < 1 || arc.Dependent > n {
			return fmt.Errorf("an arc goes from %d to %d, but there are %d words", arc.Head, arc.Dependent, n)
		}
	}
	for _, m := range s.Mentions {
		if m.Start < 0 || m.Start >= m.End || m.End > n || m.Head < 1 || m.Head > n {
			return fmt.Errorf("a mention goes from %d to %d and has head %d, but there are %d words", m.Start, m.End, m.Head, n)
		}
	}
	for _, t := range s.Traces {
		if start, end := t.AntecedentStart, t.AntecedentEnd; start != nil && end != nil && (*start < 0 || *start > *end || *end > n) {
			return fmt.Errorf("an antecedent goes from %d to %d, but there are %d words", *start, *end, n)
		}
	}
	return nil
}
